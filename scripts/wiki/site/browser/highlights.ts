import { anchor, type Span } from "../anchor.ts";
import { all, one } from "./dom.ts";

/** The selected part of the article, less the white space at its ends. */
export function selectedSpan(article: HTMLElement): Span | null {
  const selection = getSelection();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : null;
  if (!range || range.collapsed || !range.intersectsNode(article)) return null;
  const offsetOf = (node: Node, offset: number, whenOutside: number): number => {
    if (!article.contains(node)) return whenOutside;
    const before = document.createRange();
    before.setStart(article, 0);
    before.setEnd(node, offset);
    return before.toString().length;
  };
  const text = article.textContent ?? "";
  const [from, to] = [
    offsetOf(range.startContainer, range.startOffset, 0),
    offsetOf(range.endContainer, range.endOffset, text.length),
  ];
  const words = text.slice(from, to);
  const start = to - words.trimStart().length;
  return words.trim() ? { start, end: start + words.trim().length } : null;
}

/** Wraps each text node's share of the span, so that a note may cross links, cells and paragraphs. */
function highlight(article: HTMLElement, { start, end }: Span, id: string): void {
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  const ranges: Range[] = [];
  let offset = 0;
  for (let node = walker.nextNode() as Text | null; node && offset < end; node = walker.nextNode() as Text | null) {
    const isBetweenBlocks = /^\n+$/.test(node.data) && !node.parentElement?.closest("p, pre");
    if (offset + node.length > start && !isBetweenBlocks) {
      const range = document.createRange();
      range.setStart(node, Math.max(0, start - offset));
      range.setEnd(node, Math.min(node.length, end - offset));
      ranges.push(range);
    }
    offset += node.length;
  }
  for (const range of ranges) {
    const mark = document.createElement("mark");
    mark.dataset.note = id;
    range.surroundContents(mark);
  }
}

/** Marks the words of each annotation, and lists as orphans those whose words are gone. */
export function anchorThreads(article: HTMLElement): void {
  for (const mark of all("mark[data-note]", article)) mark.replaceWith(...mark.childNodes);
  article.normalize();
  const text = article.textContent ?? "";
  const orphans = one(".orphans");
  for (const thread of all(".anchored > .thread")) {
    const quote = one("blockquote", thread);
    const { prefix = "", suffix = "", start } = quote?.dataset ?? {};
    const span = anchor(text, {
      exact: quote?.textContent ?? "",
      prefix,
      suffix,
      start: start ? Number(start) : undefined,
    });
    if (span) highlight(article, span, one(".note", thread)?.dataset.id ?? "");
    else if (orphans) {
      one("ul", orphans)?.append(thread);
      orphans.hidden = false;
    }
  }
}
