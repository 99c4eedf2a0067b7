import { splitLines } from "../../../core/lines.ts";
import type { LinkTarget } from "../../links/resolver.ts";
import { bodyOf, type Page } from "../../pages.ts";
import { leadingHeading, markdown, targetOf } from "./parser.ts";

export interface FoundLink extends LinkTarget {
  line: number;
}

/** A page's leading heading and links, by the parser that renders it: the graph shows just what can be clicked. */
export function surveyPage(page: Page): { heading: string | null; links: FoundLink[] } {
  const tokens = markdown.parse(bodyOf(page), { isPage: true });
  const firstLine = splitLines(`${page.text.slice(0, page.bodyStart)}.`).length;
  const links: FoundLink[] = [];
  let line = firstLine;
  for (const block of tokens) {
    if (block.map) line = firstLine + block.map[0];
    for (const token of block.children ?? []) {
      if (token.type.endsWith("break")) line++;
      const link = targetOf(token);
      if (link) links.push({ ...link, line });
    }
  }
  return { heading: leadingHeading(tokens), links };
}
