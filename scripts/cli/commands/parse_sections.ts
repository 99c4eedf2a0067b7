import { DOC_TYPES } from "../../context/sections/standard.ts";
import { FILE_LIMITS } from "../../core/limits/files.ts";
import { columns } from "../../core/reporters/terminal.ts";
import { readText } from "../../core/text.ts";
import { plural } from "../../core/wording.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "List the sections of an AGENTS.md, and say which are standard",
  args: { FILE: "A Markdown file" },
  options: {
    "doc-type": {
      type: "string",
      choices: DOC_TYPES,
      default: "single_repo",
      description: "Whose sections are standard",
    },
  },
  examples: ["bearings parse_sections AGENTS.md --format json"],
  async run({ args: [file = ""], options }) {
    const { parseSections } = await import("../../context/sections/parse.ts");
    const result = parseSections(readText(file, { maxBytes: FILE_LIMITS.markdownBytes }), options["doc-type"]);
    const rows = result.sections.map(({ title, start_line, end_line, is_standard }) => [
      `${start_line}-${end_line}`,
      is_standard ? "standard" : "custom",
      title,
    ]);
    return {
      result,
      text: () => [
        `${file}: ${plural(rows.length, "section")}`,
        ...columns([...rows, ...result.missing_standard.map((title) => ["", "missing", title])]),
      ],
    };
  },
});
