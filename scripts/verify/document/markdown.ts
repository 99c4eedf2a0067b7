import type { Code, Nodes, Parents } from "mdast";
import { descendants, endOf, lineOf, parseMarkdown, plainText, startOf } from "../../core/formats/markdown.ts";
import { VERIFY_LIMITS } from "../../core/limits/verify.ts";
import { LineIndex, splitLines } from "../../core/lines.ts";
import { CODE, type Context, type DocumentParts, NO_CONTEXT, noParts, type Piece, type Prose } from "./document.ts";

const IGNORE_COMMENT = /<!--\s*bearings-ignore\b[^>]*-->/;
const SENTENCE_END = /(?<!\b(?:e\.g|i\.e|eg|ex|etc|vs|cf|z|z\. ?B|ej))[.!?][*_)"']*\s+(?=[^a-z\s])|[。！？]/g;
/** As a heading, a column's head or a bold line, it forbids all that stands under it. */
const FORBIDDING_TITLE =
  /^\W*(?:(?:things|what|commands) (?:to avoid|not to do)|never(?: do(?: this)?)?|don['’]?ts?|do not|must not|avoid|forbidden|prohibited|anti-?patterns?|wrong|bad|incorrect)\W*$/i;

type Surroundings = Pick<Context, "lead" | "topic">;

const leadOfTitle = (title: string): string => (FORBIDDING_TITLE.test(title) ? "Never:" : "");

export function readMarkdown(text: string): DocumentParts {
  const markdown = parseMarkdown(text);
  const parts: DocumentParts = { ...noParts(), markdown };
  const lines = new LineIndex(text);
  const lineRange = (line: number): [number, number] => [
    lines.startOf(line) ?? 0,
    lines.startOf(line + 1) ?? text.length,
  ];
  let headings: { depth: number; title: string }[] = [];
  let columns: string[] = [];

  const readBlocks = (parent: Parents, outer: Surroundings): void => {
    let lead = outer.lead;
    for (const [at, node] of parent.children.entries()) {
      const heading = headings.at(-1)?.title ?? "";
      const around = {
        lead: lead || (node.type === "paragraph" ? "" : leadOfTitle(heading)),
        topic: `${heading} ${outer.topic}`,
        headings: headings.filter(({ depth }) => depth > 1).map(({ title }) => title),
      };
      lead = outer.lead;
      if (node.type === "heading")
        headings = [
          ...headings.filter(({ depth }) => depth < node.depth),
          { depth: node.depth, title: plainText(node) },
        ];
      if (node.type === "paragraph" || node.type === "heading" || node.type === "tableCell") {
        const columnLead = node.type === "tableCell" ? leadOfTitle(columns[at] ?? "") : "";
        const prose = readInline(node, text, { ...around, lead: columnLead || outer.lead }, parts);
        const last = prose.contextAt(prose.text.length - 1, prose.text.length);
        if (node.type === "paragraph" && /[:：][*_]*$/.test(last.sentence)) lead = last.sentence;
        else if (node.type === "paragraph") lead = leadOfTitle(last.sentence) || lead;
      } else if (node.type === "code") {
        if (/^[`~]/.test(text.charAt(startOf(node)))) parts.fences.push(readFence(node, text, lines, around));
      } else if (node.type === "definition") parts.links.push(linkTarget(node, node.url, text, NO_CONTEXT));
      else if (node.type === "html") {
        const next = parent.children[at + 1];
        const standsAlone = node.value.replace(IGNORE_COMMENT, "").trim() === "";
        if (standsAlone && next) parts.ignored.push([startOf(next), endOf(next)]);
      } else if (node.type === "table") {
        columns = node.children[0]?.children.map(plainText) ?? [];
        readBlocks(node, { lead: around.lead, topic: columns.join(" ") });
      } else if ("children" in node) {
        readBlocks(node, { lead: node.type === "list" ? around.lead : outer.lead, topic: outer.topic });
      }
    }
  };
  readBlocks(markdown.tree, { lead: "", topic: "" });

  // In a fence the comment is plain text to Markdown, and still silences its line.
  for (const [at, line] of splitLines(text).entries()) {
    if (IGNORE_COMMENT.test(line.replace(/`[^`]+`/g, ""))) parts.ignored.push(lineRange(at + 1));
  }
  if (markdown.frontMatter) parts.globs = frontMatterGlobs(markdown.frontMatter.source, markdown.frontMatter.start);
  return parts;
}

function readInline(
  block: Parents,
  text: string,
  around: Omit<Context, "before" | "after" | "sentence">,
  parts: DocumentParts,
): Prose {
  const offset = startOf(block);
  const written = text.slice(offset, endOf(block));
  const [readable, masked, bare] = [written.split(""), written.split(""), written.split("")];
  const blank = (layers: string[][], start: number, end: number, filler: string): void => {
    for (const layer of layers) layer.fill(filler, start - offset, end - offset);
  };
  const inline = [...descendants(block)];
  const labels: Nodes[] = [];
  for (const node of inline) {
    if (node.type === "inlineCode") blank([masked, bare], startOf(node), endOf(node), CODE);
    else if (node.type === "html" || node.type === "image")
      blank([readable, masked, bare], startOf(node), endOf(node), " ");
    else if (node.type === "link" || node.type === "linkReference") {
      blank([readable, masked], endOf(node.children.at(-1) ?? node), endOf(node), " ");
      blank([bare], startOf(node), endOf(node), " ");
      labels.push(...descendants(node));
    }
  }

  const words = masked.join("");
  // What is struck out is withdrawn.
  for (const { 0: struck, index } of words.matchAll(/~~[^~]+~~/g))
    parts.ignored.push([offset + index, offset + index + struck.length]);
  const breaks = [0, ...[...words.matchAll(SENTENCE_END)].map((end) => end.index + end[0].length), words.length];
  const contextAt = (start: number, end: number): Context => {
    const from = Math.max(breaks.findLast((at) => at <= start) ?? 0, start - VERIFY_LIMITS.cueCharacters);
    const to = Math.min(breaks.find((at) => at >= end) ?? words.length, end + VERIFY_LIMITS.cueCharacters);
    return {
      ...around,
      before: words.slice(from, start),
      after: words.slice(end, to),
      sentence: written.slice(from, to).trim(),
    };
  };
  for (const node of inline) {
    const context = (): Context => contextAt(startOf(node) - offset, endOf(node) - offset);
    if (node.type === "link" || node.type === "image") parts.links.push(linkTarget(node, node.url, text, context()));
    // A link's label repeats its target, which is checked as a link.
    if (node.type !== "inlineCode" || labels.includes(node)) continue;
    const source = text.slice(startOf(node), endOf(node));
    const inner = Math.max(source.indexOf(node.value), source.search(/[^`]/));
    parts.spans.push({ text: node.value.replace(/[\r\n]/g, " "), offset: startOf(node) + inner, context: context() });
  }
  const prose = { text: readable.join(""), bare: bare.join(""), offset, contextAt };
  parts.prose.push(prose);
  return prose;
}

function linkTarget(node: Nodes, url: string, text: string, context: Context): Piece {
  const source = text.slice(startOf(node), endOf(node));
  const at = source.indexOf(url, Math.max(source.lastIndexOf("]("), source.indexOf("]:")));
  return { text: url, offset: startOf(node) + Math.max(at, 0), context };
}

function readFence(
  node: Code,
  text: string,
  index: LineIndex,
  around: Partial<Context>,
): DocumentParts["fences"][number] {
  const lines = splitLines(node.value).map((content, at) => {
    const line = lineOf(node) + 1 + at;
    const start = index.startOf(line) ?? text.length;
    const source = text.slice(start, index.startOf(line + 1)).replace(/[\r\n]+$/, "");
    return { text: content, offset: start + Math.max(source.length - content.length, 0) };
  });
  return { language: node.lang?.toLowerCase() ?? "", lines, context: { ...NO_CONTEXT, ...around } };
}

/** Read by line, not as YAML: editors write `globs: *.ts, src/**`, which YAML refuses. */
function frontMatterGlobs(source: string, offset: number): Piece[] {
  const entries = source.matchAll(/^(?:globs|paths|applyTo)[ \t]*:(.*(?:\r?\n[ \t-].*)*)/gm);
  return [...entries].flatMap(({ 0: whole, 1: value = "", index }) => {
    const start = offset + index + whole.length - value.length;
    const list = value
      .replace(/\s#.*/g, (remark) => " ".repeat(remark.length))
      .replace(/^(\s*)\[([\s\S]*)\](\s*)$/, "$1 $2 $3");
    return [...list.matchAll(/(?:\{[^}]*\}|[^\s,"'])+/g)]
      .filter(([pattern]) => !/^(?:[-|>]+$|!)/.test(pattern))
      .map((match) => ({ text: match[0], offset: start + match.index, context: NO_CONTEXT }));
  });
}
