import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Render the wiki's website without writing it, and report dead links",
  failOn: "high",
  examples: ["bearings wiki check"],
  async run() {
    const { openWiki } = await import("../../../wiki/wiki.ts");
    const { checkSite } = await import("../../../wiki/site/check.ts");
    const { checkLines } = await import("../../../wiki/site/summaries.ts");
    const result = await checkSite(openWiki());
    return { result, text: () => checkLines(result) };
  },
});
