/** Maps offsets in a text to its 1-based lines. LF, CRLF and a lone CR each end a line. */
export class LineIndex {
  private readonly starts: number[] = [0];

  constructor(text: string) {
    if (text.includes("\r")) {
      for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
    } else {
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    }
  }

  lineAt(offset: number): number {
    let low = 0;
    let high = this.starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** Undefined past the last line. */
  startOf(line: number): number | undefined {
    return this.starts[line - 1];
  }
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

/** Physical lines: an unterminated last line counts. */
export function countLines(text: string): number {
  const lines = new LineIndex(text);
  const last = lines.lineAt(text.length);
  return lines.startOf(last) === text.length ? last - 1 : last;
}

/** The ending that most of the text's lines have, for new lines to match. */
export function lineEnding(text: string): string {
  const all = text.split("\n").length - 1;
  if (all === 0) return text.includes("\r") ? "\r" : "\n";
  return text.split("\r\n").length - 1 > all / 2 ? "\r\n" : "\n";
}

export function withLineEnding(text: string, ending: string): string {
  return splitLines(text).join(ending);
}

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Replaces ranges and leaves every other character alone. Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < copied) throw new Error(`edits overlap at offset ${edit.start}`);
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}
