import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Close an open question or owner action, and repair the links to and from it",
  args: { ITEM: "Its slug or path" },
  options: {
    note: { type: "string", value: "TEXT", description: "How it was settled" },
    by: { type: "string", value: "NAME", description: "Who settled it" },
    cancel: { type: "boolean", description: "It was dropped, not answered or done" },
  },
  examples: ['bearings wiki resolve who-retries-failed-refunds --note "The billing worker does."'],
  async run({ args: [item = ""], options }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { resolveItem } = await import("../../../wiki/edit/resolve.ts");
    const { moveLines } = await import("../../../wiki/summaries.ts");
    const result = await withWiki((wiki) => resolveItem(wiki, item, options));
    return { result, text: () => moveLines("Closed", result) };
  },
});
