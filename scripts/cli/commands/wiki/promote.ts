import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Copy a working document into the wiki as an active page",
  args: { DOC: "A Markdown file in the project or the wiki", TYPE: "One of the wiki's page types" },
  options: {
    slug: { type: "string", value: "NAME", description: "The page's name (default: the document's)" },
    in: { type: "string", value: "FOLDER", description: "Its folder (default: that of its type)" },
  },
  examples: ["bearings wiki promote notes/retry-design.md decision"],
  async run({ args: [doc = "", type = ""], options }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { promote } = await import("../../../wiki/edit/promote.ts");
    const result = await withWiki((wiki) => promote(wiki, doc, type, { slug: options.slug, folder: options.in }));
    return { result, text: () => `Promoted ${result.source} → ${result.path}` };
  },
});
