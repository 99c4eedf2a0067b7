import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "List the wiki's open questions by age and owner, and its owner actions",
  examples: ["bearings wiki triage"],
  async run() {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { triage } = await import("../../../wiki/triage.ts");
    const { triageLines } = await import("../../../wiki/summaries.ts");
    const result = await withWiki(triage);
    return { result, text: () => triageLines(result) };
  },
});
