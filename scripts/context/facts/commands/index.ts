// How a project is installed, tested and checked, in the words that its developers type.

import { groupBy, unique, uniqueBy } from "../../../core/collections.ts";
import { foldersUpFrom, isUnder, joinPath, nameOf, parentOf, pathFrom } from "../../../core/paths.ts";
import { code } from "../../../core/reporters/markdown.ts";
import { isExample } from "../../../scan/file-kinds.ts";
import type { Ecosystem, Manifest } from "../../../scan/manifests/manifest.ts";
import { packageManagerOf } from "../../../scan/manifests/package-manager.ts";
import { TASK_RUNNERS, taskFileIn } from "../../../scan/manifests/task-files.ts";
import { isMinorEcosystem, manifestsIn } from "../../../scan/project/facts.ts";
import type { Scan } from "../../../scan/scan.ts";
import {
  type Commands,
  commandsByName,
  PURPOSE_TITLES,
  PURPOSES,
  type Purpose,
  type Toolchain,
  usualName,
} from "./command.ts";
import { toolEvidence } from "./evidence.ts";
import { nodeCommands, realScripts } from "./node.ts";
import * as others from "./others.ts";
import { pythonCommands } from "./python.ts";

const TOOLCHAINS: Record<Ecosystem, (toolchain: Toolchain) => Commands> = {
  npm: nodeCommands,
  python: pythonCommands,
  go: others.goCommands,
  cargo: others.cargoCommands,
  maven: others.mavenCommands,
  gradle: others.gradleCommands,
  nuget: others.dotnetCommands,
  ruby: others.rubyCommands,
  composer: others.composerCommands,
};

const MOST_SUBPROJECTS = 3;
/** Of the source files. A smaller one is a helper, which few who work on the project ever install. */
const LEAST_SUBPROJECT_SHARE = 0.01;

export interface ProjectCommand {
  purpose: Purpose;
  /** As typed in the document's folder. */
  command: string;
  /** The tool itself, where the project also has a wrapper for it. */
  isPlain?: boolean;
}

function toolchainCommands(scan: Scan, folder: string, ecosystem: Ecosystem): Commands {
  const { tree, manifests } = scan.context;
  const kin = manifests.filter((manifest) => manifest.ecosystem === ecosystem);
  const inScope = (manifest: Manifest): boolean =>
    isUnder(manifest.folder, folder) || manifest.folder === joinPath(folder, "requirements");
  const dependencies = new Set(
    kin.filter(inScope).flatMap((manifest) => manifest.dependencies.map(({ name }) => name)),
  );
  return TOOLCHAINS[ecosystem]({
    folder,
    tree,
    manifests: kin.filter((manifest) => manifest.folder === folder),
    has: (...names) => names.some((name) => tree.has(joinPath(folder, name))),
    uses: (...names) => names.some((name) => dependencies.has(name)),
    inherits: (...names) => foldersUpFrom(folder).some((home) => names.some((name) => tree.has(joinPath(home, name)))),
    runs: (tool) => tool.test(toolEvidence(tree)),
  });
}

/** Makefile targets and `script/test`: a project that has them wants them used. */
function wrapperCommands({ context: { tree } }: Scan, folder: string): Commands {
  const scripts = tree.paths.filter((path) =>
    ["script", "scripts", "bin"].some((home) => parentOf(path) === joinPath(folder, home)),
  );
  const byName = new Map(scripts.map((path) => [nameOf(path).replace(/\.sh$/, ""), pathFrom(folder, path)]));
  const fromRunners = Object.entries(TASK_RUNNERS).map(([program, runner]) => {
    const file = taskFileIn(runner, folder, tree);
    return commandsByName(file ? runner.read(file, tree).names : [], (name) => `${program} ${name}`);
  });
  return Object.assign(
    commandsByName([...byName.keys()], (name) => byName.get(name) ?? name),
    ...fromRunners,
  );
}

const ALL_PACKAGES: Record<string, (script: string) => string> = {
  npm: (script) => `npm run ${script} --workspaces --if-present`,
  pnpm: (script) => `pnpm -r run ${script}`,
  bun: (script) => `bun run --filter '*' ${script}`,
};

/** Where a workspace's root has no script for a check, its packages' scripts run together. */
function workspaceCommands(scan: Scan): Commands {
  const { tree, manifests } = scan.context;
  const members = new Set(scan.monorepo().packages.map(({ path }) => path));
  const scripts = manifests
    .filter(({ ecosystem, folder }) => ecosystem === "npm" && members.has(folder))
    .flatMap((member) => realScripts(member.scripts));
  const inAll = ALL_PACKAGES[packageManagerOf("npm", "", tree).name];
  const entries = (["test", "lint", "typecheck"] as const).map((purpose) => {
    const name = usualName(
      purpose,
      scripts.map(([script]) => script),
    );
    return [purpose, name && inAll?.(name)];
  });
  return Object.fromEntries(entries);
}

