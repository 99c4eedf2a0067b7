import { targetFolder } from "../../core/paths.ts";
import { columns } from "../../core/reporters/terminal.ts";
import { listed, plural } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Say whether a project is a monorepo, and list its packages",
  args: TARGET_FOLDER,
  examples: ["bearings detect_monorepo --format json"],
  async run({ args }) {
    const root = targetFolder(args[0]);
    const { configuredWalk } = await import("../../scan/config.ts");
    const { ProjectTree } = await import("../../scan/project-tree.ts");
    const { detectMonorepo } = await import("../../scan/workspaces/detect.ts");
    const { describeWarning } = await import("../../scan/report.ts");
    const [walked] = await configuredWalk(root);
    const tree = new ProjectTree(walked);
    const monorepo = detectMonorepo(tree);
    const markers = listed(monorepo.markers.map(({ marker, type }) => `${marker} (${type})`));
    const verdict = monorepo.is_monorepo ? "A monorepo" : "Not a monorepo";
    return {
      result: { ...monorepo, warnings: tree.warnings },
      text: () => [
        `${verdict}: ${markers ? `${plural(monorepo.packages.length, "package")}, by ${markers}` : "no workspace marker"}.`,
        ...columns(monorepo.packages.map(({ name, path }) => [path, name])),
        ...tree.warnings.map(describeWarning),
      ],
    };
  },
});
