import { plural } from "../../../core/wording.ts";
import type { Fetched } from "../../crawl/types.ts";
import { folderTwin } from "../../index-twins.ts";
import { pathAndQuery } from "../../url.ts";
import { type Check, reading } from "../check.ts";
import { subjectOf } from "../drafts.ts";

/** The fix where `x/` and `x/index.html` are one file, which cannot have two titles. */
function oneFileFix(pages: readonly Fetched[]): string | null {
  const [original] = pages.flatMap((page) => folderTwin(page, (url) => pages.find((one) => one.url === url)) ?? []);
  if (!original) return null;
  const paths = pages.map(({ url }) => pathAndQuery(url)).sort();
  return `${paths.join(" and ")} are one file. Give it a canonical link to ${original.url}, and link to that address only.`;
}

export const duplicates: Check = (page, { sharing, brand, crawl }) =>
  (["title", "description"] as const).flatMap((tag) => {
    const text = page.facts[tag];
    const { count, examples } = sharing(page, tag);
    if (text === null || count === 0) return [];
    const others = `${plural(count, "other page")}, such as ${examples.map(pathAndQuery).join(" and ")}`;
    const twin = examples.find((url) => {
      const other = crawl.find(url)?.facts;
      return other?.wordCount === page.facts.wordCount && other.passages[0]?.text === page.facts.passages[0]?.text;
    });
    const subject = subjectOf(page, brand);
    const apart = text.includes(subject)
      ? `its section or audience, going by ${pathAndQuery(page.url)}`
      : `"${subject}"`;
    const rewrite = twin
      ? `Its text matches ${pathAndQuery(twin)} too. If they are one page, give both the same canonical link. Otherwise write a ${tag} for each.`
      : `Write a ${tag} for this page alone, which names ${apart}.`;
    const fix = (count === 1 && oneFileFix([page, ...examples.flatMap((url) => crawl.find(url) ?? [])])) || rewrite;
    const message = `The ${tag} is the same on ${others}.`;
    const issue = { rule: `${tag}-duplicate`, severity: "medium", evidence: text, message, fix } as const;
    return [reading(`Unique ${tag}`, `shared with ${plural(count, "page")}`, "used once", issue)];
  });
