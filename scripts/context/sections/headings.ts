import { endOf, lineOf, type MarkdownDocument, startOf } from "../../core/formats/markdown.ts";
import { LineIndex } from "../../core/lines.ts";
import { oneLine } from "../../core/wording.ts";

export interface Section {
  /** `## ` and the heading's text, without closing `#`s. */
  title: string;
  line: number;
  /** Offsets: the heading's line starts at `start`, and the next section at `end`. */
  start: number;
  headingEnd: number;
  end: number;
}

/** The `##` sections at the root of a document: none from a fence, a comment, a quote or front matter. */
export function sectionsOf({ text, tree }: MarkdownDocument): Section[] {
  const lines = new LineIndex(text);
  const headings = tree.children
    .filter((node) => node.type === "heading" && node.depth === 2 && text.startsWith("##", startOf(node)))
    .map((node) => ({
      title: oneLine(text.slice(startOf(node), endOf(node))).replace(/ #+$/, ""),
      line: lineOf(node),
      start: lines.startOf(lineOf(node)) ?? 0,
      headingEnd: endOf(node),
    }));
  return headings.map((heading, at) => ({ ...heading, end: headings[at + 1]?.start ?? text.length }));
}
