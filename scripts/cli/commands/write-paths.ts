import { targetFolder } from "../../core/paths.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Map each endpoint and job to its guards and the tables it writes, and find the risks",
  args: TARGET_FOLDER,
  options: {
    database: {
      type: "string",
      value: "URL",
      description: "Take tables, policies and triggers from this postgres:// database",
    },
    merge: {
      type: "string",
      value: "FILE",
      multiple: true,
      description: "Check the model's traces, risks and reviews, and keep them",
    },
  },
  examples: [
    "bearings write-paths",
    "bearings write-paths services/api --fail-on critical",
    "bearings write-paths --format sarif",
  ],
  failOn: "none",
  writesReports: true,
  async run({ args, options, out }) {
    const { runWritePaths } = await import("../../write-paths/run.ts");
    const { summary } = await import("../../write-paths/report/summary.ts");
    const result = await runWritePaths(targetFolder(args[0]), { ...options, out });
    return { result, text: () => summary(result), failed: Boolean(result.merge?.rejected.length) };
  },
});
