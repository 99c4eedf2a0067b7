import { relative, resolve } from "node:path";
import { isInside, targetFolder } from "../../core/paths.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { jsonReport } from "../../core/reporters/json.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Scan a repository, run every check that applies, and write one report",
  args: TARGET_FOLDER,
  options: {
    baseline: {
      type: "string",
      value: "FILE",
      description: "An earlier survey's JSON: --fail-on then counts only new findings",
    },
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings survey", "bearings survey ../app --fail-on high --baseline survey-baseline.json"],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const { markNew, readBaseline } = await import("../../survey/baseline.ts");
    const baseline = options.baseline === undefined ? null : readBaseline(options.baseline);
    const { scanProject } = await import("../../scan/scan.ts");
    const { survey } = await import("../../survey/survey.ts");
    const { surveyPage } = await import("../../survey/page/page.ts");
    const { summaryLines } = await import("../../survey/summary.ts");

    const found = await survey(await scanProject(root));
    if (baseline) found.findings = markNew(found.findings, baseline);
    const reports = new ReportFolder(root, out);
    const result = {
      project: found.project,
      sections: found.sections.map(({ name, status, summary }) => ({ name, status, summary })),
      findings: found.findings,
      next_steps: found.nextSteps.map(({ command }) => command),
      report: reports.write("survey.html", surveyPage(found)),
    };
    reports.write("survey.json", jsonReport(result));

    const page = resolve(root, result.report);
    const isHere = root === targetFolder(".");
    const lines = summaryLines(
      found,
      isInside(".", page) ? relative(".", page) : page,
      isHere ? null : (args[0] ?? null),
    );
    return { result, text: () => lines, gated: found.findings.filter(({ is_new }) => is_new !== false) };
  },
});
