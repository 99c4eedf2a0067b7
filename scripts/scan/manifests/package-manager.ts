import { uniqueBy } from "../../core/collections.ts";
import { foldersUpFrom, joinPath } from "../../core/paths.ts";
import { asString, dig } from "../../core/values.ts";
import type { ProjectTree } from "../project-tree.ts";
import type { Ecosystem } from "./manifest.ts";

export interface PackageManager {
  name: string;
  /** The file that names it: `packageManager`, or a lock file. Null for the ecosystem's default, or where they conflict. */
  source: string | null;
}

const LOCK_FILES: Partial<Record<Ecosystem, [file: string, manager: string][]>> = {
  npm: [
    ["pnpm-lock.yaml", "pnpm"],
    ["yarn.lock", "yarn"],
    ["bun.lock", "bun"],
    ["bun.lockb", "bun"],
    ["package-lock.json", "npm"],
    ["npm-shrinkwrap.json", "npm"],
  ],
  python: [
    ["uv.lock", "uv"],
    ["poetry.lock", "poetry"],
    ["pdm.lock", "pdm"],
    ["Pipfile.lock", "pipenv"],
  ],
};

const DEFAULTS: Partial<Record<Ecosystem, string>> = { python: "pip", ruby: "bundler", nuget: "dotnet" };

/** The managers whose lock files lie in the folder itself. */
export function lockedManagers(ecosystem: Ecosystem, folder: string, tree: ProjectTree): PackageManager[] {
  const locks = (LOCK_FILES[ecosystem] ?? []).map(([file, name]) => ({ name, source: joinPath(folder, file) }));
  return uniqueBy(
    locks.filter(({ source }) => tree.has(source)),
    ({ name }) => name,
  );
}

/** The nearest word wins: `packageManager`, then a lock file, then a tool's own settings. */
export function packageManagerOf(ecosystem: Ecosystem, start: string, tree: ProjectTree): PackageManager {
  for (const folder of foldersUpFrom(start)) {
    const source = joinPath(folder, "package.json");
    if (ecosystem === "npm") {
      const data = tree.data(source);
      const declared = asString(data.packageManager ?? dig(data, "devEngines", "packageManager", "name"));
      const name = /^\^?(npm|pnpm|yarn|bun)\b/.exec(declared ?? "")?.[1];
      if (name) return { name, source };
    }
    const [first, rival] = lockedManagers(ecosystem, folder, tree);
    if (first) return rival ? { name: first.name, source: null } : first;
    const configured = configuredManager(ecosystem, folder, tree);
    if (configured) return { name: configured, source: null };
  }
  return { name: DEFAULTS[ecosystem] ?? ecosystem, source: null };
}

function configuredManager(ecosystem: Ecosystem, folder: string, tree: ProjectTree): string | undefined {
  if (ecosystem === "npm") return tree.has(joinPath(folder, "pnpm-workspace.yaml")) ? "pnpm" : undefined;
  if (ecosystem !== "python") return undefined;
  if (tree.has(joinPath(folder, "Pipfile"))) return "pipenv";
  const tools = tree.data(joinPath(folder, "pyproject.toml")).tool;
  return ["poetry", "uv"].find((tool) => dig(tools, tool));
}
