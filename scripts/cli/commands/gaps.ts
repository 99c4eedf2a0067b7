import type { GapsHandBack } from "../../context/gaps/answers.ts";
import { UserError } from "../../core/errors.ts";
import { targetFolder } from "../../core/paths.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { CHECK, contextOutcome } from "../context-options.ts";

function readAnswer(given: string): { id: string; answer: string } {
  const [, id, answer] = /^(\w+)=\s*(\S.*)$/s.exec(given) ?? [];
  if (id && answer) return { id, answer };
  throw new UserError(`--answer cannot be "${given}"`, { remedy: 'Write it as "Q11=your answer"' });
}

export default defineCommand({
  summary: "Score what the team knows and no file says, and ask the questions that would close the gaps",
  args: TARGET_FOLDER,
  options: {
    answer: {
      type: "string",
      value: "ID=TEXT",
      multiple: true,
      description: "Answer a question; the answer goes into your instruction file",
    },
    coverage: { type: "boolean", description: "Show the recorded map, and measure nothing" },
    apply: { type: "string", value: "FILE", description: "Answers, sharper questions and corrected scores, as JSON" },
    ...CHECK,
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings gaps", 'bearings gaps --answer "Q61=Mock only the network."', "bearings gaps --coverage"],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const { gaps, storedCoverage } = await import("../../context/gaps/gaps.ts");
    const { coverageLines } = await import("../../context/gaps/map.ts");
    if (options.coverage) {
      const coverage = storedCoverage(root);
      return {
        result: { ...coverage, mode: "coverage-check", documents: [], todo: [], findings: [] },
        text: () => coverageLines(coverage),
      };
    }
    const { readChecked } = await import("../../core/schemas.ts");
    const { openProject } = await import("../../context/project.ts");
    const given = options.apply ? readChecked<GapsHandBack>(options.apply, "gaps-apply") : undefined;
    const handBack =
      options.answer.length > 0
        ? { ...given, answers: [...(given?.answers ?? []), ...options.answer.map(readAnswer)] }
        : given;
    const result = await gaps(await openProject(root), { check: options.check, handBack, out });
    // The map shows the gaps better than a list of findings would.
    const shown = await contextOutcome(
      { ...result, findings: result.findings.filter(({ rule }) => rule !== "context-gap") },
      "gaps",
    );
    const text = (): string[] => [
      ...(result.written ? [...coverageLines(result), ""] : []),
      ...[shown.text()].flat(),
      ...(result.report ? [`Report: ${result.report}`] : []),
    ];
    return { ...(await contextOutcome(result, "gaps")), text };
  },
});
