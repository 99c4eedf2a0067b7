import { judge, takeInventory } from "../../ci-audit/audit.ts";
import { scoreChart } from "../../ci-audit/report/chart.ts";
import { describeFiles, ruleGroups } from "../../ci-audit/report/groups.ts";
import { scoresOf } from "../../ci-audit/score.ts";
import { describeSeverities } from "../../core/findings.ts";
import { html, htmlTable } from "../../core/reporters/html.ts";
import { severityBadge } from "../../core/reporters/html-page.ts";
import { plural } from "../../core/wording.ts";
import type { SurveySection } from "../section.ts";

export const ciAuditSection: SurveySection = {
  name: "ci-audit",
  title: "Pipelines",
  async run({ root, walk }) {
    const inventory = takeInventory(root, walk.paths);
    if (inventory.pipelines.length === 0)
      return { status: "not-applicable", summary: [...inventory.files.notes][0] ?? "No pipeline files" };
    const findings = judge(inventory).entries.map(({ finding }) => finding);
    const { score, verdict, category_scores } = scoresOf(findings, true);
    const files = [...inventory.platformOf].map(([{ path }, platform]) => ({ path, platform }));
    const rows = ruleGroups(findings).map(({ title, worst, findings: own }) => [
      severityBadge(worst.severity),
      html`${title} <code class="soft">${worst.rule}</code>`,
      own.length,
      new Set(own.map(({ file }) => file)).size,
    ]);
    const fixable = findings.filter((finding) => finding.fixable).length;
    const preview = {
      command: "bearings ci-audit --apply all --dry-run",
      reason: `Preview ${plural(fixable, "fix", "fixes")} to the pipelines`,
    };
    const report = { command: "bearings ci-audit", reason: "Write the pipeline report, with suggested fixes" };
    return {
      status: "ran",
      summary: `${verdict}, ${score} of 100: ${describeSeverities(findings)} in ${describeFiles(files)}`,
      findings,
      nextSteps: fixable > 0 ? [preview] : findings.length > 0 ? [report] : [],
      html: html`<h3>Scores by category</h3>${scoreChart(category_scores)}
${rows.length > 0 && html`<h3>By rule</h3>${htmlTable(["Worst", "Problem", "Findings", "Files"], rows)}`}
${[...inventory.files.notes].map((note) => html`<p class="soft">${inventory.masker.mask(note)}</p>`)}`,
    };
  },
};
