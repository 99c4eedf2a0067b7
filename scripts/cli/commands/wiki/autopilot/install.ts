import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Set up the autopilot, which drafts answers to open questions and owner actions",
  options: {
    "dry-run": { type: "boolean", description: "Say what would be created" },
    "with-cron": { type: "boolean", description: "Also print a schedule of weekday ticks" },
    "schedule-id": {
      type: "string",
      multiple: true,
      value: "ID",
      description: "Record a schedule, for uninstall to list",
    },
  },
  examples: ["bearings wiki autopilot install --with-cron"],
  async run({ options }) {
    const { openWiki } = await import("../../../../wiki/wiki.ts");
    const { install } = await import("../../../../wiki/autopilot/manage.ts");
    const { installLines } = await import("../../../../wiki/autopilot/summaries.ts");
    const result = install(openWiki(), {
      dryRun: options["dry-run"],
      withCron: options["with-cron"],
      newIds: options["schedule-id"],
    });
    return { result, text: () => installLines(result) };
  },
});
