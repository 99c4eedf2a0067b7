import { targetFolder } from "../../core/paths.ts";
import { columns } from "../../core/reporters/terminal.ts";
import { plural } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { APPLY, CHECK, contextOutcome, LINK } from "../context-options.ts";

export default defineCommand({
  summary: "Write a project profile: architecture, core abstractions and how it is used",
  args: TARGET_FOLDER,
  options: {
    output: { type: "string", value: "FILE", description: "Where it goes in the project (default: docs/<name>.md)" },
    online: { type: "boolean", description: "Look up stars through gh, and downloads through npm" },
    downloads: { type: "number", description: "Downloads a month, where you have looked them up" },
    ...CHECK,
    ...LINK,
    ...APPLY,
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings profile", "bearings profile --online --output docs/overview.md"],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const { openProject } = await import("../../context/project.ts");
    const { profile } = await import("../../context/profile/profile.ts");
    const result = await profile(await openProject(root), { ...options, out });
    const { gate, readers, mode } = result;
    const open = gate.questions.filter(({ answered }) => !answered).map(({ question }) => `Unanswered: ${question}`);
    const plan = [
      `Mode: ${mode}`,
      ...columns(
        readers.map(({ agent, packet, files, tokens }) => [
          agent,
          packet ?? "",
          `${plural(files, "file")}, ${plural(tokens, "token")}`,
        ]),
      ),
    ];
    const verdict = [
      `Quality gate: ${gate.passed ? "passed" : "not passed yet"}`,
      ...[...open, ...gate.faults.map(({ section, message }) => `${section}: ${message}`)].map((line) => `  ${line}`),
    ];
    return contextOutcome(result, "profile", result.written ? [...(options.apply ? [] : plan), ...verdict] : []);
  },
});
