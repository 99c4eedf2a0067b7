import { groupBy, lazy, memoize } from "../../../core/collections.ts";
import { splitLines } from "../../../core/lines.ts";
import { nameOf } from "../../../core/paths.ts";
import { nearNames } from "../../../core/similar.ts";
import { listed } from "../../../core/wording.ts";
import { isFrozen, placeName } from "../../layout.ts";
import { isKnowledge } from "../../links/graph.ts";
import { percentDecode, routeFrom } from "../../links/resolver.ts";
import type { LinkedPage, ResolvedLink, WikiModel } from "../../model.ts";
import { isRetired } from "../../pages.ts";
import { sectionName } from "../../sections.ts";
import { inProject } from "../../wiki.ts";
import { finding, type Rule } from "../rule.ts";

/** Guessing at a misspelt name compares it with every page's, so only the first so many get a guess. */
const SPELLING_GUESSES = 100;

function editableLinks({ wiki, pages }: WikiModel): { page: LinkedPage; link: ResolvedLink }[] {
  return pages
    .filter(({ path }) => !isFrozen(wiki.config, path))
    .flatMap((page) => page.links.map((link) => ({ page, link })));
}

const at = ({ form, target, line }: ResolvedLink): { line: number; evidence: string } => ({
  line,
  evidence: form === "wikilink" ? `[[${target}]]` : target,
});

export const deadLinkRule: Rule = (context) => {
  const byName = lazy(() => groupBy(context.pages, ({ path }) => placeName(path).toLowerCase()));
  let guesses = 0;
  const likelyPage = memoize((name: string): LinkedPage | undefined => {
    const near = byName().has(name)
      ? [name]
      : name.length > 5 && guesses++ < SPELLING_GUESSES
        ? nearNames(name, byName().keys())
        : [];
    const candidates = near.flatMap((other) => byName().get(other) ?? []);
    return candidates.length === 1 ? candidates[0] : undefined;
  });
  const filesByName = lazy(() => groupBy(context.files, (path) => nameOf(path).toLowerCase()));
  const likelyFile = (from: string, target: string): string | undefined => {
    const [file, rival] = filesByName().get(nameOf(percentDecode(target).replace(/[#?].*/, "")).toLowerCase()) ?? [];
    return file && !rival && file !== from ? routeFrom(from, file) : undefined;
  };
  return editableLinks(context)
    .filter(({ link }) => link.to.kind === "dead")
    .map(({ page, link }) => {
      const likely = likelyPage(placeName(percentDecode(link.target).replace(/\/?(?:#.*)?$/, "")).toLowerCase());
      const guess =
        likely && likely !== page
          ? link.form === "wikilink"
            ? `[[${likely.slug}]]`
            : routeFrom(page.path, likely.path)
          : likelyFile(page.path, link.target);
      return finding(context.wiki, "dead-link", page.path, {
        ...at(link),
        message: `The link ${at(link).evidence} leads nowhere.`,
        fix: guess ? `Did you mean ${guess}?` : "Mend its target, write the page, or remove the link.",
      });
    });
};

export const ambiguousLinkRule: Rule = (context) =>
  editableLinks(context).flatMap(({ page, link }) => {
    if (link.to.kind !== "page" || link.to.rivals.length === 0) return [];
    return finding(context.wiki, "ambiguous-link", page.path, {
      ...at(link),
      message: `${at(link).evidence} fits ${listed([link.to.path, ...link.to.rivals], 4)}.`,
      fix: `Write the path, such as [[${link.to.path.replace(/\.md$/, "")}]].`,
    });
  });

export const deprecatedLinkRule: Rule = (context) =>
  editableLinks(context).flatMap(({ page, link }) => {
    const target = link.to.kind === "page" ? context.byPath.get(link.to.path) : undefined;
    if (target?.status !== "deprecated" || isRetired(page) || page.path === context.wiki.config.index.path) return [];
    // A successor rightly points back at what it replaces.
    if (/\b(?:supersed|replac(?:es|ed)\b)/i.test(splitLines(page.text)[link.line - 1] ?? "")) return [];
    return finding(context.wiki, "deprecated-linked", page.path, {
      ...at(link),
      message: `It links to ${inProject(context.wiki, target.path)}, which is deprecated.`,
      fix: "Link to its successor, or say on this line that it is superseded.",
    });
  });

export const reachabilityRule: Rule = ({ wiki, pages, graph }) =>
  pages
    .filter((page) => isKnowledge(wiki.config, page))
    .flatMap((page) => {
      const inbound = graph.inbound.get(page.path) ?? [];
      const isIndexed = inbound.includes(wiki.config.index.path);
      const report = (rule: "orphan" | "not-indexed" | "index-only", message: string, fix: string) =>
        finding(wiki, rule, page.path, { evidence: page.title, message, fix });
      const addEntry = `Run bearings wiki lint --fix to list it under ${sectionName(wiki.config, page)}.`;
      return [
        inbound.length === 0 && report("orphan", "No page links here.", "Link to it from a related page."),
        !isIndexed && report("not-indexed", "The index does not list this page.", addEntry),
        isIndexed &&
          inbound.length === 1 &&
          report("index-only", "Only the index links here.", "Link to it from a related page."),
      ].filter((found) => found !== false);
    });
