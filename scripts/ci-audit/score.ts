import { groupBy, sum } from "../core/collections.ts";
import type { Severity } from "../core/findings.ts";
import type { CiFinding } from "./findings.ts";
import { CATEGORIES, type Category } from "./rule.ts";

const COSTS: Record<Severity, number> = { critical: 60, high: 30, medium: 12, low: 4, info: 0 };
const CAPS: Partial<Record<Severity, number>> = { critical: 49, high: 89 };
const VERDICTS = [
  [90, "PASS"],
  [70, "PASS WITH WARNINGS"],
  [50, "CONDITIONAL"],
  [0, "FAIL"],
] as const;

export const CATEGORY_IDS = Object.keys(CATEGORIES) as Category[];

export interface Scores {
  category_scores: Record<Category, number>;
  /** Null, like the verdict, when there is no pipeline. */
  score: number | null;
  verdict: (typeof VERDICTS)[number][1] | null;
}

/** A rule costs once, by its worst finding, so that a large project is not punished for its size. */
export function scoresOf(
  findings: readonly Pick<CiFinding, "rule" | "category" | "severity">[],
  hasPipelines: boolean,
): Scores {
  const scoreOf = (category: Category): number => {
    const byRule = groupBy(
      findings.filter((finding) => finding.category === category),
      ({ rule }) => rule,
    );
    return Math.max(
      0,
      100 - sum(byRule.values(), (group) => group.reduce((worst, { severity }) => Math.max(worst, COSTS[severity]), 0)),
    );
  };
  const category_scores = Object.fromEntries(CATEGORY_IDS.map((id) => [id, scoreOf(id)])) as Scores["category_scores"];
  if (!hasPipelines) return { category_scores, score: null, verdict: null };
  const mean = Math.round(sum(CATEGORY_IDS, (id) => category_scores[id] * CATEGORIES[id].weight) / 100);
  const score = findings.reduce((capped, { severity }) => Math.min(capped, CAPS[severity] ?? 100), mean);
  return { category_scores, score, verdict: VERDICTS.find(([least]) => score >= least)?.[1] ?? "FAIL" };
}
