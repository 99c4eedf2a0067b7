import type { RuleSummary } from "./result.ts";

/** "1 high, 4 low", or null where a rule's pages all have one severity. */
export function mixedSeverities({ pages_by_severity: counts }: RuleSummary): string | null {
  return counts.length > 1 ? counts.map(({ severity, pages }) => `${pages} ${severity}`).join(", ") : null;
}
