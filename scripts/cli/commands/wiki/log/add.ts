import { defineCommand } from "../../../command.ts";

export default defineCommand({
  summary: "Append an entry to the wiki's log",
  args: { EVENT: "One word, such as ingest or query", SUBJECT: "One line" },
  options: { body: { type: "string", value: "TEXT", description: "Details to put under the heading" } },
  examples: ['bearings wiki log add ingest "RFC 9110"'],
  async run({ args: [event = "", subject = ""], options: { body } }) {
    const { withWiki } = await import("../../../../wiki/with-wiki.ts");
    const { appendLog } = await import("../../../../wiki/log.ts");
    const entry = await withWiki((wiki) => appendLog(wiki, event, subject, body));
    return { result: { entry }, text: () => entry };
  },
});
