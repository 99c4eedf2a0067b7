import { groupBy, tally } from "../core/collections.ts";
import { describeSeverities } from "../core/findings.ts";
import { columns, findingLines, style } from "../core/reporters/terminal.ts";
import { listed, plural } from "../core/wording.ts";
import type { Moved } from "./edit/move.ts";
import type { LintResult } from "./lint/lint.ts";
import type { Triage } from "./triage.ts";

// What the commands print for a person.

export function shapeLines({ orphans, hubs, dead_ends }: LintResult["graph"]): string[] {
  const groups = { Hubs: hubs, Orphans: orphans, "Dead ends": dead_ends };
  return Object.entries(groups).map(
    ([name, paths]) => `${name}: ${paths.length}${paths.length > 0 ? ` (${listed(paths, 5)})` : ""}`,
  );
}

export function lintLines(result: LintResult): string[] {
  const { pages, findings, skipped, fixed = [], rejected = [], report } = result;
  const empty = result.empty_sections.map(({ file, line, title }) => `${file}:${line} (${title})`);
  const byRule = tally(findings.map(({ rule }) => rule)).map(([rule, count]) => `${rule} ${count}`);
  return [
    style.bold(`${plural(pages, "page")}: ${describeSeverities(findings)}`),
    ...(byRule.length > 1 ? [style.dim(byRule.join(", "))] : []),
    ...findingLines(findings),
    ...[...groupBy(fixed, ({ rule }) => rule)].map(
      ([rule, group]) =>
        `Fixed ${rule}: ${listed(
          group.map(({ file }) => file),
          3,
        )}`,
    ),
    ...(empty.length > 0 ? [`${plural(empty.length, "empty section")}: ${listed(empty, 8)}`] : []),
    ...skipped.map(({ file, reason }) => style.yellow(`Not checked: ${file} ${reason}`)),
    ...rejected.map(({ index, reason }) => style.red(`Rejected findings[${index}]: ${reason}`)),
    ...(report ? [`Report: ${report}`] : []),
  ];
}

export function moveLines(verb: string, { from, to, rewritten, not_rewritten }: Moved): string[] {
  return [
    `${verb} ${from} → ${to}`,
    ...(rewritten.length > 0 ? [`Rewrote ${listed(rewritten, 10)}`] : []),
    ...(not_rewritten.length > 0
      ? [style.yellow(`Not edited, so their links may now be dead: ${listed(not_rewritten, 10)}`)]
      : []),
  ];
}

export function triageLines({ questions, actions }: Triage): string[] {
  const row = (item: Triage["questions" | "actions"][number], detail: string): string[] => [
    item.path,
    item.owner ?? "unassigned",
    detail,
    style.red(item.flags.join(", ")),
    item.title,
  ];
  const owners = tally(questions.map(({ owner }) => owner ?? "unassigned")).map(
    ([owner, count]) => `${owner} ${count}`,
  );
  return [
    style.bold(`${plural(questions.length, "open question")}${owners.length > 0 ? ` (${owners.join(", ")})` : ""}`),
    ...[...groupBy(questions, (question) => question.age_group)].flatMap(([group, members]) => [
      `${group}:`,
      ...columns(
        members.map((question) => row(question, question.age_days === null ? "" : plural(question.age_days, "day"))),
      ),
    ]),
    style.bold(plural(actions.length, "open owner action")),
    ...columns(actions.map((action) => row(action, action.due ? `due ${action.due}` : "unscheduled"))),
  ];
}
