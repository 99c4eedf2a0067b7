import type { Severity } from "../../core/findings.ts";
import { sha256 } from "../../core/hash.ts";
import { CI_LIMITS } from "../../core/limits/ci-audit.ts";
import { sarifReport } from "../../core/reporters/sarif.ts";
import { truncate } from "../../core/wording.ts";
import type { CiFinding } from "../findings.ts";
import { ruleNamed } from "../rules/index.ts";

const SECURITY_SEVERITIES: Record<Severity, string> = {
  critical: "9.5",
  high: "8.0",
  medium: "5.5",
  low: "2.0",
  info: "2.0",
};

export function ciSarif(findings: readonly CiFinding[]): string {
  const hashes = lineHashes(findings);
  return sarifReport(findings.slice(0, CI_LIMITS.sarifResults), {
    rule: describeRule,
    region: ({ line, column, end_column }) => ({ startColumn: column, endLine: line, endColumn: end_column }),
    fingerprints: (finding) => ({ primaryLocationLineHash: hashes.get(finding) }),
  });
}

function describeRule({ rule: id, category, severity, message, fix }: CiFinding): object {
  const rule = ruleNamed(id);
  const security = { tags: ["security"], "security-severity": SECURITY_SEVERITIES[severity] };
  return {
    shortDescription: { text: rule?.title ?? `Model review: ${id.replace("review-", "").replaceAll("-", " ")}` },
    fullDescription: { text: truncate(rule?.description ?? message, 1024) },
    help: { text: rule?.fix ?? fix },
    properties: "AEF".includes(category) ? security : { tags: [] },
  };
}

/** Equal lines are told apart by their order in the file, never by number, so that an edit above opens no new alert. */
function lineHashes(findings: readonly CiFinding[]): Map<CiFinding, string> {
  const counts = new Map<string, number>();
  const hashed = findings
    .toSorted((a, b) => a.line - b.line)
    .map((finding): [CiFinding, string] => {
      const identity = JSON.stringify([finding.rule, finding.file, finding.evidence]);
      const occurrence = (counts.get(identity) ?? 0) + 1;
      counts.set(identity, occurrence);
      return [finding, `${sha256(identity).slice(0, 16)}:${occurrence}`];
    });
  return new Map(hashed);
}
