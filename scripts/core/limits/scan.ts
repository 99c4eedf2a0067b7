export const SCAN_LIMITS = {
  /** A larger file is listed as `too_large`. */
  fileBytes: 1_048_576,
  /** A file that takes longer to parse is kept, with `parse_error`. */
  parseMs: 5000,
  /** Bracket nesting past which the native JavaScript parser could overflow its stack. */
  scriptNesting: 400,
  /** The tokenizer is quadratic in the length of one piece, so longer ones are cut. */
  tokenPieceCharacters: 1024,
} as const;
