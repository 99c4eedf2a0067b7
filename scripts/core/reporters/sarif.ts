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

function locations({ file, url, line }: Finding): object[] {
  const uri = file?.split("/").map(encodeURIComponent).join("/") ?? url;
  if (!uri) return [];
  return [{ physicalLocation: { artifactLocation: { uri }, ...(line ? { region: { startLine: line } } : {}) } }];
}

/** SARIF 2.1.0, as code scanning services take it. */
export function sarifReport(findings: readonly Finding[]): string {
  const rules = uniqueBy(findings, (finding) => finding.rule).map(({ rule, severity }) => ({
    id: rule,
    shortDescription: { text: rule.replaceAll("-", " ") },
    defaultConfiguration: { level: LEVELS[severity] },
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
    level: LEVELS[finding.severity],
    message: { text: `${finding.message} ${finding.fix}`.trim() },
    locations: locations(finding),
    partialFingerprints: { "bearings/v1": fingerprint(finding) },
    properties: { id: finding.id, severity: finding.severity, evidence: finding.evidence },
  }));
  const log = {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "bearings", version: pluginVersion(), rules } }, results }],
  };
  return `${maskTokens(JSON.stringify(log, null, 2))}\n`;
}
