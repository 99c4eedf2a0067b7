import { uniqueBy } from "../../core/collections.ts";
import { nameOf, stemOf } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import { tidyPath } from "../config.ts";
import { isPage } from "../layout.ts";
import { isProse, type MappedCode, mappingsFor } from "../mappings.ts";
import { escapeRegExp } from "../names.ts";
import { listFiles } from "../pages.ts";
import { hasFile, inProject, onDisk, type Wiki } from "../wiki.ts";
import type { Change, Fault, Guard } from "./guard.ts";

function mappedCode({ wiki, path, projectPaths }: Change): (MappedCode & { file: string })[] {
  if (path !== null) return [];
  const all = projectPaths.flatMap((file) => mappingsFor(wiki.config, file).map((mapped) => ({ ...mapped, file })));
  return uniqueBy(all, ({ mapping }) => mapping);
}

export const lacksPage = (wiki: Wiki, { pages }: MappedCode): boolean =>
  pages.length > 0 && !pages.some((page) => hasFile(wiki, page));

export function describeMissingPage(wiki: Wiki, file: string, { mapping, pages }: MappedCode): Fault {
  return {
    rule: "doc-required",
    message: `${file} is mapped (${mapping.codePattern}) to a wiki page that does not exist.`,
    fix: `Write ${pages.map((page) => inProject(wiki, page)).join(" or ")}.`,
  };
}

export const docRequiredGuard: Guard = (change) =>
  mappedCode(change)
    .filter((mapped) => lacksPage(change.wiki, mapped))
    .map((mapped) => {
      const fault = describeMissingPage(change.wiki, mapped.file, mapped);
      const { severity, stateKey, codePattern } = mapped.mapping;
      if (severity !== "warn-then-block") return { ...fault, isWarning: severity === "warn" };
      const warningKey = `${stateKey ?? codePattern}:${mapped.captures[0] ?? ""}`;
      if (change.session.values("warned").includes(warningKey)) return fault;
      return { ...fault, fix: `${fault.fix} Until then, the next write here is blocked.`, isWarning: true, warningKey };
    });

function citesPage(wiki: Wiki, text: string): boolean {
  const prefix = wiki.config.root && `${wiki.config.root}/`;
  return [...text.matchAll(/(?:--|\/\/|#|\/\*|^[ \t]*\*)[ \t*]*Doc:[ \t]*(\S+?\.md)/gm)]
    .map(([, path = ""]) => tidyPath(path))
    .some((path) => path.startsWith(prefix) && hasFile(wiki, path.slice(prefix.length)));
}

function isNamedByPage(wiki: Wiki, file: string): boolean {
  const names = [nameOf(file), stemOf(file).replace(/^\d+_/, "")].filter(Boolean).map(escapeRegExp);
  const mention = new RegExp(`(?<![\\p{L}\\p{N}_-])(?:${names.join("|")})(?![\\p{L}\\p{N}_-])`, "u");
  const pages = listFiles(wiki).filter((path) => isPage(path) && path !== wiki.config.log.path);
  return pages.some((path) => mention.test(tryReadText(onDisk(wiki, path)) ?? ""));
}

export const docLinkGuard: Guard = (change) => {
  const { wiki, isNew, after } = change;
  const mapped = mappedCode(change).filter(({ mapping }) => isProse(mapping));
  const file = mapped[0]?.file;
  if (!isNew || !file || citesPage(wiki, after() ?? "") || isNamedByPage(wiki, file)) return [];
  return [
    {
      rule: "doc-link",
      message: `${file} is new, and no wiki page accounts for it.`,
      fix: `Add a comment "Doc: ${inProject(wiki, "<page>.md")}" that names an existing page, or first mention ${nameOf(file)} in a page.`,
      isWarning: mapped.every(({ mapping }) => mapping.severity !== "block"),
    },
  ];
};
