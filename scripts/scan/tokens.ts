import { readFileSync } from "node:fs";
import type * as Tiktoken from "tiktoken/lite";
import { memoize } from "../core/collections.ts";
import { SCAN_LIMITS } from "../core/limits/scan.ts";
import { packagePath, requirePackage } from "../core/plugin.ts";

export const ENCODINGS = ["cl100k_base", "o200k_base"] as const;
export type TokenEncoding = (typeof ENCODINGS)[number];

const MEMO_ENTRIES = 500_000;

/** Node 20 has no `(?i:…)`, and its `\s` differs from Rust's on U+FEFF and U+0085. */
function portPattern(pattern: string): RegExp {
  const anyCase = (letter: string): string => `[${letter}${letter.toUpperCase()}${letter === "s" ? "\u017f" : ""}]`;
  const ported = pattern
    .replace(/\(\?i:([^)]*)\)/g, (_, options: string) => `(?:${options.replace(/[a-z]/g, anyCase)})`)
    .replaceAll("\\s", "\\p{White_Space}")
    .replaceAll("\\S", "\\P{White_Space}");
  return new RegExp(ported, "gu");
}

/**
 * tiktoken's `encode_ordinary` count. Source code repeats the same few pieces, so the text is
 * split here and the encoder, told not to split again, is asked only about new ones.
 */
const tokenCounter = memoize((encoding: TokenEncoding): ((text: string) => number) => {
  const model = JSON.parse(readFileSync(packagePath(`tiktoken/encoders/${encoding}.json`), "utf8"));
  const encoder = new (requirePackage<typeof Tiktoken>("tiktoken/lite").Tiktoken)(model.bpe_ranks, {}, "[\\s\\S]+");
  const pieces = portPattern(model.pat_str);
  const known = new Map<string, number>();
  const longest = SCAN_LIMITS.tokenPieceCharacters;

  const countPiece = (piece: string): number => {
    if (piece.length === 1 && piece.charCodeAt(0) < 0x80) return 1;
    let count = known.get(piece);
    if (count !== undefined) return count;
    if (piece.length > longest) {
      count = 0;
      for (let at = 0; at < piece.length; at += longest) count += countPiece(piece.slice(at, at + longest));
      return count;
    }
    count = encoder.encode_ordinary(piece).length;
    if (known.size >= MEMO_ENTRIES) known.clear();
    known.set(detached(piece), count);
    return count;
  };
  return (text) => {
    let total = 0;
    for (const piece of text.match(pieces) ?? []) total += countPiece(piece);
    return total;
  };
});

/** A long substring points into its whole file, and would keep it in memory. */
function detached(piece: string): string {
  return piece.length < 13 ? piece : structuredClone(piece);
}

export function countTokens(text: string, encoding: TokenEncoding = "cl100k_base"): number {
  return text === "" ? 0 : tokenCounter(encoding)(text);
}
