import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Show the ticks, workers, inbox, quarantine and budget of the autopilot",
  options: { verbose: { type: "boolean", description: "Add success rates, backoff and recent history" } },
  examples: ["bearings wiki autopilot status --verbose"],
  async run({ options }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { autopilotStatus } = await import("../../../../wiki/autopilot/status.ts");
    const { statusLines } = await import("../../../../wiki/autopilot/summaries.ts");
    const result = await autopilotStatus(openWiki(), options.verbose);
    return { result, text: () => statusLines(result) };
  },
});
