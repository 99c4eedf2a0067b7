import { groupBy } from "../../../core/collections.ts";
import { fieldList, fieldText, hasField } from "../../fields.ts";
import { describeFieldFaults, fieldFaults, needsFrontmatter } from "../../guards/frontmatter.ts";
import { isRaw } from "../../layout.ts";
import { inProject } from "../../wiki.ts";
import { atField, finding, type Rule } from "../rule.ts";

export const frontmatterRule: Rule = ({ wiki, pages }) =>
  pages.flatMap((page) => {
    const applies = !page.fault && needsFrontmatter(wiki.config, page.path);
    const faults = applies ? fieldFaults(wiki.config, page.path, page.fields) : [];
    if (!faults[0]) return [];
    const { line, evidence } = atField(page, faults[0].field);
    return finding(wiki, "frontmatter", page.path, {
      ...describeFieldFaults(wiki.config, page.path, faults),
      line,
      evidence: evidence || faults.map(({ field }) => field).join(", "),
    });
  });

export const looseYamlRule: Rule = ({ wiki, pages }) =>
  pages
    .filter((page) => page.isLoose && !isRaw(page.path))
    .map((page) => {
      const suspect = Object.keys(page.fields).find((key) => /: |^[@`*%]/.test(fieldText(page.fields, key) ?? ""));
      return finding(wiki, "yaml-loose", page.path, {
        ...atField(page, suspect ?? ""),
        message: "The front matter is not valid YAML, so other tools may reject it.",
        fix: "Quote any value that holds a colon or starts with @, and give each key once.",
      });
    });

export const duplicateSlugRule: Rule = ({ wiki, pages }) => {
  const named = pages.filter((page) => !isRaw(page.path) && fieldText(page.fields, "slug"));
  return [...groupBy(named, (page) => page.slug.normalize()).values()].flatMap(([first, ...others]) =>
    others.map((page) =>
      finding(wiki, "duplicate-slug", page.path, {
        ...atField(page, "slug"),
        message: `The slug "${page.slug}" is also that of ${inProject(wiki, first?.path ?? "")}.`,
        fix: "Give one of them another slug, or merge them with bearings wiki mv --merge.",
      }),
    ),
  );
};

const NOBODY = /^(?:tbd|todo|n\/?a|none|nobody|unknown|me|someone|[?-]+|<(?!unassigned>).*>|\{.*\})$/i;

export const ownerFormatRule: Rule = ({ wiki, pages }) =>
  pages
    .filter(({ path, fields }) => !isRaw(path) && hasField(fields, "owner"))
    .filter(({ fields }) => fieldList(fields, "owner").every((owner) => NOBODY.test(owner)))
    .map((page) =>
      finding(wiki, "owner-format", page.path, {
        ...atField(page, "owner"),
        message: "The owner names no one.",
        fix: 'Give a name, handle, team or address, or "unassigned".',
      }),
    );
