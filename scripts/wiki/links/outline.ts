import type { Nodes } from "mdast";
import { descendants, endOf, lineOf, parseMarkdown, plainText, startOf } from "../../core/formats/markdown.ts";
import { applyEdits, LineIndex } from "../../core/lines.ts";
import type { LinkTarget } from "./resolver.ts";

export interface Link extends LinkTarget {
  line: number;
  /** Where the target is written, for a move to replace. */
  start: number;
  end: number;
}

export interface Section {
  title: string;
  /** From the heading to the next one of its level or above. */
  start: number;
  end: number;
}

export interface Outline {
  links: Link[];
  sections: Section[];
  /** Front matter, code and HTML. */
  hidden: Range[];
}

type Range = [start: number, end: number];

/** The page with all that is not prose blanked. Offsets and lines are kept. */
export function proseOf(text: string, { hidden }: Pick<Outline, "hidden">): string {
  const blanks = hidden.map(([start, end]) => ({ start, end, text: text.slice(start, end).replace(/[^\r\n]/g, " ") }));
  return applyEdits(text, blanks);
}

export const WIKILINK = /(?<!\\)\[\[(?!\s)([^[\]|\r\n]+?)(?:\\?\|[^[\]\r\n]*)?\]\](?!\()/g;

/** The parser gives a destination's value but not its place, so that is read off the source. */
function destinationRange(text: string, node: Nodes): Range {
  const label = "children" in node ? node.children.at(-1) : undefined;
  const opening =
    node.type === "definition"
      ? text.indexOf("]:", startOf(node))
      : label
        ? text.indexOf("](", endOf(label))
        : text.lastIndexOf("](", endOf(node) - 2);
  const rest = text.slice(opening + 2, endOf(node) - (node.type === "definition" ? 0 : 1));
  const [, space = "", bracketed, bare = ""] = /^(\s*)(?:<([^>]*)>|(\S*))/.exec(rest) ?? [];
  const start = opening + 2 + space.length + (bracketed === undefined ? 0 : 1);
  return [start, start + (bracketed ?? bare).length];
}

/**
 * The parser knows no footnotes: it would take a short one for a link definition, and its later paragraphs for code.
 * A list item of the same length holds its text in the same way.
 */
export function withFootnotesAsItems(text: string): string {
  return text.replace(/(?<=^[ >]{0,12})\[\^[^\]\s]+\]:/gm, (label) => "-   ".padEnd(label.length, "x"));
}

/** A page's links and sections. Code holds no links. */
export function outlineOf(text: string): Outline {
  const { tree, frontMatter } = parseMarkdown(withFootnotesAsItems(text));
  const nodes = [...descendants(tree)];
  const referenced = new Set(
    nodes.flatMap((node) => (node.type === "linkReference" || node.type === "imageReference" ? node.identifier : [])),
  );
  const hidden: Range[] = [[0, frontMatter?.end ?? 0]];
  const links: Link[] = [];
  for (const node of nodes) {
    if (node.type === "code" || node.type === "inlineCode" || node.type === "html") {
      hidden.push([startOf(node), endOf(node)]);
    }
    const isDefinition = node.type === "definition" && referenced.has(node.identifier);
    const isInline = node.type === "image" || (node.type === "link" && text[startOf(node)] === "[");
    if (!("url" in node) || !(isDefinition || isInline)) continue;
    const [start, end] = destinationRange(text, node);
    links.push({ form: "markdown", target: node.url, line: lineOf(node), start, end });
  }
  const lines = new LineIndex(text);
  for (const { index, 1: target = "" } of proseOf(text, { hidden }).matchAll(WIKILINK)) {
    const [start, end] = [index + 2, index + 2 + target.length];
    links.push({ form: "wikilink", target: text.slice(start, end), line: lines.lineAt(index), start, end });
  }
  return { links: links.sort((a, b) => a.start - b.start), sections: sectionsOf(tree.children, text.length), hidden };
}

function sectionsOf(blocks: readonly Nodes[], length: number): Section[] {
  const sections: Section[] = [];
  let open: { section: Section; depth: number }[] = [];
  for (const block of blocks) {
    if (block.type !== "heading") continue;
    for (const { section, depth } of open) if (depth >= block.depth) section.end = startOf(block);
    const section = { title: plainText(block).trim(), start: startOf(block), end: length };
    open = [...open.filter(({ depth }) => depth < block.depth), { section, depth: block.depth }];
    sections.push(section);
  }
  return sections;
}

/** The sections whose headings start with one of `titles`, in any case. */
export function sectionsCalled(outline: Outline, titles: readonly string[]): Section[] {
  return outline.sections.filter(({ title }) =>
    titles.some((name) => title.toLowerCase().startsWith(name.toLowerCase())),
  );
}

export const isWithin = (sections: readonly Section[], offset: number): boolean =>
  sections.some(({ start, end }) => offset >= start && offset < end);
