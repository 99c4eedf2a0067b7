import { describeSeverities, placeOf } from "../../core/findings.ts";
import { columns, findingLines, style } from "../../core/reporters/terminal.ts";
import { listed, plural, truncate } from "../../core/wording.ts";
import { labelOf } from "../paths.ts";
import type { WritePathsResult } from "../run.ts";
import { byRisk, headline, targetNames } from "./shared.ts";

const SHOWN = 8;

export function summary(result: WritePathsResult): string[] {
  const { paths, findings, completeness, warnings, todo, merge, stack } = result;
  const rows = byRisk(result)
    .slice(0, SHOWN)
    .map((path) => [
      truncate(labelOf(path.entry), 56),
      truncate(path.auth.layer ?? "no auth", 28),
      listed(targetNames(path), 3) || "unresolved",
    ]);
  const definers = result.definer_functions.map(({ name }) => name);
  const packets = (task: string): string[] => {
    const own = todo.filter((each) => each.task === task);
    return own[0] ? [`To ${task}: ${plural(own.length, "packet")}, from ${own[0].packet}`] : [];
  };
  return [
    ...(merge
      ? [
          `Merged: ${merge.accepted} accepted, ${merge.rejected.length} rejected`,
          ...merge.rejected.map(({ claim, path_id, reason }) => `  ${claim} on ${path_id}: ${reason}`),
        ]
      : []),
    style.bold(headline(result)) +
      (paths.length > 0
        ? ` (${[...stack.frameworks, ...stack.persistence].join(", ")}): ${describeSeverities(findings)}`
        : ""),
    ...findingLines(
      findings.filter(({ severity }) => severity !== "info"),
      5,
    ),
    ...(rows.length > 0 ? ["", ...columns(rows)] : []),
    ...(paths.length > SHOWN ? [style.dim(`  and ${paths.length - SHOWN} more`)] : []),
    "",
    `Completeness ${completeness.overall}%, ${completeness.tier}${completeness.gaps.length > 0 ? `: ${completeness.gaps.join("; ")}` : ""}`,
    ...warnings.slice(0, 4).map((each) => style.yellow(`Warning: ${placeOf(each)}: ${each.message}`)),
    ...(warnings.length > 4 ? [style.dim(`  and ${plural(warnings.length - 4, "more warning")} in the report`)] : []),
    ...(definers.length > 0
      ? [style.yellow(`Callable by RPC, and past row-level security (SECURITY DEFINER): ${listed(definers, 4)}`)]
      : []),
    ...packets("trace"),
    ...packets("judge"),
    `Report: ${result.reports.map}`,
  ];
}
