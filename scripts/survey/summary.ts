import { describeSeverities } from "../core/findings.ts";
import { columns, findingLines, style } from "../core/reporters/terminal.ts";
import { oneLine, truncate } from "../core/wording.ts";
import { priorities } from "./priorities.ts";
import type { SectionReport, Survey } from "./survey.ts";

const SHOWN_PRIORITIES = 5;
const SHOWN_STEPS = 5;

function sectionRow({ title, status, summary }: SectionReport): string[] {
  if (status === "failed") return [title, style.red(`failed: ${summary}`)];
  return status === "ran" ? [title, summary] : [style.dim(title), style.dim(summary)];
}

/** One screen: what the project is, what to fix first, what to run next, and where the report is. */
export function summaryLines(
  { project, sections, findings, nextSteps }: Survey,
  report: string,
  elsewhere: string | null,
): string[] {
  const first = priorities(findings, SHOWN_PRIORITIES).flatMap(({ finding, others }) => {
    const [place, ...rest] = findingLines([finding]);
    return [`${place}${others > 0 ? style.dim(` and ${others} more under this rule`) : ""}`, ...rest];
  });
  const fresh = findings.filter(({ is_new }) => is_new);
  const hasBaseline = findings.some(({ is_new }) => is_new !== undefined);
  const total = `${describeSeverities(findings)}${hasBaseline ? `; new since the baseline: ${describeSeverities(fresh)}` : ""}`;
  const steps = columns(nextSteps.slice(0, SHOWN_STEPS).map(({ command, reason }) => [command, style.dim(reason)]));
  return [
    `${style.bold(project.name)}${project.description ? `: ${truncate(oneLine(project.description), 110)}` : ""}`,
    "",
    ...columns(sections.map(sectionRow)),
    "",
    first.length > 0 ? `${style.bold("Fix first")} (in all: ${total})` : `Nothing to fix (${total}).`,
    ...first,
    ...(steps.length > 0 ? ["", style.bold("Next") + (elsewhere ? `, in ${elsewhere}` : ""), ...steps] : []),
    "",
    `Report: ${report}`,
  ];
}
