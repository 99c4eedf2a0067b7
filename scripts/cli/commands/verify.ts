import { lazy } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { gitTopLevel } from "../../core/git.ts";
import { targetFolder } from "../../core/paths.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { jsonReport } from "../../core/reporters/json.ts";
import type { Regenerate } from "../../verify/computed-numbers.ts";
import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Find stale claims in agent instructions: paths, commands, links, versions",
  args: { "[FILE...]": "The documents to check (default: every instruction file in the project)" },
  options: {
    root: {
      type: "string",
      value: "DIR",
      description: "The project (default: the git top level, else the working folder)",
    },
    fix: { type: "boolean", description: "Apply renames that git recorded, and corrections of spelling" },
    skip: { type: "string", value: "RULE", multiple: true, description: "Leave a rule out; may be repeated" },
    out: { type: "string", value: "DIR", description: "Also save the result there, as verify.json" },
  },
  failOn: "medium",
  examples: ["bearings verify", "bearings verify README.md docs/setup.md --fail-on high", "bearings verify --fix"],
  async run({ args, options }) {
    const root = targetFolder(options.root ?? gitTopLevel(".") ?? ".");
    const { RULES } = await import("../../verify/rules/index.ts");
    const ruleIds = RULES.map(({ id }) => id);
    const strange = options.skip.find((id) => !ruleIds.includes(id));
    if (strange) throw new UserError(`there is no rule "${strange}"`, { remedy: `Choose from ${ruleIds.join(", ")}` });

    const { openRepository } = await import("../../verify/repository/repository.ts");
    const { verify } = await import("../../verify/verify.ts");
    const { verificationLines } = await import("../../verify/report.ts");
    // Only a project that holds documents of ours pays for loading their generators.
    const regenerator = lazy(async () => {
      const { openProject } = await import("../../context/project.ts");
      return (await import("../../context/regenerate.ts")).regenerator(() => openProject(root));
    });
    const repository = await openRepository(root);
    const regenerate: Regenerate = async (path, text) => (await regenerator())(path, text);
    const result = await verify(repository, { files: args, fix: options.fix, skipRules: options.skip, regenerate });
    const saved = options.out && new ReportFolder(root, options.out).write("verify.json", jsonReport(result));
    return { result, text: () => [...verificationLines(result), ...(saved ? [`Report: ${saved}`] : [])] };
  },
});
