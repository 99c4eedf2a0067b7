import { groupBy } from "../core/collections.ts";
import { isAtLeast } from "../core/findings.ts";
import type { SurveyFinding } from "./survey.ts";

export interface Priority {
  /** The worst of its kind. */
  finding: SurveyFinding;
  /** How many more break the same rule. */
  others: number;
}

/** What to fix first: one entry for each rule, so that one noisy rule cannot hide the rest. Findings come worst first. */
export function priorities(findings: readonly SurveyFinding[], most: number): Priority[] {
  const open = findings.filter(({ severity, is_new }) => is_new !== false && isAtLeast(severity, "low"));
  return [...groupBy(open, ({ section, rule }) => `${section} ${rule}`).values()]
    .flatMap(([finding, ...others]) => (finding ? [{ finding, others: others.length }] : []))
    .slice(0, most);
}
