import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Hand over the report of a worker whose end no hook saw",
  args: { WORKER: "Its id", FILE: "Its last message" },
  options: { worktree: { type: "string", value: "DIR", description: "Its worktree, to copy its files from" } },
  examples: ["bearings wiki autopilot gather w-1a2b3c4d .bearings/report.md"],
  async run({ args: [worker = "", file = ""], options }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { gatherReport } = await import("../../../../wiki/autopilot/tick.ts");
    const result = gatherReport(openWiki(), worker, file, options.worktree);
    return { result, text: () => `${worker}: ${result.status}` };
  },
});
