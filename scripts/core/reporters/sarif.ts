import { uniqueBy } from "../collections.ts";
import type { Finding, Severity } from "../findings.ts";
import { sha256 } from "../hash.ts";
import { pluginVersion } from "../plugin.ts";
import { maskTokens } from "../secrets.ts";
import { oneLine } from "../wording.ts";

const LEVELS: Record<Severity, string> = {
  critical: "error",
  high: "error",
  medium: "warning",
  low: "note",
  info: "note",
};

/** Identifies a finding across runs. The line is left out, since edits above it move it. */
export function fingerprint({ rule, file, url, evidence }: Finding): string {
  return sha256(JSON.stringify([rule, file ?? url, oneLine(evidence)])).slice(0, 32);
}

/** What a command knows beyond the common fields. */
export interface SarifDetails<F> {
  rule(worst: F): object;
  region(finding: F): object;
  fingerprints(finding: F): object;
}

function locations({ file, url, line }: Finding, region?: object): object[] {
  const uri = file?.split("/").map(encodeURIComponent).join("/") ?? url;
  if (!uri) return [];
  return [
    { physicalLocation: { artifactLocation: { uri }, ...(line ? { region: { startLine: line, ...region } } : {}) } },
  ];
}

/** SARIF 2.1.0, as code scanning services take it. */
export function sarifReport<F extends Finding>(findings: readonly F[], details?: SarifDetails<F>): string {
  const rules = uniqueBy(findings, (finding) => finding.rule).map((worst) => ({
    id: worst.rule,
    shortDescription: { text: worst.rule.replaceAll("-", " ") },
    defaultConfiguration: { level: LEVELS[worst.severity] },
    ...details?.rule(worst),
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
    level: LEVELS[finding.severity],
    message: { text: `${finding.message} ${finding.fix}`.trim() },
    locations: locations(finding, details?.region(finding)),
    partialFingerprints: { "bearings/v1": fingerprint(finding), ...details?.fingerprints(finding) },
    properties: { id: finding.id, severity: finding.severity, evidence: finding.evidence },
  }));
  const log = {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "bearings", version: pluginVersion(), rules } }, results }],
  };
  return `${maskTokens(JSON.stringify(log, null, 2))}\n`;
}
