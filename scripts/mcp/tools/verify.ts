import { resolve } from "node:path";
import { z } from "zod";
import { targetFolder } from "../../core/paths.ts";
import { defineTool } from "../tool.ts";

const SHOWN = 50;

export const verifyTool = defineTool({
  name: "verify",
  description:
    "Find stale claims (paths, commands, links, symbols, versions) in a project's agent instructions or other Markdown files.",
  input: {
    project_path: z.string().default(".").describe("The project's root folder"),
    files: z
      .array(z.string())
      .default([])
      .describe("Documents to check, from the root. Default: every instruction file"),
  },
  isReadOnly: true,
  async run({ project_path, files }) {
    const root = targetFolder(project_path);
    const { openRepository } = await import("../../verify/repository/repository.ts");
    const { verify } = await import("../../verify/verify.ts");
    const { summary, findings, warnings } = await verify(await openRepository(root), {
      files: files.map((file) => resolve(root, file)),
    });
    return { summary, findings: findings.slice(0, SHOWN), warnings };
  },
});
