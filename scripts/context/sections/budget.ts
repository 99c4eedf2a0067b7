import { sum } from "../../core/collections.ts";
import type { ScannedFile } from "../../scan/types.ts";
import { type DocType, STANDARD_SECTIONS } from "./standard.ts";

const NOT_CODE = /\.(?:json|ya?ml|md|sh|lock|map|svg)$/i;

const SCALES = [
  { upTo: 10_000, scale: "Small", limit: 10_000 },
  { upTo: 50_000, scale: "Small-Medium", limit: 12_000 },
  { upTo: 100_000, scale: "Medium", limit: 15_000 },
  { upTo: 500_000, scale: "Medium-Large", limit: 20_000 },
  { upTo: 1_000_000, scale: "Large", limit: 30_000 },
];
const LARGEST = { scale: "Extra-Large", limit: 50_000 };

export interface Budget {
  /** Physical lines, blanks and comments included. */
  loc: number;
  scale: string;
  character_limit: number;
  section_budgets: Record<string, number>;
}

/** How long an AGENTS.md may be for this much code. */
export function budgetFor(
  files: readonly Pick<ScannedFile, "path" | "language" | "lines">[],
  docType: DocType,
): Budget {
  const loc = sum(files, ({ path, language, lines }) => (language === null || NOT_CODE.test(path) ? 0 : lines));
  const { scale, limit } = SCALES.find(({ upTo }) => loc <= upTo) ?? LARGEST;
  const shares = Object.entries(STANDARD_SECTIONS[docType]).map(([title, percent]) => [title, (limit * percent) / 100]);
  return { loc, scale, character_limit: limit, section_budgets: Object.fromEntries(shares) };
}
