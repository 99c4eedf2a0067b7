import { UserError } from "../../core/errors.ts";
import { targetFolder } from "../../core/paths.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Audit CI/CD pipelines for security, reliability and deploy safety",
  args: TARGET_FOLDER,
  options: {
    only: { type: "string", value: "GLOB", multiple: true, description: "Report and fix these pipeline files only" },
    live: { type: "boolean", description: "Also read settings, runs and tags through gh and glab" },
    pins: { type: "string", value: "FILE", description: 'Commits to pin actions to: {"owner/repo@ref": "<sha>"}' },
    apply: { type: "string", value: "LIST", description: 'Fix these: rule ids, finding ids or "all", with commas' },
    "dry-run": { type: "boolean", description: "With --apply, show the diff and edit nothing" },
    packets: { type: "boolean", description: "Write a review packet for each file that no auditor has read" },
    merge: { type: "string", value: "FILE", description: "Check and add an auditor's findings, or a folder of them" },
    runtime: { type: "string", value: "WORKFLOW", description: "Start one run of this GitHub workflow, and time it" },
    ref: { type: "string", value: "REF", description: "With --runtime, the branch (default: the default branch)" },
    input: { type: "string", value: "NAME=VALUE", multiple: true, description: "With --runtime, a workflow input" },
    "i-really-mean-prod": { type: "boolean", description: "Let --runtime start a production or release workflow" },
  },
  examples: [
    "bearings ci-audit",
    "bearings ci-audit --format sarif --fail-on high",
    "bearings ci-audit --live --apply unpinned-action --dry-run",
    "bearings ci-audit --runtime test.yml --ref main",
  ],
  failOn: "none",
  writesReports: true,
  async run({ args, options, out }) {
    const { only, live, pins, apply, packets, merge, runtime, ref, input: inputs } = options;
    const [dryRun, allowsProduction] = [options["dry-run"], options["i-really-mean-prod"]];
    if (dryRun && (apply === undefined || runtime)) {
      throw new UserError("--dry-run goes with --apply only", {
        remedy: runtime ? "Leave --runtime out" : "Add --apply all",
      });
    }
    if (!runtime && (ref || inputs.length > 0 || allowsProduction)) {
      throw new UserError("--ref, --input and --i-really-mean-prod go with --runtime", {
        remedy: "Name the workflow with --runtime",
      });
    }
    const dispatch = runtime ? { workflow: runtime, ref, inputs, allowsProduction } : undefined;
    const { withoutOptimiser } = await import("../../core/optimiser.ts");
    const { runCiAudit } = await import("../../ci-audit/run.ts");
    const { summaryLines } = await import("../../ci-audit/report/summary.ts");
    const { ciSarif } = await import("../../ci-audit/report/sarif.ts");
    const result = await withoutOptimiser(() =>
      runCiAudit(targetFolder(args[0]), {
        only,
        live,
        pins,
        apply,
        dryRun,
        packets,
        merge,
        dispatch,
        out,
      }),
    );
    return {
      result,
      text: () => summaryLines(result),
      sarif: () => ciSarif(result.findings),
      failed: result.rejected.length > 0,
    };
  },
});
