import { DOC_TYPES } from "../../context/sections/standard.ts";
import { targetFolder } from "../../core/paths.ts";
import { columns } from "../../core/reporters/terminal.ts";
import { formatNumber, plural } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Count lines of code, and give the character limit for an AGENTS.md",
  args: TARGET_FOLDER,
  options: {
    "doc-type": { type: "string", choices: DOC_TYPES, default: "single_repo", description: "Whose sections to budget" },
  },
  examples: ["bearings loc_to_limit packages/api", "bearings loc_to_limit --doc-type monorepo_root"],
  async run({ args, options }) {
    const root = targetFolder(args[0]);
    const { scanProject } = await import("../../scan/scan.ts");
    const { budgetFor } = await import("../../context/sections/budget.ts");
    const budget = budgetFor((await scanProject(root)).files, options["doc-type"]);
    return {
      result: budget,
      text: () => [
        `${plural(budget.loc, "line")} of code (${budget.scale}): at most ${formatNumber(budget.character_limit)} characters.`,
        ...columns(Object.entries(budget.section_budgets).map(([title, limit]) => [title, formatNumber(limit)])),
      ],
    };
  },
});
