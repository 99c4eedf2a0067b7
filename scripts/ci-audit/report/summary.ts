import { describeSeverities, placeOf } from "../../core/findings.ts";
import { columns, style } from "../../core/reporters/terminal.ts";
import { oneLine, plural, truncate } from "../../core/wording.ts";
import type { CiAuditResult } from "../result.ts";
import { CATEGORIES } from "../rule.ts";
import { CATEGORY_IDS } from "../score.ts";
import { categoryRemark, describeFiles, type RuleGroup, ruleGroups } from "./groups.ts";

const GROUPS_SHOWN = 10;
const NOTES_SHOWN = 5;
const COLOURS = { critical: style.red, high: style.red, medium: style.yellow, low: style.cyan, info: style.dim };

export function summaryLines(result: CiAuditResult): string[] {
  const { notes, reports } = result;
  const noteLines = notes.slice(0, NOTES_SHOWN).map((note) => `${style.dim("Note:")} ${oneLine(note)}`);
  if (notes.length > NOTES_SHOWN)
    noteLines.push(style.dim(`and ${notes.length - NOTES_SHOWN} more notes in the report`));
  if (result.score === null) return [result.findings[0]?.message ?? "No pipeline was found.", ...noteLines];
  // Someone who asked for a diff wants to read that, not the audit again.
  const isPreview = result.dry_run && result.diff !== null;
  const parts = [
    isPreview ? [] : auditLines(result),
    fixLines(result),
    reviewLines(result),
    runtimeLines(result),
    noteLines,
    isPreview ? [] : [`Report: ${reports.markdown}`],
  ];
  return parts.filter((lines) => lines.length > 0).flatMap((lines, at) => (at > 0 ? ["", ...lines] : lines));
}

function auditLines({
  findings,
  files,
  score,
  verdict,
  category_scores,
  suppressed,
  release_workflow,
}: CiAuditResult): string[] {
  const groups = ruleGroups(findings, release_workflow);
  const fixable = findings.filter((finding) => finding.fixable).length;
  const remark = categoryRemark(findings);
  const scores = CATEGORY_IDS.map((id) => [CATEGORIES[id].name, String(category_scores[id]).padStart(3)]);
  return [
    `${style.bold(`${verdict}, ${score} of 100`)}: ${describeSeverities(findings)} in ${describeFiles(files)}${suppressed.length > 0 ? ` (${suppressed.length} suppressed)` : ""}`,
    ...columns([scores.slice(0, 4).flat(), scores.slice(4).flat()]),
    ...(remark ? [style.dim(remark)] : []),
    ...(groups.length > 0 ? ["", ...groups.slice(0, GROUPS_SHOWN).flatMap(groupLines)] : []),
    ...(groups.length > GROUPS_SHOWN
      ? [style.dim(`  and ${plural(groups.length - GROUPS_SHOWN, "more rule")} in the report`)]
      : []),
    ...(fixable > 0 ? ["", `${fixable} can be fixed for you. See the diff with --apply all --dry-run`] : []),
  ];
}

function groupLines({ worst, findings }: RuleGroup): string[] {
  const more = findings.length > 1 ? ` and ${findings.length - 1} more under this rule` : "";
  return [
    `  ${COLOURS[worst.severity](worst.severity.padEnd(8))} ${worst.id} ${placeOf(worst)}${more} ${style.dim(`[${worst.rule}]`)}`,
    `           ${truncate(oneLine(worst.message), 200)}`,
  ];
}

function fixLines({ diff, applied, apply_record: record }: CiAuditResult): string[] {
  if (diff === null) return [];
  if (applied.length === 0) return ["Nothing to fix automatically."];
  const count = plural(applied.length, "fix", "fixes");
  return [
    ...applied.map((finding) => `${finding.id} ${finding.severity} ${finding.rule} ${placeOf(finding)}`),
    "",
    diff.trimEnd(),
    "",
    record ? `Applied ${count}. Undo with: ${record.undo_command}` : `Would apply ${count}. Nothing was edited.`,
  ];
}

function reviewLines({ todo, rejected }: CiAuditResult): string[] {
  const packets = todo.filter(({ packet }) => packet !== null);
  return [
    ...rejected.map(
      ({ hand_back, finding, reason }) =>
        `${style.red("Rejected")} ${hand_back}${finding === null ? "" : `, findings[${finding}]`}: ${reason}`,
    ),
    ...(packets.length > 0 ? [`${plural(packets.length, "packet")} to review:`] : []),
    ...packets.map(({ file, packet, tokens }) => `  ${packet} (${file}, about ${tokens} tokens)`),
  ];
}

function runtimeLines({ runtime }: CiAuditResult): string[] {
  if (!runtime) return [];
  const outcome = runtime.conclusion ? `${runtime.conclusion} in ${runtime.seconds} s` : "not finished";
  return [`Ran ${runtime.workflow} on ${runtime.ref}: ${outcome}. ${runtime.url ?? ""}`.trimEnd()];
}
