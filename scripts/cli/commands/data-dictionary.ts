import { targetFolder } from "../../core/paths.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Document the true schema, from migrations, dumps, ORMs, data files or a live database",
  args: { "[SOURCE...]": "Files, folders or a postgres:// URL (default: the project's own schema)" },
  options: {
    dialect: {
      type: "string",
      choices: ["postgres", "mysql", "sqlite"],
      description: "The SQL dialect, if the files do not show it",
    },
    emit: {
      type: "string",
      value: "LIST",
      multiple: true,
      description: "Also write json-schema, dbt or both, with commas between",
    },
    merge: {
      type: "string",
      value: "FILE",
      multiple: true,
      description: "Check the model's descriptions or described tables, and keep them",
    },
    check: { type: "boolean", description: "Write nothing, and exit 1 if the saved dictionary no longer matches" },
  },
  examples: [
    "bearings data-dictionary",
    "bearings data-dictionary db/migrations --emit json-schema,dbt",
    "bearings data-dictionary --out docs --check",
  ],
  failOn: "none",
  writesReports: true,
  async run({ args, options, out }) {
    const { runDictionary } = await import("../../data-dictionary/run.ts");
    const { summary } = await import("../../data-dictionary/report/summary.ts");
    const emit = options.emit.flatMap((list) => list.split(",")).map((name) => name.trim());
    const result = await runDictionary(targetFolder(), { ...options, sources: args, emit, out });
    return {
      result,
      text: () => summary(result),
      failed: result.check?.matches === false || Boolean(result.merge?.rejected.length),
    };
  },
});
