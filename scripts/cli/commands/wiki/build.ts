import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Write the wiki as a static website, whose search and graph need no server",
  options: {
    out: {
      type: "string",
      value: "DIR",
      description: "A new or empty folder, or an earlier export (default: docsite.exportPath, else dist/)",
    },
  },
  failOn: "none",
  examples: ["bearings wiki build --out public"],
  async run({ options: { out } }) {
    const { startProgress } = await import("../../../core/progress.ts");
    const { openWiki } = await import("../../../wiki/wiki.ts");
    const { exportSite } = await import("../../../wiki/site/export/export.ts");
    const { exportLines } = await import("../../../wiki/site/summaries.ts");
    const progress = startProgress("Writing pages");
    const result = await exportSite(openWiki(), out, progress.update).finally(progress.finish);
    return { result, text: () => exportLines(result) };
  },
});
