import { audit } from "../../context/gaps/audit.ts";
import { gapFindings, readCoverage } from "../../context/gaps/gaps.ts";
import { coverageChart, describeCoverage, openQuestions, questionList } from "../../context/gaps/map.ts";
import { projectOf } from "../../context/project.ts";
import { numberFindings } from "../../core/findings.ts";
import { html } from "../../core/reporters/html.ts";
import { plural } from "../../core/wording.ts";
import type { ScannedContext, SurveySection } from "../section.ts";

export const gapsSection: SurveySection<ScannedContext> = {
  name: "gaps",
  title: "Context coverage",
  async run({ root, scan }) {
    if (!scan.files.some(({ role }) => role === "source"))
      return { status: "not-applicable", summary: "No source code" };
    const found = await audit(await projectOf(scan), readCoverage(root).old);
    const questions = openQuestions(found.coverage);
    return {
      status: "ran",
      summary: describeCoverage(found.coverage),
      findings: numberFindings("GAP", gapFindings(found)),
      nextSteps:
        questions.length > 0
          ? [{ command: "bearings gaps", reason: `Answer ${plural(questions.length, "question")} about the open gaps` }]
          : [],
      html: html`${coverageChart(found.coverage)}${questions.length > 0 && html`<h3>The first questions for the team</h3>${questionList(questions.slice(0, 3))}`}`,
    };
  },
};
