import { DOC_TYPES } from "../../context/sections/standard.ts";
import { targetFolder } from "../../core/paths.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { APPLY, CHECK, contextOutcome, LINK } from "../context-options.ts";

export default defineCommand({
  summary: "Write or update AGENTS.md from measured facts, keeping your own text",
  args: TARGET_FOLDER,
  options: {
    style: {
      type: "string",
      choices: ["minimal", "standard", "full"],
      description: "An update keeps its style; a new file is minimal",
    },
    mode: { type: "string", choices: ["all", "root"], default: "all", description: "Which files a monorepo gets" },
    package: { type: "string", value: "PATH", description: "Only this package's file" },
    "doc-type": {
      type: "string",
      choices: DOC_TYPES,
      description: "Change the root's sections, in the standard style",
    },
    ...CHECK,
    ...LINK,
    ...APPLY,
  },
  failOn: "none",
  writesReports: true,
  examples: [
    "bearings agents-md --link",
    "bearings agents-md --style full --check",
    "bearings agents-md --apply .bearings/prose.json",
  ],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const { openProject } = await import("../../context/project.ts");
    const { agentsMd } = await import("../../context/agents-md/agents-md.ts");
    const result = await agentsMd(await openProject(root), { ...options, docType: options["doc-type"], out });
    return contextOutcome(result, "agents-md", result.payload ? [`Payload: ${result.payload}`] : []);
  },
});
