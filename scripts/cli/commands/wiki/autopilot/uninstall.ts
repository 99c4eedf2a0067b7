import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Pause the autopilot and archive its state",
  options: { "keep-state": { type: "boolean", description: "Only pause it, and leave its folder in place" } },
  examples: ["bearings wiki autopilot uninstall"],
  async run({ options }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { uninstall } = await import("../../../../wiki/autopilot/manage.ts");
    const { uninstallLines } = await import("../../../../wiki/autopilot/summaries.ts");
    const result = await uninstall(openWiki(), options["keep-state"]);
    return { result, text: () => uninstallLines(result) };
  },
});
