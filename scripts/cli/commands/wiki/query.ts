import { style } from "../../../core/reporters/terminal.ts";
import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Search the wiki",
  args: { "TEXT...": "Words or a question, in any language" },
  options: { limit: { type: "number", default: 8, minimum: 1, description: "The most pages to list" } },
  examples: ['bearings wiki query "how are refunds retried"'],
  async run({ args, options: { limit } }) {
    const { openWiki } = await import("../../../wiki/wiki.ts");
    const { searchWiki } = await import("../../../wiki/search/search.ts");
    const result = await searchWiki(openWiki(), args.join(" "), { limit });
    const lines = result.results.flatMap(({ path, title, type, updated, snippet, is_guide }) => [
      `${style.bold(path)}  ${title} ${style.dim([is_guide ? "guide" : type, updated].filter(Boolean).join(", "))}`.trimEnd(),
      ...(snippet ? [`  ${snippet}`] : []),
    ]);
    if (lines.length > 0 && result.results.every(({ is_guide }) => is_guide))
      lines.unshift("No page matches, apart from the wiki's own guides:");
    return { result, text: () => (lines.length > 0 ? lines : "No page matches.") };
  },
});
