import { describeSeverities, placeOf } from "../../core/findings.ts";
import { findingLines, style } from "../../core/reporters/terminal.ts";
import { listed, oneLine, plural, truncate } from "../../core/wording.ts";
import type { DictionaryResult } from "../run.ts";
import { foldedFindings } from "./recommendations.ts";
import { coverageLine, sourceKind, totalsLine } from "./wording.ts";

function some(lines: readonly string[], most: number): string[] {
  const shown = lines.slice(0, most).map((line) => `  ${truncate(oneLine(line), 240)}`);
  return lines.length > most
    ? [...shown, style.dim(`  and ${lines.length - most} more (--format json lists all)`)]
    : shown;
}

export function summary(result: DictionaryResult): string[] {
  const { check, merge, findings, warnings, todo, set_aside } = result;
  if (check?.matches) return [style.green(`${result.report} matches the schema: ${totalsLine(result)}.`)];
  if (check)
    return [
      style.red(`${result.report} does not match the schema.`),
      ...some(check.differences, 20),
      "Run the same command without --check to bring it up to date.",
    ];
  const lines = [
    style.bold(totalsLine(result)),
    ...some(
      result.sources.map((source) => `${source.label}: ${sourceKind(source)}`),
      4,
    ),
    ...some(
      set_aside.map(({ source, reason }) => `Set aside: ${source}, as ${reason}`),
      3,
    ),
  ];
  if (merge)
    lines.push(
      "",
      `Merged: ${merge.accepted} accepted, ${merge.rejected.length} rejected`,
      ...some(
        merge.rejected.map(({ target, reason }) => `${target}: ${reason}`),
        30,
      ),
    );
  if (warnings.length > 0)
    lines.push(
      "",
      style.yellow(plural(warnings.length, "warning")),
      ...some(
        warnings.map((warning) => [placeOf(warning), warning.message].filter(Boolean).join(": ")),
        5,
      ),
    );
  lines.push(
    "",
    `Findings: ${findings.length > 0 ? describeSeverities(findings) : "none"}`,
    ...(merge ? [] : findingLines(foldedFindings(findings), 5)),
  );
  lines.push("", `Described: ${coverageLine(result.coverage, "described")}`);
  if (todo[0])
    lines.push(
      `To describe the rest, use the data-dictionary skill. ${plural(todo.length, "work packet")}: ${todo[0].packet}${todo.length > 1 ? " and on" : ""}`,
    );
  if (result.emitted.length > 0) lines.push(`Also written: ${listed(result.emitted, 3)}`);
  return [...lines, `Report: ${result.report}`];
}
