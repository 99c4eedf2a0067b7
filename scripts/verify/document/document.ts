import type { MarkdownDocument } from "../../core/formats/markdown.ts";

/** The words around a piece of a document. Code spans in them are blanked with CODE, so that code is never a cue. */
export interface Context {
  /** The sentence up to the piece, and from its end. For a fence, `before` is the remark above the line. */
  before: string;
  after: string;
  /** The whole sentence as written. */
  sentence: string;
  /** What introduces the list or fence: a sentence that ends in a colon, or a title such as "Never". */
  lead: string;
  /** The heading above, and the table's header row. */
  topic: string;
  /** Every heading that it stands under, outermost first, but for the document's title. */
  headings: string[];
}

export const CODE = "\ue000";

export const NO_CONTEXT: Context = { before: "", after: "", sentence: "", lead: "", topic: "", headings: [] };

export interface Piece {
  text: string;
  offset: number;
  context: Context;
}

export interface Fence {
  language: string;
  /** Lines without their Markdown indentation. */
  lines: { text: string; offset: number }[];
  context: Context;
}

/** A run of prose in one sentence or more. */
export interface Prose {
  /** As written, but for links' targets and HTML, which are blanked. */
  text: string;
  /** The same, with code spans and links' labels blanked too. */
  bare: string;
  offset: number;
  contextAt(start: number, end: number): Context;
}

/** A document, taken apart into the places where claims stand. */
export interface Document {
  /** Relative to the root, or absolute for a file outside it. */
  path: string;
  /** Symbolic links to it. */
  aliases: string[];
  /** The folders that its paths may start from, nearest first. */
  bases: string[];
  text: string;
  /**
   * What a missing path needs in order to count as stale. A guide that a tool ships describes its users'
   * projects, so only `history` will do. A model's new prose has no excuse, and needs `nothing`.
   */
  anchor: "history" | "folder" | "nothing";
  markdown: MarkdownDocument | null;
  spans: Piece[];
  links: Piece[];
  prose: Prose[];
  fences: Fence[];
  /** Patterns from front matter. */
  globs: Piece[];
  /** Values that are paths by their key, and so need no anchor. */
  declaredPaths: Piece[];
  /** Ranges of offsets that `bearings-ignore` silences. */
  ignored: [start: number, end: number][];
}

export type DocumentParts = Omit<Document, "path" | "aliases" | "bases" | "text" | "anchor">;

export function noParts(): DocumentParts {
  return { markdown: null, spans: [], links: [], prose: [], fences: [], globs: [], declaredPaths: [], ignored: [] };
}
