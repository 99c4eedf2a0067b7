// The platforms' parsers take a little more than YAML 1.2 does. These rewrites let ours take it too.
// Each keeps the text's length, so offsets still point into the real file.
import { LineIndex } from "../../core/lines.ts";

const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");

const SPEC_HEADER = /^(?:(?:#.*|---.*|[ \t]*)\r?\n)*spec:.*\r?\n(?:(?:[ \t#].*)?\r?\n)*---/;
const EMPTY_LAST_DOCUMENT = /(?<=\n)---[ \t]*(?:\r?\n[ \t]*(?:#.*)?)*$/;

/** GitLab's `spec:` header, and a `---` with nothing after it. */
export function blankSpareDocuments(text: string): string {
  return text.includes("---") ? text.replace(SPEC_HEADER, blank).replace(EMPTY_LAST_DOCUMENT, blank) : text;
}

const VALUE_OPENER = /^[ \t]*(?:- +)*(?:[\w.-]+:|-) +(?=["'[{])/gm;
const FLOW_PIECE = /"(?:[^"\\]|\\[\s\S])*"|'(?:[^']|'')*'|(?<=\s)#.*|[\s\S]/y;

/** Puts the quoted or bracketed value that reaches `line` on one line. Null if there is none to join. */
export function joinUnderIndented(text: string, line: number): string | null {
  const lines = new LineIndex(text);
  const openers = [...text.slice(0, lines.startOf(line + 1)).matchAll(VALUE_OPENER)];
  for (const opener of openers.slice(-20).reverse()) {
    const start = opener.index + opener[0].length;
    const joined = joinValue(text, start);
    const lastLine = lines.lineAt(start + joined.length);
    if (lastLine >= line && lastLine > lines.lineAt(start)) {
      return text.slice(0, start) + joined + text.slice(start + joined.length);
    }
  }
  return null;
}

/** Empty if the value is never closed, or more than a comment follows it. */
function joinValue(text: string, start: number): string {
  let joined = "";
  let depth = 0;
  do {
    FLOW_PIECE.lastIndex = start + joined.length;
    const piece = FLOW_PIECE.exec(text)?.[0];
    if (!piece) return "";
    if (piece === "[" || piece === "{") depth++;
    if (piece === "]" || piece === "}") depth--;
    joined += piece.length > 1 && piece.startsWith("#") ? blank(piece) : piece;
  } while (depth > 0);
  const endsLine = /^[ \t]*(?:#|\r?\n|$)/.test(text.slice(start + joined.length));
  return endsLine ? joined.replace(/\\?\r?\n/g, (lineBreak) => " ".repeat(lineBreak.length)) : "";
}
