// The labels of reference links and footnotes. They hold for a whole page, so an edit must keep them apart and in step.

import type { Definition, Nodes } from "mdast";
import { descendants, endOf, parseMarkdown, startOf } from "../../core/formats/markdown.ts";
import { applyEdits, type Edit } from "../../core/lines.ts";
import { outlineOf, proseOf, withFootnotesAsItems } from "../links/outline.ts";
import type { ResolvedLink } from "../model.ts";

const FOOTNOTE_MARK = /(?<![\\[])\[\^([^\]\s]+)\]/g;

const nodesOf = (text: string): Nodes[] => [...descendants(parseMarkdown(withFootnotesAsItems(text)).tree)];
const isDefinition = (node: Nodes): node is Definition => node.type === "definition";

/** An ending that makes any label new to both texts. */
function freeSuffix(text: string, other: string): string {
  let number = 2;
  while (text.includes(`-${number}]`) || other.includes(`-${number}]`)) number++;
  return `-${number}`;
}

function footnoteEdits(text: string, other: string, suffix: string): Edit[] {
  const marksIn = (page: string): RegExpExecArray[] => [...proseOf(page, outlineOf(page)).matchAll(FOOTNOTE_MARK)];
  const taken = new Set(marksIn(other).map(([mark]) => mark.toLowerCase()));
  return marksIn(text)
    .filter(([mark]) => taken.has(mark.toLowerCase()) && text.includes(`${mark}:`))
    .map(({ index, 0: mark }) => ({ start: index + mark.length - 1, end: index + mark.length - 1, text: suffix }));
}

function referenceEdits(text: string, other: string, suffix: string): Edit[] {
  const nodes = nodesOf(text);
  const theirs = nodesOf(other).filter(isDefinition);
  const clashes = ({ identifier, url }: Definition): boolean =>
    theirs.some((their) => their.identifier === identifier && their.url !== url);
  const clashing = new Set(nodes.flatMap((node) => (isDefinition(node) && clashes(node) ? node.identifier : [])));
  const insertion = (at: number, added: string): Edit => ({ start: at, end: at, text: added });
  return nodes.flatMap((node) => {
    if (!("identifier" in node) || !clashing.has(node.identifier)) return [];
    if (!("referenceType" in node)) return insertion(text.indexOf("]:", startOf(node)), suffix);
    if (node.referenceType === "full") return insertion(endOf(node) - 1, suffix);
    if (node.referenceType === "collapsed") return insertion(endOf(node) - 1, `${node.label}${suffix}`);
    const isWikilink = text[startOf(node) - 1] === "[" && text[endOf(node)] === "]";
    return isWikilink ? [] : insertion(endOf(node), `[${node.label}${suffix}]`);
  });
}

/** `text`, with new labels where `other` uses the same ones. In one page, the first `[1]:` would take every `[1]`. */
export function withLabelsApart(text: string, other: string): string {
  const suffix = freeSuffix(text, other);
  return applyEdits(text, [...footnoteEdits(text, other, suffix), ...referenceEdits(text, other, suffix)]);
}

/**
 * Foam gives `[[name]]` a definition `[name]: path`, which makes it a link on GitHub too.
 * These edits rename such definitions along with their wikilinks.
 */
export function definitionEdits(text: string, links: readonly ResolvedLink[], edits: readonly Edit[]): Edit[] {
  const renamed = new Map<string, Edit>();
  for (const edit of edits) {
    if (!links.some(({ form, start }) => form === "wikilink" && start === edit.start)) continue;
    const label = text.slice(edit.start - 1, text.indexOf("]]", edit.end) + 1);
    const at = text.indexOf(`\n${label}:`);
    const hasPlainUse = text.replaceAll(`[${label}]`, "").split(label).length > 2;
    // A definition that is shown in a code block is no link.
    const isLive = at >= 0 && links.some(({ start }) => start > at && !text.slice(at + 1, start).includes("\n"));
    const isTaken = text.includes(`\n[${edit.text}${label.slice(1 + edit.end - edit.start)}:`);
    if (!isLive || hasPlainUse || isTaken) continue;
    renamed.set(label, { start: at + 2, end: at + 2 + edit.end - edit.start, text: edit.text });
  }
  return [...renamed.values()];
}
