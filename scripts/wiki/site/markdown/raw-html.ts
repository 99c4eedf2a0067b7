import { LineIndex } from "../../../core/lines.ts";
import { outlineOf } from "../../links/outline.ts";

/** An end tag, or a tag that has none. A lone `<T>` or `<name>` is meant as text. */
const MARKUP = /<\/[a-z][\w-]*\s*>|<(?:br|hr|img|input)\b[^<>]*>/i;

/** The first HTML tag outside code and comments, which the site shows as text. */
export function firstRawHtml(text: string): { line: number; tag: string } | null {
  if (!MARKUP.test(text)) return null;
  for (const [start, end] of outlineOf(text).hidden) {
    const part = text.slice(start, end);
    if (!/^ {0,3}</.test(part)) continue;
    const found = MARKUP.exec(part.replace(/<!--[\s\S]*?(?:-->|$)/g, (comment) => " ".repeat(comment.length)));
    if (found) return { line: new LineIndex(text).lineAt(start + found.index), tag: found[0] };
  }
  return null;
}
