import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Let ticks run again after a pause or a usage limit",
  examples: ["bearings wiki autopilot resume"],
  async run() {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { resume } = await import("../../../../wiki/autopilot/manage.ts");
    const result = resume(openWiki());
    return { result, text: () => (result.cleared.length > 0 ? "Resumed." : "The autopilot was not paused.") };
  },
});
