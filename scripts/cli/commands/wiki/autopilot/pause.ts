import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Stop new ticks until the autopilot is resumed",
  args: { "[REASON...]": "Why" },
  options: { "rate-limited": { type: "boolean", description: "The reason is a usage limit" } },
  examples: ['bearings wiki autopilot pause "release week"'],
  async run({ args, options }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { pause } = await import("../../../../wiki/autopilot/manage.ts");
    const result = pause(openWiki(), args.join(" "), options["rate-limited"] ? "rate-limited" : "paused");
    return { result, text: () => `Paused (reason: ${result.reason}). Workers that have started will finish.` };
  },
});
