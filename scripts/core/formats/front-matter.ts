export interface FrontMatter {
  /** The text between the two rules. */
  source: string;
  /** Offset of `source` in the document. */
  start: number;
  /** Offset just past the closing rule's line. */
  end: number;
}

const FRONT_MATTER = /^(---[ \t]*(?:\r\n?|\n))([\s\S]*?)^(?:---|\.\.\.)[ \t]*(?:\r\n?|\n|$)/my;

export function findFrontMatter(text: string): FrontMatter | null {
  FRONT_MATTER.lastIndex = 0;
  const [whole, opening = "", source = ""] = FRONT_MATTER.exec(text) ?? [];
  return whole === undefined ? null : { source, start: opening.length, end: whole.length };
}
