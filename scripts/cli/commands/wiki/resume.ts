import { style } from "../../../core/reporters/terminal.ts";
import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Show where work stopped: the next-session note, the latest log entries and what is open",
  examples: ["bearings wiki resume"],
  async run() {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { resume } = await import("../../../wiki/resume.ts");
    const { triageLines } = await import("../../../wiki/summaries.ts");
    const result = await withWiki(resume);
    const text = (): string[] => [
      ...(result.note ? [style.bold(result.note.path), result.note.text.trimEnd()] : ["No next-session note."]),
      "",
      style.bold("Latest log entries"),
      ...result.log.map(({ heading }) => heading),
      "",
      ...triageLines(result),
    ];
    return { result, text };
  },
});