function ecosystemsIn(scan: Scan, folder: string): Ecosystem[] {
  const own = manifestsIn(folder, scan.context.manifests, scan.project().languages).map(({ ecosystem }) => ecosystem);
  const hasSolution = folder === "" && scan.context.tree.matching(/^[^/]+\.slnx?$/).length > 0;
  const all = unique([...own, ...(hasSolution ? ["nuget" as const] : [])]);
  const isMinor = (ecosystem: Ecosystem): boolean =>
    folder === "" && isMinorEcosystem(ecosystem, scan.project().languages);
  // Beside another build, a lone requirements.txt serves the documentation or a script.
  const isForTools = (ecosystem: Ecosystem): boolean =>
    ecosystem === "python" && isMinor(ecosystem) && !all.every(isMinor) && !scan.context.tree.has("pyproject.toml");
  // A project with both Java builds gets one set of commands.
  return all
    .filter((ecosystem) => !isForTools(ecosystem) && (ecosystem !== "gradle" || !all.includes("maven")))
    .sort((a, b) => Number(isMinor(a)) - Number(isMinor(b)));
}

function ownCommands(scan: Scan, folder: string): ProjectCommand[] {
  const ecosystems = ecosystemsIn(scan, folder);
  const native = ecosystems.map((ecosystem) => toolchainCommands(scan, folder, ecosystem));
  const wrappers = wrapperCommands(scan, folder);
  const shared = folder === "" && ecosystems.includes("npm") ? workspaceCommands(scan) : {};
  return PURPOSES.flatMap((purpose) => {
    const found = [wrappers[purpose], ...native.map((commands) => commands[purpose])].filter(
      (command) => typeof command === "string",
    );
    const isCovered = native[ecosystems.indexOf("npm")]?.[purpose] || wrappers[purpose];
    return unique([...found, ...(isCovered ? [] : [shared[purpose] || []].flat())]).map((command) => ({
      purpose,
      command,
      isPlain: Boolean(wrappers[purpose]) && command !== wrappers[purpose],
    }));
  });
}

/** Projects side by side that no workspace joins, such as `backend/` and `frontend/`. The largest come first. */
function subprojects(scan: Scan): string[] {
  const atRoot = ecosystemsIn(scan, "");
  const isSeparate = ({ folder, ecosystem, path }: Manifest): boolean =>
    folder !== "" &&
    folder.split("/").length <= 2 &&
    !atRoot.includes(ecosystem) &&
    !isExample(path) &&
    !/^(?:\.|docs?\b|tests?\b|requirements$)/.test(folder);
  const size = (folder: string): number =>
    scan.files.filter(({ path, role }) => role === "source" && isUnder(folder, path)).length;
  const folders = [...groupBy(scan.context.manifests.filter(isSeparate), ({ folder }) => folder).keys()];
  const least = size("") * LEAST_SUBPROJECT_SHARE;
  const topmost = folders.filter((folder) => !folders.includes(parentOf(folder)) && size(folder) > least);
  return topmost.sort((a, b) => size(b) - size(a)).slice(0, MOST_SUBPROJECTS);
}

/** In the order of `PURPOSES`. A package's own commands leave out the install, which belongs to its workspace. */
export function commandsOf(scan: Scan, folder = ""): ProjectCommand[] {
  if (folder !== "") return ownCommands(scan, folder).filter(({ purpose }) => purpose !== "install");
  const nested = subprojects(scan).flatMap((home) =>
    uniqueBy(ownCommands(scan, home), ({ purpose }) => purpose).map(({ purpose, command }) => ({
      purpose,
      command: `cd ${/^[\w./-]+$/.test(home) ? home : JSON.stringify(home)} && ${command}`,
    })),
  );
  return [...ownCommands(scan, ""), ...nested].sort(
    (a, b) => PURPOSES.indexOf(a.purpose) - PURPOSES.indexOf(b.purpose),
  );
}

/** One line for each purpose that has a command, such as "Test: `npm test`". */
export function commandLines(commands: readonly ProjectCommand[], ...purposes: Purpose[]): string[] {
  return purposes.flatMap((purpose) => {
    const [plain, usual] = [true, false].map((isPlain) =>
      commands
        .filter((item) => item.purpose === purpose && Boolean(item.isPlain) === isPlain)
        .map(({ command }) => code(command))
        .join(", "),
    );
    return usual ? [`${PURPOSE_TITLES[purpose]}: ${usual}${plain ? ` (without the wrapper: ${plain})` : ""}`] : [];
  });
}
