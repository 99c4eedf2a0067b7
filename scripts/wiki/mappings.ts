import { memoize, unique } from "../core/collections.ts";
import { leavesFolder, type Mapping, tidyPath, type WikiConfig } from "./config.ts";
import { escapeRegExp, isKebabCase, kebabCase } from "./names.ts";

export interface MappedCode {
  mapping: Mapping;
  captures: string[];
  /** Any one of these pages satisfies the mapping. The first is the one to suggest. Empty for a prose rule. */
  pages: string[];
}

const WILDCARDS: Record<string, string> = { "**/": "(?:(.+)/)?", "**": "(.+)", "*": "([^/]+)" };

const codeRegExp = memoize((pattern: string): RegExp => {
  const parts = pattern.replace(/^\.?\//, "").split(/(\*\*\/|\*\*|\*)/);
  return new RegExp(`^${parts.map((part, at) => (at % 2 ? WILDCARDS[part] : escapeRegExp(part))).join("")}`);
});

/** Such a rule asks that some page mention the file, and names none. */
export const isProse = (mapping: Mapping): boolean => /ANY|referencing/.test(mapping.requiresDoc);

function templatesOf(config: WikiConfig, mapping: Mapping): string[] {
  if (isProse(mapping)) return [];
  const withoutRoot = (path: string): string =>
    path.startsWith(`${config.root}/`) ? path.slice(config.root.length + 1) : path;
  return mapping.requiresDoc.split(" OR ").map((alternative) => withoutRoot(tidyPath(alternative.trim())));
}

/** The mappings that cover a project-relative path. */
export function mappingsFor(config: WikiConfig, codePath: string): MappedCode[] {
  return config.codeToDocMapping.flatMap((mapping) => {
    const match = codeRegExp(mapping.codePattern).exec(codePath);
    if (!match) return [];
    const captures = match.slice(1).map((capture) => capture ?? "");
    // The name guard would refuse a page called after `UserService`, so its kebab-case form counts too.
    const asName = (name: string): string => (isKebabCase(name, false) ? name : kebabCase(name) || name);
    const kebabs = captures.map((capture) => capture.split("/").map(asName).join("/"));
    const fill = (template: string, values: string[]): string =>
      tidyPath(template.replace(/\{(\d+)\}/g, (whole, number: string) => values[Number(number) - 1] ?? whole));
    const pages = templatesOf(config, mapping).flatMap((template) => [
      fill(template, kebabs),
      fill(template, captures),
    ]);
    return [{ mapping, captures, pages: unique(pages).filter((page) => !leavesFolder(page)) }];
  });
}

/** Tells whether a page lies where this mapping puts the pages of its code. */
export function mappedPageTest(config: WikiConfig, mapping: Mapping): (path: string) => boolean {
  const capture = mapping.codePattern.includes("**") ? ".+" : "[^/]+";
  const patterns = templatesOf(config, mapping).map(
    (template) =>
      new RegExp(
        `^${template
          .split(/\{\d+\}/)
          .map(escapeRegExp)
          .join(capture)}$`,
      ),
  );
  return (path) => patterns.some((pattern) => pattern.test(path));
}
