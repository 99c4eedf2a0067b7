import { DEPTH_NAMES, DIMENSIONS } from "../../context/knowledge/depths.ts";
import { targetFolder } from "../../core/paths.ts";
import { columns } from "../../core/reporters/terminal.ts";
import { plural } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { APPLY, CHECK, choicesIn, contextOutcome } from "../context-options.ts";

export default defineCommand({
  summary: "Keep a project's knowledge document in ~/.claude/knowledge, for subagents and other projects",
  args: TARGET_FOLDER,
  options: {
    project: { type: "string", value: "DIR", description: "The same as DIR" },
    name: { type: "string", description: "The document's name in the store (default: the manifest's)" },
    output: { type: "string", value: "FILE", description: "Keep it here, and not in the store" },
    update: { type: "boolean", description: "Ask for all its prose again, starting from what has changed" },
    depth: { type: "string", choices: DEPTH_NAMES, description: "At most 2,000, 4,000 (the default) or 6,000 words" },
    focus: { type: "string", value: "LIST", description: `Some of ${DIMENSIONS.join(",")}` },
    list: { type: "boolean", description: "List the store, and do nothing else" },
    ...CHECK,
    ...APPLY,
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings knowledge --depth quick --focus structure,domain", "bearings knowledge --list"],
  async run({ args, options, out }) {
    if (options.list) {
      const profiles = (await import("../../context/knowledge/store.ts")).listStore();
      const rows = profiles.map(({ name, generated = "", depth = "", source = "" }) => [
        name,
        generated,
        depth,
        source,
      ]);
      const text = (): string[] =>
        rows.length > 0 ? columns([["Name", "Generated", "Depth", "Source"], ...rows], "") : ["The store is empty."];
      return { result: { profiles, documents: [], todo: [], findings: [] }, text };
    }
    const root = targetFolder(options.project ?? args[0]);
    const focus = choicesIn("--focus", options.focus, DIMENSIONS);
    const { openProject } = await import("../../context/project.ts");
    const { knowledge } = await import("../../context/knowledge/knowledge.ts");
    const result = await knowledge(await openProject(root), { ...options, focus, out });
    const packets = columns(result.explorers.map(({ agent, packet }) => [agent, packet ?? ""]));
    const stored = [
      `Stored at ${result.stored_at}: ${plural(result.words, "word")}, ${result.depth} depth.`,
      ...(options.apply ? [] : packets),
    ];
    return contextOutcome(result, "knowledge", result.written && result.words > 0 ? stored : []);
  },
});
