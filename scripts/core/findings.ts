import { compareText } from "./collections.ts";
import { maskSecrets } from "./secrets.ts";

export const SEVERITIES = ["critical", "high", "medium", "low", "info"] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Finding {
  id: string;
  rule: string;
  severity: Severity;
  /** Relative to the target, with `/`. Null when the finding has no place in a file. */
  file: string | null;
  line: number | null;
  /** The offending text, as written. */
  evidence: string;
  message: string;
  fix: string;
  url?: string;
}

/** A finding before it has been sorted and numbered. */
export type Draft<F extends Finding = Finding> = Omit<F, "id">;

/** 0 is the worst. */
export function severityRank(severity: Severity): number {
  return SEVERITIES.indexOf(severity);
}

export function isAtLeast(severity: Severity, threshold: Severity): boolean {
  return severityRank(severity) <= severityRank(threshold);
}

export function compareFindings(a: Draft, b: Draft): number {
  return (
    severityRank(a.severity) - severityRank(b.severity) ||
    compareText(a.file ?? a.url ?? "", b.file ?? b.url ?? "") ||
    (a.line ?? 0) - (b.line ?? 0) ||
    compareText(a.rule, b.rule)
  );
}

/** Sorts worst first, masks secrets, and gives the ids `PREFIX-001`, `PREFIX-002` and so on. */
export function numberFindings<D extends Draft>(
  prefix: string,
  drafts: readonly D[],
  compare: (a: D, b: D) => number = compareFindings,
): ({ id: string } & D)[] {
  return drafts.toSorted(compare).map((draft, index) => ({
    id: `${prefix}-${String(index + 1).padStart(3, "0")}`,
    ...draft,
    evidence: maskSecrets(draft.evidence),
    message: maskSecrets(draft.message),
    fix: maskSecrets(draft.fix),
  }));
}

export function countBySeverity(findings: readonly Pick<Finding, "severity">[]): Record<Severity, number> {
  const counts = { critical: 0, high: 0, medium: 0, low: 0, info: 0 };
  for (const { severity } of findings) counts[severity]++;
  return counts;
}

/** "2 high, 1 low", or "no findings". */
export function describeSeverities(findings: readonly Pick<Finding, "severity">[]): string {
  const counts = countBySeverity(findings);
  const parts = SEVERITIES.filter((severity) => counts[severity]).map((severity) => `${counts[severity]} ${severity}`);
  return parts.join(", ") || "no findings";
}

export function placeOf(finding: Pick<Finding, "file" | "line" | "url">): string {
  if (finding.file === null) return finding.url ?? "";
  return finding.line ? `${finding.file}:${finding.line}` : finding.file;
}
