import { targetFolder } from "../../core/paths.ts";
import { columns } from "../../core/reporters/terminal.ts";
import { formatNumber } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { APPLY, CHECK, contextOutcome, LINK } from "../context-options.ts";

export default defineCommand({
  summary: "Keep PROJECT-GENOME.yaml: a map of modules and documents in under 5,000 tokens",
  args: TARGET_FOLDER,
  options: {
    ...CHECK,
    validate: { type: "boolean", description: "As --check, and exit 1 over the token budget too" },
    "review-docs": { type: "boolean", description: "List the documents that await your verdict" },
    ...LINK,
    apply: APPLY.apply,
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings genome", "bearings genome --review-docs", "bearings genome --validate"],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const { openProject } = await import("../../context/project.ts");
    const { genome } = await import("../../context/genome/genome.ts");
    const result = await genome(await openProject(root), { ...options, out });
    const pending = result.pending_review.map(
      ({ path, importance_score, suggested_category, recommended, ai_reasoning }) => [
        importance_score.toFixed(2),
        path,
        suggested_category + (recommended ? " (recommended)" : ""),
        ai_reasoning ?? "",
      ],
    );
    const size = `${formatNumber(result.tokens)} tokens. Documents that await review: ${pending.length}${options["review-docs"] ? "" : " (--review-docs lists them)"}.`;
    return contextOutcome(result, "genome", [size, ...(options["review-docs"] ? columns(pending) : [])]);
  },
});
