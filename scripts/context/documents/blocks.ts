import { UserError } from "../../core/errors.ts";
import { endOf, type MarkdownDocument, startOf } from "../../core/formats/markdown.ts";
import { LineIndex } from "../../core/lines.ts";
import { MARKER } from "../../core/own-documents.ts";

export interface Block {
  id: string;
  /** From the start of the opening marker to the end of the closing one. */
  start: number;
  end: number;
  /** What stands between the markers. */
  contentStart: number;
  contentEnd: number;
}

/** A marker counts at the root of the document: never in a fence, a quote, a list or another comment. */
function markersOf({ text, tree }: MarkdownDocument): { edge: string; id: string; start: number; end: number }[] {
  return tree.children
    .filter((node) => node.type === "html")
    .flatMap((node) =>
      [...text.slice(startOf(node), endOf(node)).matchAll(/<!--[\s\S]*?(?:-->|$)/g)].flatMap(
        ({ 0: comment, index }) => {
          const [, edge, id] = MARKER.exec(comment) ?? [];
          const start = startOf(node) + index;
          return edge && id ? [{ edge, id, start, end: start + comment.length }] : [];
        },
      ),
    );
}

/** Our blocks, in order. With a marker astray we cannot tell our text from the user's, so that is an error. */
export function blocksOf(document: MarkdownDocument, file: string): Block[] {
  const fault = (offset: number, reason: string): UserError => {
    const line = new LineIndex(document.text).lineAt(offset);
    return new UserError(reason, { file, line, remedy: "Restore or remove the marker; nothing was written" });
  };
  const blocks: Block[] = [];
  const markers = markersOf(document);
  for (let begin = markers.shift(); begin; begin = markers.shift()) {
    const { id } = begin;
    if (begin.edge === "end") throw fault(begin.start, `"bearings:end ${id}" has no opening marker`);
    const end = markers.shift();
    if (end?.edge !== "end" || end.id !== id) throw fault(begin.start, `"bearings:begin ${id}" has no closing marker`);
    if (blocks.some((block) => block.id === id)) throw fault(begin.start, `the block "${id}" stands twice`);
    blocks.push({ id, start: begin.start, end: end.end, contentStart: begin.end, contentEnd: end.start });
  }
  return blocks;
}

/** Markers stand between blank lines: Claude Code then strips them, and they cost no tokens. */
export function blockContent(facts: string): string {
  return facts === "" ? "\n\n" : `\n\n${facts}\n\n`;
}

export function blockText(id: string, facts: string): string {
  return `<!-- bearings:begin ${id} -->${blockContent(facts)}<!-- bearings:end ${id} -->`;
}
