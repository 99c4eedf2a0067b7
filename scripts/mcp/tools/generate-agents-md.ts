import { resolve } from "node:path";
import { z } from "zod";
import { targetFolder } from "../../core/paths.ts";
import { defineTool } from "../tool.ts";

const SHOWN = 20;

export const generateAgentsMd = defineTool({
  name: "generate_agents_md",
  description:
    "Create or refresh the measured facts in a project's AGENTS.md, keeping the user's text. Says whether the prose needs a new look, and where the payload for that is.",
  input: {
    project_path: z.string().default(".").describe("The project's root folder"),
    force_full_scan: z.boolean().default(false).describe("Ignore the cache. Only when the user asks for it"),
    style: z
      .enum(["minimal", "standard", "full"])
      .optional()
      .describe("An update keeps its style; a new file is minimal"),
  },
  isReadOnly: false,
  async run({ project_path, force_full_scan, style }) {
    const root = targetFolder(project_path);
    const { openProject } = await import("../../context/project.ts");
    const { agentsMd } = await import("../../context/agents-md/agents-md.ts");
    const project = await openProject(root, force_full_scan ? "refresh" : "on");
    const result = await agentsMd(project, { style, isFresh: force_full_scan });
    const next = result.needs_model
      ? 'Read the payload and do its todo list. Write your prose as JSON, section title to Markdown, to .bearings/prose.json, then run "bearings agents-md --apply .bearings/prose.json". Do not edit AGENTS.md by hand.'
      : "The facts are current, and no change reaches the impact threshold. Ask the user whether to improve the prose anyway.";
    return {
      style: result.style,
      documents: result.documents.slice(0, SHOWN),
      total_documents: result.documents.length,
      needs_model: result.needs_model,
      impact_threshold: project.scan.config.impact_threshold,
      changes: result.changes.slice(0, SHOWN),
      total_changes: result.total_changes,
      cache: project.scan.cache,
      payload_path: result.payload && resolve(root, result.payload),
      next,
    };
  },
});
