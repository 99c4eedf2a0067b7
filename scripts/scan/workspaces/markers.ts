// The files that make a repository a workspace, and how each lists its members.

import picomatch from "picomatch";
import { splitLines } from "../../core/lines.ts";
import { foldersUpFrom, joinPath, parentOf } from "../../core/paths.ts";
import { asList, asRecord, asString, asStrings, dig, isRecord } from "../../core/values.ts";
import { isFixture } from "../file-kinds.ts";
import { isTestProject } from "../manifests/dotnet.ts";
import { goDirectives } from "../manifests/go.ts";
import { readManifest } from "../manifests/index.ts";
import { readXml, withoutComments } from "../manifests/jvm.ts";
import type { ProjectTree } from "../project-tree.ts";

export interface WorkspaceMarker {
  type: string;
  /** Tested against whole paths. */
  file: RegExp;
  /** The members' folders. Null where this file is no marker after all. */
  members(path: string, tree: ProjectTree): string[] | null;
}

const GRADLE_BUILDS = ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];
const ANY_MANIFEST = ["moon.yml", "package.json", "Cargo.toml", "go.mod", "pyproject.toml", "composer.json", "Gemfile"];

/** The folders that match the globs, less those that a `!` glob matches, and hold one of the manifests. */
function expand(globs: readonly string[], manifests: readonly string[], tree: ProjectTree): string[] {
  const matcher = (patterns: string[]): ((folder: string) => boolean) => {
    const tidy = patterns.map((pattern) => joinPath(pattern.replaceAll("\\", "/")) || ".");
    const matches = picomatch(tidy, { dot: true });
    return (folder) => (folder === "" ? tidy.includes(".") : matches(folder));
  };
  const isListed = matcher(globs.filter((glob) => !glob.startsWith("!")));
  const isRemoved = matcher(globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)));
  return tree
    .named(...manifests)
    .map(parentOf)
    .filter((folder) => isListed(folder) && !isRemoved(folder));
}

function npmGlobs(tree: ProjectTree): string[] | null {
  const { workspaces } = tree.data("package.json");
  const globs = Array.isArray(workspaces) ? workspaces : dig(workspaces, "packages");
  return globs ? asStrings(globs) : null;
}

const pnpmGlobs = (tree: ProjectTree): string[] => asStrings(tree.data("pnpm-workspace.yaml").packages);

const nodePackages = (globs: readonly string[], tree: ProjectTree): string[] => expand(globs, ["package.json"], tree);

/** The members that the package manager knows. */
export function nodeWorkspaceFolders(tree: ProjectTree): string[] {
  return [...nodePackages(npmGlobs(tree) ?? [], tree), ...nodePackages(pnpmGlobs(tree), tree)];
}

function cargoMembers(path: string, tree: ProjectTree): string[] | null {
  const data = tree.data(path);
  const members = asStrings(dig(data, "workspace", "members"));
  if (members.length === 0) return null;
  const excluded = asStrings(dig(data, "workspace", "exclude")).map((glob) => `!${glob}`);
  // A root that is a package is a member without being listed.
  return expand([...members, ...excluded, ...(data.package ? ["."] : [])], ["Cargo.toml"], tree);
}

function pythonMembers(path: string, tree: ProjectTree): string[] | null {
  const tools = asRecord(tree.data(path).tool);
  const hatchEnvs = Object.values(asRecord(dig(tools, "hatch", "envs")));
  const workspaces = [tools.uv, tools.rye, tools.hatch, ...hatchEnvs].map((tool) => dig(tool, "workspace"));
  const members = workspaces.flatMap((workspace) => asList(dig(workspace, "members")));
  if (members.length === 0) return null;
  const globs = members.flatMap((member) => asString(member) ?? asString(dig(member, "path")) ?? []);
  const excluded = workspaces.flatMap((workspace) => asStrings(dig(workspace, "exclude"))).map((glob) => `!${glob}`);
  return expand([...globs, ...excluded], ["pyproject.toml"], tree);
}

function gradleMembers(path: string, tree: ProjectTree): string[] | null {
  const script = withoutComments(tree.text(path));
  const moved = script.matchAll(
    /project\(\s*["']:?([^"']+)["']\s*\)\.projectDir\s*=[^"'\n]*["'](?:\$\{?\w+\}?\/)?([^"']+)/g,
  );
  const places = new Map([...moved].map(([, name, folder]) => [name, folder]));
  const folders = [...script.matchAll(/\binclude(Build)?[\s(]+((?:["'][^"'\n]+["'][\s,]*)+)/g)].flatMap(
    ([, isBuild, list]) =>
      [...(list ?? "").matchAll(/["']:?([^"']+)["']/g)].map(([, name = ""]) =>
        isBuild ? name : (places.get(name) ?? name.replaceAll(":", "/")),
      ),
  );
  return folders.length > 0 ? expand(folders, GRADLE_BUILDS, tree) : null;
}

