import { describeSeverities, placeOf } from "../core/findings.ts";
import { findingLines, style } from "../core/reporters/terminal.ts";
import { formatNumber, plural } from "../core/wording.ts";
import { describeWarning } from "../scan/report.ts";
import type { VerifyResult } from "./verify.ts";

export function describeVerification({ files, summary, findings }: VerifyResult): string {
  const verdict = summary.stale === 0 ? "nothing stale" : `${summary.stale} stale (${describeSeverities(findings)})`;
  const claims = plural(summary.ok + summary.stale + summary.unknown, "claim");
  return `${claims} in ${plural(files.length, "file")}: ${verdict}, ${formatNumber(summary.ok)} true, ${formatNumber(summary.unknown)} undecided`;
}

export function verificationLines(result: VerifyResult): string[] {
  const { files, findings, fixed, warnings } = result;
  if (files.length + warnings.length === 0) return ['No instruction files here. "bearings agents-md" writes one.'];
  const fixable = findings.filter((finding) => finding.fixable).length;
  return [
    style.bold(describeVerification(result)),
    ...fixed.map(
      (finding) =>
        `  ${style.green("fixed".padEnd(8))} ${placeOf(finding)} ${finding.evidence} -> ${finding.suggestion}`,
    ),
    ...findingLines(findings, 15),
    ...warnings.map((warning) => `Not checked: ${describeWarning(warning)}`),
    ...(fixable > 0 ? [`--fix would mend ${fixable} of these.`] : []),
  ];
}
