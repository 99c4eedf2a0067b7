import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Check the wiki's pages, links, index and mapped code",
  args: { "[FOLDER]": "Report on this folder of the wiki only" },
  options: {
    fix: { type: "boolean", description: "Add missing index entries, and turn bare related paths into links" },
    merge: { type: "string", value: "FILE", description: "Check and include a model's findings" },
    save: { type: "boolean", description: "Save the report in the wiki, under .audits/" },
  },
  failOn: "high",
  examples: ["bearings wiki lint --fix", "bearings wiki lint wiki/concepts --fail-on medium"],
  async run({ args: [folder], options }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { lintWiki } = await import("../../../wiki/lint/lint.ts");
    const { lintLines } = await import("../../../wiki/summaries.ts");
    const result = await withWiki((wiki) => lintWiki(wiki, { folder, ...options }));
    return { result, text: () => lintLines(result), failed: Boolean(result.rejected?.length) };
  },
});
