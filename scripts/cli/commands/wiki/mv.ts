import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Move or merge a wiki page, and rewrite every link to and from it",
  args: { FROM: "A page (by path or slug), file or folder", TO: "Its new path in the wiki" },
  options: { merge: { type: "boolean", description: "TO is a page: append FROM's text to it, and remove FROM" } },
  examples: ["bearings wiki mv topics/billing topics/payments", "bearings wiki mv refunds payments --merge"],
  async run({ args: [from = "", to = ""], options: { merge } }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { movePage } = await import("../../../wiki/edit/move.ts");
    const { mergePages } = await import("../../../wiki/edit/merge.ts");
    const { moveLines } = await import("../../../wiki/summaries.ts");
    const result = await withWiki((wiki) => (merge ? mergePages : movePage)(wiki, from, to));
    return { result, text: () => moveLines(merge ? "Merged" : "Moved", result) };
  },
});
