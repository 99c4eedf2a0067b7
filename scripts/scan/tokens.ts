import { readFileSync } from "node:fs";
import type * as Tiktoken from "tiktoken/lite";
import { lazy, memoize } from "../core/collections.ts";
import { SCAN_LIMITS } from "../core/limits/scan.ts";
import { packagePath, requirePackage } from "../core/plugin.ts";
import { detached } from "../core/text.ts";

export const ENCODINGS = ["cl100k_base", "o200k_base"] as const;
export type TokenEncoding = (typeof ENCODINGS)[number];

export type PieceCounts = Map<string, number>;

const MEMO_ENTRIES = 500_000;
const FEW_PARTS = 60_000;

/** Node 20 has no `(?i:…)`, and its `\s` differs from Rust's on U+FEFF and U+0085. */
function portPattern(pattern: string): RegExp {
  const anyCase = (letter: string): string => `[${letter}${letter.toUpperCase()}${letter === "s" ? "\u017f" : ""}]`;
  const ported = pattern
    .replace(/\(\?i:([^)]*)\)/g, (_, options: string) => `(?:${options.replace(/[a-z]/g, anyCase)})`)
    .replaceAll("\\s", "\\p{White_Space}")
    .replaceAll("\\S", "\\P{White_Space}");
  return new RegExp(ported, "gu");
}

const isOneByte = (piece: string): boolean => piece.length === 1 && piece.charCodeAt(0) < 0x80;

/** Every token that the pieces could be cut into, in the form of tiktoken's table. Null if that is too many. */
function ranksFor(pieces: Iterable<string>, table: string): string | null {
  const parts = new Set<string>();
  for (const piece of pieces) {
    const bytes = Buffer.from(piece);
    if (parts.size + bytes.length ** 2 / 2 > FEW_PARTS) return null;
    for (let start = 0; start < bytes.length; start++) {
      for (let end = start + 1; end <= bytes.length; end++) parts.add(bytes.toString("base64", start, end));
    }
  }
  // The table is "! 0" and then each token, by rank. Only their order matters to a count.
  const tokens = table.split(" ").slice(2);
  return ["! 0", ...tokens.filter((token) => parts.has(token))].join(" ");
}

const modelOf = memoize((encoding: TokenEncoding): { ranks: string; pieces: RegExp } => {
  const model = JSON.parse(readFileSync(packagePath(`tiktoken/encoders/${encoding}.json`), "utf8"));
  return { ranks: model.bpe_ranks, pieces: portPattern(model.pat_str) };
});

/**
 * tiktoken's `encode_ordinary` count. Source code repeats the same few pieces, so the text is
 * split here and the encoder, told not to split again, is asked only about new ones.
 */
function counterFor(ranks: () => string, pieces: RegExp, known: PieceCounts): (text: string) => number {
  const encoder = lazy(() => new (requirePackage<typeof Tiktoken>("tiktoken/lite").Tiktoken)(ranks(), {}, "[\\s\\S]+"));
  const longest = SCAN_LIMITS.tokenPieceCharacters;

  const countPiece = (piece: string): number => {
    if (isOneByte(piece)) return 1;
    let count = known.get(piece);
    if (count !== undefined) return count;
    if (piece.length > longest) {
      count = 0;
      for (let at = 0; at < piece.length; at += longest) count += countPiece(piece.slice(at, at + longest));
      return count;
    }
    count = encoder().encode_ordinary(piece).length;
    if (known.size >= MEMO_ENTRIES) known.clear();
    known.set(detached(piece), count);
    return count;
  };
  return (text) => {
    let total = 0;
    for (const piece of text.match(pieces) ?? []) total += countPiece(piece);
    return total;
  };
}

/** The pieces that `countTokens` has met, in that order, which puts the common ones first. */
export const countedPieces = memoize((_: TokenEncoding): PieceCounts => new Map());

const wholeCounter = memoize((encoding: TokenEncoding) =>
  counterFor(() => modelOf(encoding).ranks, modelOf(encoding).pieces, countedPieces(encoding)),
);

export function countTokens(text: string, encoding: TokenEncoding = "cl100k_base"): number {
  return text === "" ? 0 : wholeCounter(encoding)(text);
}

/** The same count, sooner where it is a run's only one: it loads just the tokens that the pieces new to `known` could hold. */
export function countTokensOnce(text: string, encoding: TokenEncoding, known: PieceCounts = new Map()): number {
  const { ranks, pieces } = modelOf(encoding);
  const unknown = [...new Set(text.match(pieces))].filter((piece) => !isOneByte(piece) && !known.has(piece));
  const few = unknown.length > 0 ? ranksFor(unknown, ranks) : ranks;
  // Where the whole table is needed, the run's next file shares its encoder.
  return few ? counterFor(() => few, pieces, known)(text) : countTokens(text, encoding);
}
