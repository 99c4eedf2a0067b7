import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Show the latest entries of the wiki's log",
  options: {
    tail: { type: "number", default: 20, minimum: 1, description: "How many" },
    event: { type: "string", value: "NAME", description: "Only entries of this event" },
  },
  examples: ["bearings wiki log --tail 5", "bearings wiki log --event read --tail 1"],
  async run({ options: { tail, event } }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { readLog } = await import("../../../wiki/log.ts");
    const entries = (await withWiki(readLog)).filter((entry) => !event || entry.event === event).slice(-tail);
    const lines = entries.flatMap(({ heading, body }) => (body ? [heading, body] : [heading]));
    return { result: { entries }, text: () => (lines.length > 0 ? lines : "No entries.") };
  },
});
