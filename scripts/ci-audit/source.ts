import { LineIndex } from "../core/lines.ts";

/** One pipeline file's text. */
export class Source {
  private readonly lines: LineIndex;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    this.lines = new LineIndex(text);
  }

  lineAt(offset: number): number {
    return this.lines.lineAt(offset);
  }

  /** The end of the text, past the last line. */
  startOf(line: number): number {
    return this.lines.startOf(line) ?? this.text.length;
  }

  /** Without its ending. */
  lineText(line: number): string {
    return this.text.slice(this.startOf(line), this.startOf(line + 1)).replace(/\r?\n$|\r$/, "");
  }

  /** From 0. */
  columnAt(offset: number): number {
    return offset - this.startOf(this.lineAt(offset));
  }
}

export interface Place {
  source: Source;
  offset: number;
}

/** A decoded string that still knows where each of its characters was written. */
export interface Text extends Place {
  text: string;
  offsetOf(index: number): number;
}

export function placeIn(text: Text, index: number): Place {
  return { source: text.source, offset: text.offsetOf(index) };
}

export function lineOf({ source, offset }: Place): number {
  return source.lineAt(offset);
}
