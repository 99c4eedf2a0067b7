import { sum, tally } from "../../../core/collections.ts";
import { columns, style } from "../../../core/reporters/terminal.ts";
import { formatNumber, plural } from "../../../core/wording.ts";
import { mergeLines } from "../../hand-back.ts";
import { shortUrl } from "../../report/render.ts";
import { firstFew, noteLines } from "../../report/terminal.ts";
import type { PlanResult } from "../result.ts";
import { changeRows } from "./document.ts";

function planLines(result: PlanResult): string[] {
  const { recommendations, findings, origin } = result;
  const shown = (value: number | null): string => (value === null ? "unknown" : formatNumber(value));
  const rules = tally(findings.map(({ rule }) => rule)).map(([rule, count]) => `${formatNumber(count)} ${rule}`);
  return [
    ...columns(changeRows(result).map(([label, now, after]) => [label, `${shown(now)} → ${shown(after)}`])),
    ...(recommendations.length > 0 ? ["First links:"] : []),
    ...firstFew(
      recommendations,
      5,
      (link) =>
        `${shortUrl(link.source_url, origin)} → ${shortUrl(link.target_url, origin)} "${link.suggested_anchor}" ${style.dim(`(${link.anchor_source})`)}`,
    ),
    ...(rules.length > 0 ? [`Findings: ${rules.join(", ")}`] : []),
  ];
}

export function planSummary(result: PlanResult): string[] {
  const { pages, clusters, recommendations, hub_lists, origin, merge, notes, todo, reports } = result;
  const essential = recommendations.filter(({ priority }) => priority === 1).length;
  const listed = sum(hub_lists, ({ targets }) => targets.length);
  const lists = listed > 0 ? `, and ${plural(hub_lists.length, "list")} of ${plural(listed, "link")}` : "";
  return [
    `${style.bold(`${plural(pages.length, "page")} on ${origin}`)} in ${plural(clusters.length, "cluster")}: ${plural(recommendations.length, "new link")} (${formatNumber(essential)} of priority 1)${lists}`,
    ...(merge ? mergeLines(merge) : planLines(result)),
    ...noteLines(notes),
    ...todo.map((task) => `For a model: ${task}`),
    `Report: ${reports.markdown}, with report.html and CSV files beside it`,
  ];
}
