import { PRIMITIVES } from "../../context/scaffold/names.ts";
import type { Fact } from "../../context/scaffold/remember.ts";
import { UserError } from "../../core/errors.ts";
import { targetFolder } from "../../core/paths.ts";
import { defineCommand } from "../command.ts";
import { CHECK, contextOutcome } from "../context-options.ts";

export default defineCommand({
  summary: "File one checked fact in a primitive under .claude/",
  args: { "[FACT]": "One sentence" },
  options: {
    in: { type: "string", choices: PRIMITIVES, default: "local-dev", description: "The primitive" },
    section: { type: "string", value: "TITLE", description: "The section, which is added if need be" },
    replaces: { type: "string", value: "TEXT", description: "A part of the line that the fact contradicts" },
    apply: { type: "string", value: "FILE", description: "The same as JSON, which needs no shell quoting" },
    root: { type: "string", value: "DIR", description: "The project (default: the working folder)" },
    ...CHECK,
  },
  failOn: "none",
  writesReports: true,
  examples: ['bearings remember "Staging is reset every night." --in local-dev --section Deployment'],
  async run({ args: [text], options, out }) {
    const root = targetFolder(options.root);
    if (!text?.trim() && !options.apply)
      throw new UserError("FACT is missing", { remedy: "Give a sentence, or --apply with a file" });
    const { readChecked } = await import("../../core/schemas.ts");
    const { openProject } = await import("../../context/project.ts");
    const { remember } = await import("../../context/scaffold/remember.ts");
    const given = { fact: text ?? "", primitive: options.in, section: options.section, replaces: options.replaces };
    const fact = options.apply ? readChecked<Fact>(options.apply, "remember-apply") : given;
    return contextOutcome(await remember(await openProject(root), fact, { check: options.check, out }), "remember");
  },
});
