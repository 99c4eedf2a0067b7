import { code } from "../../core/reporters/markdown.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import { isExample } from "../../scan/file-kinds.ts";
import type { Manifest } from "../../scan/manifests/manifest.ts";
import { packageManagerOf } from "../../scan/manifests/package-manager.ts";
import { TASK_RUNNERS, taskFileIn } from "../../scan/manifests/task-files.ts";
import { trueLines } from "../documents/true-facts.ts";
import { runScript } from "../facts/commands/node.ts";
import type { Project } from "../project.ts";

/** Every script and target: the root's with what they run, the packages' by name. */
export async function scriptLines({ scan, repository }: Project, document: string): Promise<string[]> {
  const { tree, manifests } = scan.context;
  const typed = ({ ecosystem, folder }: Manifest, name: string): string => {
    const quoted = /^[\w:.@/-]+$/.test(name) ? name : JSON.stringify(name);
    return ecosystem === "composer"
      ? `composer run ${quoted}`
      : runScript(packageManagerOf("npm", folder, tree).name, quoted);
  };
  const atRoot = manifests
    .filter(({ folder }) => folder === "")
    .flatMap((manifest) =>
      Object.entries(manifest.scripts).map(([name, body]) => {
        const bare = code(typed(manifest, name));
        return { bare, full: maskSecrets(`${bare}: ${code(truncate(maskSecrets(oneLine(body)), 140))}`) };
      }),
    );
  // A script may itself name a file that is gone. It is still listed, without its body.
  const holding = new Set(
    (await trueLines(atRoot.map(({ full }) => full).join("\n\n"), document, repository)).split("\n"),
  );
  const targets = Object.entries(TASK_RUNNERS).flatMap(([program, runner]) => {
    const file = taskFileIn(runner, "", tree);
    const names = [...new Set(file ? runner.read(file, tree).names : [])].filter((name) =>
      /^[a-z][\w:-]*$/i.test(name),
    );
    return names.length > 0
      ? [`In ${code(file ?? "")}: ${names.map((name) => code(`${program} ${name}`)).join(", ")}`]
      : [];
  });
  const inPackages = manifests
    .filter(({ folder, path, scripts }) => folder !== "" && !isExample(path) && Object.keys(scripts).length > 0)
    .map(({ path, scripts }) => `In ${code(path)}: ${Object.keys(scripts).map(code).join(", ")}`);
  return [...atRoot.map(({ bare, full }) => (holding.has(full) ? full : bare)), ...targets, ...inPackages];
}
