import { splitLines } from "../../core/lines.ts";
import { tryReadText } from "../../core/text.ts";
import { placeName } from "../layout.ts";
import { escapeRegExp } from "../names.ts";
import type { Page } from "../pages.ts";
import { onDisk, type Wiki } from "../wiki.ts";
import { createResolver, type LinkTarget, percentDecode } from "./resolver.ts";

const ANY_LINK = /\[\[([^[\]|]+?)\\?(?:\||\]\])|\](?:\(|: )\s*(?:<([^>]*)>|((?:[^\s()]|\([^\s()]*\))+))/g;
/** Lines that decide whether the lines after them are code or comment. */
const BLOCK_EDGE = /^\s*(?:```|~~~)|<!--|-->/;

/**
 * Whether the index links to the page. A hook cannot parse a whole index of thousands of entries,
 * so this finds the few lines that could hold such a link, and parses those only if they might be code.
 */
export async function isListed(wiki: Wiki, page: Page): Promise<boolean> {
  const indexPath = wiki.config.index.path;
  const resolve = createResolver({ pages: [page], rootPath: wiki.config.root });
  const leadsToPage = (link: LinkTarget): boolean => {
    const to = resolve(indexPath, link);
    return to.kind === "page" && to.path === page.path;
  };
  const fold = (text: string): string => text.normalize("NFC").toLowerCase();
  const names = [placeName(page.path), page.slug, page.title, ...page.aliases].map(fold);
  const mayLink = (line: string): boolean => {
    const folded = fold(percentDecode(line));
    if (!names.some((name) => folded.includes(name))) return false;
    return [...line.matchAll(ANY_LINK)].some(([, wikilink, bracketed, bare = ""]) =>
      leadsToPage(wikilink ? { form: "wikilink", target: wikilink } : { form: "markdown", target: bracketed ?? bare }),
    );
  };
  const text = tryReadText(onDisk(wiki, indexPath)) ?? "";
  // Folding keeps every line break, so one pass over the whole text finds the lines to look at.
  const folded = fold(text);
  if (!text.includes("%") && !names.some((name) => folded.includes(name))) return false;
  const [lines, foldedLines] = [splitLines(text), splitLines(folded)];
  const hint = new RegExp(["%", ...names.map(escapeRegExp)].join("|"));
  const first = lines.find((line, at) => hint.test(foldedLines[at] ?? "") && mayLink(line));
  if (first === undefined) return false;
  if (!/```|~~~|<!--/.test(text) && !first.includes("`")) return true;
  const { outlineOf } = await import("./outline.ts");
  const excerpt = lines.filter((line) => BLOCK_EDGE.test(line) || mayLink(line)).map((line) => line.trimStart());
  return /^\s*\[[^\]]+\]: /.test(first) || outlineOf(excerpt.join("\n")).links.some(leadsToPage);
}
