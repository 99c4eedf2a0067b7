import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "End the tick: verify each draft, and file it in the inbox or in quarantine",
  args: { "[RUN]": "The tick's id (default: the one in flight)" },
  options: { force: { type: "boolean", description: "Do not wait for workers that have not reported" } },
  examples: ["bearings wiki autopilot integrate"],
  async run({ args: [run], options: { force } }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { finishTick } = await import("../../../../wiki/autopilot/tick.ts");
    const { integrateLines } = await import("../../../../wiki/autopilot/summaries.ts");
    const result = await finishTick(openWiki(), { run, force });
    return { result, text: () => integrateLines(result), failed: result.pending.length > 0 };
  },
});
