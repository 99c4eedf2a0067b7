// Traps that the code does not show until someone has stepped in one.

import { groupBy, unique } from "../../core/collections.ts";
import { extensionOf, isUnder, joinPath, parentOf, pathFrom } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { listed } from "../../core/wording.ts";
import { envTemplateNames, isAmbientVariable, variablesRead } from "../../scan/env.ts";
import { isEnvTemplate, isFixture, isMinified, isSideCode } from "../../scan/file-kinds.ts";
import { lockedManagers, packageManagerOf } from "../../scan/manifests/package-manager.ts";
import { TASK_RUNNERS, taskFileIn } from "../../scan/manifests/task-files.ts";
import type { Scan } from "../../scan/scan.ts";
import { staleClaims } from "../../verify/check.ts";
import type { Project } from "../project.ts";
import { runScript } from "./commands/node.ts";

const GENERATOR = /^(?:gen|generate|codegen|gen:types|generate:types|proto|protos|sqlc)$/;
/** Below the top, `archive/` is more often a feature than an attic. */
const RETIRED_FOLDER = /^(?:archive|(?:.*?\/)??_*(?:deprecated|legacy|old|obsolete|archived|_archive)_*)\//i;

/** Paths are from `folder`. `owns` says which files the document speaks for. */
export async function landmines(project: Project, folder: string, owns: (path: string) => boolean): Promise<string[]> {
  const { scan } = project;
  const shown = (path: string): string => code(pathFrom(folder, path) + (path.endsWith("/") ? "/" : ""));
  return [
    ...(folder === "" ? await installTraps(project) : []),
    ...generatedFiles(scan, folder, owns, shown),
    ...unlistedVariables(scan, owns, shown),
    ...[...retiredFolders(scan)]
      .filter(([home]) => owns(`${home}/`))
      .slice(0, 3)
      .map(
        ([home, importer]) =>
          `${shown(`${home}/`)} looks retired, but ${shown(importer)} still imports from it: do not delete it.`,
      ),
  ];
}

async function installTraps({ scan, repository }: Project): Promise<string[]> {
  const { tree } = scan.context;
  const [readme] = tree.matching(/^readme\.md$/i);
  const [conflict] = readme
    ? await staleClaims(repository, readme, tree.text(readme), { rules: ["package-manager"] })
    : [];
  const manager = packageManagerOf("npm", "", tree);
  const strays = lockedManagers("npm", "", tree).filter(({ name }) => name !== manager.name);
  return [
    conflict &&
      `Install with ${conflict.suggestion}. Do not follow ${code(conflict.file)} where it says ${code(conflict.evidence.replaceAll("`", ""))}.`,
    manager.source &&
      strays.length > 0 &&
      `${listed(strays.map(({ source }) => code(source ?? "")))} is a leftover: only ${manager.name} installs this project.`,
    tree.has(".gitmodules") && "Some folders are git submodules, and stay empty until `git submodule update --init`.",
  ].filter((line) => typeof line === "string");
}

function generatedFiles(
  scan: Scan,
  folder: string,
  owns: (path: string) => boolean,
  shown: (path: string) => string,
): string[] {
  const marked = scan.skipped.filter(({ path, reason }) => reason === "generated" && !isMinified(path));
  const paths = [...scan.files.filter(({ role }) => role === "generated"), ...marked]
    .map(({ path }) => path)
    .filter(
      (path) =>
        owns(path) &&
        !isFixture(path) &&
        !isSideCode(path.slice(folder.length)) &&
        !/(?:^|\/)\.(?:yarn|github)\/|\.(?:txt|ya?ml)$/.test(path),
    );
  if (paths.length === 0) return [];

  const generated = new Set(paths);
  const siblings = groupBy(scan.context.tree.paths, parentOf);
  const places = [...groupBy(paths, parentOf)].flatMap(([home, group]) => {
    const others = (siblings.get(home) ?? []).filter((path) => !generated.has(path));
    if (group.length > 1 && others.length === 0 && home !== folder) return [`${home}/`];
    const suffixes = unique(group.map((path) => /[._][^._/]+\.\w+$/.exec(path)?.[0] ?? extensionOf(path)));
    const [suffix = ""] = suffixes;
    const isPattern =
      group.length > 2 && suffixes.length === 1 && suffix !== "" && !others.some((path) => path.endsWith(suffix));
    return isPattern ? [joinPath(home, `*${suffix}`)] : group;
  });
  const command = generatorCommand(scan, folder);
  return [
    `Generated, so do not edit by hand: ${listed(places.map(shown), 5)}.${command ? ` See ${code(command)}.` : ""}`,
  ];
}

function generatorCommand({ context: { tree, manifests } }: Scan, folder: string): string | undefined {
  const scripts =
    manifests.find((manifest) => manifest.folder === folder && manifest.ecosystem === "npm")?.scripts ?? {};
  const script = Object.keys(scripts).find((name) => GENERATOR.test(name));
  if (script) return runScript(packageManagerOf("npm", folder, tree).name, script);
  return Object.entries(TASK_RUNNERS).flatMap(([program, runner]) => {
    const file = taskFileIn(runner, folder, tree);
    return (file ? runner.read(file, tree).names : [])
      .filter((name) => GENERATOR.test(name))
      .map((name) => `${program} ${name}`);
  })[0];
}

function unlistedVariables(scan: Scan, owns: (path: string) => boolean, shown: (path: string) => string): string[] {
  const { tree } = scan.context;
  const listedNames = envTemplateNames(tree);
  const templates = tree.paths.filter(
    (path) => isEnvTemplate(path) && owns(path) && !isFixture(path) && !isSideCode(path),
  );
  const [template] = templates.sort((a, b) => a.length - b.length);
  if (!template) return [];
  const missing = variablesRead(
    scan.files.filter(
      ({ path }) => owns(path) && isUnder(parentOf(template), path) && !/(?:^|\/)(?:scripts?|\.\w+)\//.test(path),
    ),
  )
    .map(({ name }) => name)
    .filter((name) => !listedNames.has(name) && !isAmbientVariable(name));
  return missing.length > 0
    ? [`The code reads variables that ${shown(template)} does not list: ${listed(missing.map(code), 8)}.`]
    : [];
}

/** Folders named as retired that live code still imports from, each with one importer. */
export function retiredFolders(scan: Scan): Map<string, string> {
  const importers = new Map<string, string>();
  for (const { path, imports } of scan.files.filter(({ role }) => role === "source")) {
    for (const target of imports.flatMap(({ targets }) => targets)) {
      const home = RETIRED_FOLDER.exec(target)?.[0].slice(0, -1);
      if (home && !isUnder(home, path) && !importers.has(home)) importers.set(home, path);
    }
  }
  return importers;
}
