import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Start a tick: choose the most pressing items, and write a task for each worker",
  options: { "dry-run": { type: "boolean", description: "Show the scores and change nothing" } },
  examples: ["bearings wiki autopilot tick --dry-run"],
  async run({ options }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { startTick } = await import("../../../../wiki/autopilot/tick.ts");
    const { tickLines } = await import("../../../../wiki/autopilot/summaries.ts");
    const sessionPid = Number(process.env.CLAUDE_PID) || undefined;
    const result = await startTick(openWiki(), { dryRun: options["dry-run"], sessionPid });
    return { result, text: () => tickLines(result) };
  },
});
