import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Start an open question, an owner action or a page, and list it in the index",
  args: { KIND: "question, action, or one of the wiki's page types", TITLE: "Its title" },
  options: {
    summary: { type: "string", value: "TEXT", description: "One sentence, for the page's opening and its index entry" },
    related: {
      type: "string",
      value: "PATH",
      multiple: true,
      description: "A page or project file to link to; repeatable",
    },
    owner: { type: "string", value: "NAME", description: "Who answers for it (default: unassigned)" },
    slug: { type: "string", value: "NAME", description: "Its name (default: from the title)" },
    in: { type: "string", value: "FOLDER", description: "Its folder (default: that of its type)" },
    due: { type: "string", value: "YYYY-MM-DD", description: "When an action should be done" },
    severity: {
      type: "string",
      choices: ["low", "medium", "high", "critical"],
      description: "How much an action matters",
    },
  },
  examples: [
    'bearings wiki new question "Who retries failed refunds?" --related src/refunds.ts',
    'bearings wiki new concept "Backpressure" --summary "How a slow reader slows the writer."',
  ],
  async run({ args: [kind = "", title = ""], options }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { createPage } = await import("../../../wiki/edit/create.ts");
    const result = await withWiki((wiki) => createPage(wiki, { kind, title, ...options, folder: options.in }));
    return { result, text: () => `Created ${result.path}` };
  },
});