function mavenMembers(path: string, tree: ProjectTree): string[] | null {
  const poms = new Set([path]);
  for (const pom of poms) {
    for (const module of asStrings(dig(readXml(pom, tree), "project", "modules", "module"))) {
      poms.add(joinPath(parentOf(pom), module, module.endsWith(".xml") ? "" : "pom.xml"));
    }
  }
  return poms.size > 1 ? [...poms].filter((pom) => pom !== path && tree.has(pom)).map(parentOf) : null;
}

function topmostBuildFolders(_path: string, tree: ProjectTree): string[] {
  const folders = new Set(tree.named("BUILD", "BUILD.bazel", "BUCK").map(parentOf).filter(Boolean));
  return [...folders].filter((folder) => !foldersUpFrom(parentOf(folder)).some((above) => folders.has(above)));
}

function solutionMembers(path: string, tree: ProjectTree): string[] {
  const listed = splitLines(tree.text(path).replace(/<!--[\s\S]*?-->/g, "")).flatMap((line) =>
    [...line.matchAll(/"([^"]+\.(?:cs|fs|vb)proj)"/g)].map(([, project = ""]) =>
      joinPath(project.replaceAll("\\", "/")),
    ),
  );
  return listed
    .filter((project) => tree.has(project) && !isTestProject(project, readManifest(project, tree)?.dependencies))
    .map(parentOf);
}

function moonMembers(path: string, tree: ProjectTree): string[] {
  const { projects } = tree.data(path);
  const { globs, sources, ...named } = asRecord(projects);
  const listed = isRecord(projects) ? [globs, Object.values(asRecord(sources)), Object.values(named)] : [projects];
  return expand(
    listed.flatMap(asStrings).map((glob) => glob.replace(/\/moon\.yml$/, "")),
    ANY_MANIFEST,
    tree,
  );
}

export const WORKSPACE_MARKERS: readonly WorkspaceMarker[] = [
  {
    type: "npm-workspaces",
    file: /^package\.json$/,
    members: (_path, tree) => {
      const globs = npmGlobs(tree);
      return globs && nodePackages(globs, tree);
    },
  },
  {
    type: "pnpm-workspaces",
    file: /^pnpm-workspace\.yaml$/,
    members: (_path, tree) => (pnpmGlobs(tree).length > 0 ? nodePackages(pnpmGlobs(tree), tree) : null),
  },
  {
    type: "lerna",
    file: /^lerna\.json$/,
    members: (path, tree) => {
      const { packages } = tree.data(path);
      const known = packages ? [] : nodeWorkspaceFolders(tree);
      return known.length > 0 ? known : nodePackages(asStrings(packages ?? "packages/*"), tree);
    },
  },
  {
    type: "nx",
    file: /^nx\.json$/,
    members: (_path, tree) =>
      tree
        .named("project.json")
        .filter((path) => !isFixture(path))
        .map(parentOf),
  },
  { type: "turborepo", file: /^turbo\.jsonc?$/, members: (_path, tree) => nodeWorkspaceFolders(tree) },
  {
    type: "rush",
    file: /^rush\.json$/,
    members: (path, tree) =>
      nodePackages(
        asList(tree.data(path).projects).flatMap((project) => asStrings(dig(project, "projectFolder"))),
        tree,
      ),
  },
  { type: "moonrepo", file: /^\.moon\/workspace\.yml$/, members: moonMembers },
  { type: "cargo-workspaces", file: /^Cargo\.toml$/, members: cargoMembers },
  {
    type: "go-workspaces",
    file: /^go\.work$/,
    members: (path, tree) =>
      expand(
        goDirectives(tree.text(path)).flatMap(({ verb, words }) => (verb === "use" ? words : [])),
        ["go.mod"],
        tree,
      ),
  },
  { type: "python-workspaces", file: /^pyproject\.toml$/, members: pythonMembers },
  { type: "gradle-multiproject", file: /^settings\.gradle(?:\.kts)?$/, members: gradleMembers },
  { type: "maven-multimodule", file: /^pom\.xml$/, members: mavenMembers },
  { type: "bazel", file: /^(?:WORKSPACE(?:\.bazel)?|MODULE\.bazel)$/, members: topmostBuildFolders },
  { type: "buck2", file: /^\.buckconfig$/, members: topmostBuildFolders },
  { type: "pants", file: /^pants\.toml$/, members: topmostBuildFolders },
  { type: "dotnet-solution", file: /^[^/]+\.slnx?$/, members: solutionMembers },
];
