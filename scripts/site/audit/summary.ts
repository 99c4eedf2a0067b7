import { describeSeverities } from "../../core/findings.ts";
import { columns, findingLines, style } from "../../core/reporters/terminal.ts";
import { plural } from "../../core/wording.ts";
import { mergeLines } from "../hand-back.ts";
import { percent } from "../report/document.ts";
import { shortUrl } from "../report/render.ts";
import { noteLines } from "../report/terminal.ts";
import type { AuditResult } from "./result.ts";
import { mixedSeverities } from "./severities.ts";

const RULES_SHOWN = 12;

function siteLines({ rules, pages, origin }: AuditResult): string[] {
  // A critical issue on one page has little impact in sum, and must still be seen.
  const shown = rules.filter(({ severity }, at) => at < RULES_SHOWN || severity === "critical" || severity === "high");
  if (shown.length === 0) return [];
  return [
    "Fix order:",
    ...columns(
      shown.map((rule) => [
        rule.rule,
        mixedSeverities(rule) ?? rule.severity,
        `${plural(rule.pages, "page")} (${percent(rule.share)})`,
        [rule.systemic ? "systemic" : "isolated", ...(rule.quick_win ? ["quick win"] : [])].join(", "),
      ]),
    ),
    ...(rules.length > shown.length ? [style.dim(`  and ${plural(rules.length - shown.length, "more rule")}`)] : []),
    `Worst pages: ${pages
      .slice(0, 3)
      .map(({ url, score }) => `${shortUrl(url, origin)} (${score})`)
      .join(", ")}`,
  ];
}

export function auditSummary(result: AuditResult): string[] {
  const { pages, findings, origin, merge, notes, todo, reports } = result;
  return [
    `${style.bold(`${plural(pages.length, "page")} on ${origin}`)}: ${describeSeverities(findings)}`,
    ...(merge ? mergeLines(merge) : pages.length === 1 ? findingLines(findings) : siteLines(result)),
    ...noteLines(notes),
    ...todo.map((task) => `For a model: ${task}`),
    `Report: ${reports.markdown}, with report.html and CSV files beside it`,
  ];
}
