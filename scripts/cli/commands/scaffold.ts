import { OPTIONAL_PRIMITIVES } from "../../context/scaffold/names.ts";
import { targetFolder } from "../../core/paths.ts";
import { truncate } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { APPLY, CHECK, choicesIn, contextOutcome } from "../context-options.ts";

const SHOWN_LINES = 12;

export default defineCommand({
  summary: "Create or review the context files under .claude/: stack, conventions, local development",
  args: TARGET_FOLDER,
  options: {
    with: { type: "string", value: "LIST", description: `Optional primitives: ${OPTIONAL_PRIMITIVES.join(",")}` },
    ...CHECK,
    ...APPLY,
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings scaffold --check", "bearings scaffold --with architecture"],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const wanted = choicesIn("--with", options.with, OPTIONAL_PRIMITIVES);
    const { openProject } = await import("../../context/project.ts");
    const { scaffold } = await import("../../context/scaffold/scaffold.ts");
    const result = await scaffold(await openProject(root), { ...options, with: wanted, out });
    const refreshed = result.refreshed.flatMap(({ removed, added }) => [
      ...removed.map((line) => `  was ${line}`),
      ...added.map((line) => `  now ${line}`),
    ]);
    const review =
      result.written && !options.apply && refreshed.length > 0
        ? ["Refreshed:", ...refreshed.slice(0, SHOWN_LINES).map((line) => truncate(line, 140))]
        : [];
    const questions =
      result.questions.length > 0
        ? ["There is no code yet. To decide:", ...result.questions.map((question) => `  ${question}`)]
        : [];
    return contextOutcome(result, "scaffold", [...review, ...questions]);
  },
});
