import { compareText } from "../../core/collections.ts";
import { isFixture } from "../file-kinds.ts";
import type { ProjectTree } from "../project-tree.ts";
import { cargoToml } from "./cargo.ts";
import { composerJson } from "./composer.ts";
import { dotnetProject } from "./dotnet.ts";
import { goMod } from "./go.ts";
import { gradleBuild, pom } from "./jvm.ts";
import { completeManifest, type Manifest, type ManifestReader } from "./manifest.ts";
import { packageJson } from "./npm.ts";
import { pipfile, pyproject, requirementsFile, setupConfig, setupScript } from "./python.ts";
import { gemfile, gemspec } from "./ruby.ts";

/** Where one folder holds several, the earlier names the project. */
const READERS: readonly ManifestReader[] = [
  packageJson,
  pyproject,
  cargoToml,
  goMod,
  composerJson,
  gemspec,
  pom,
  gradleBuild,
  dotnetProject,
  setupConfig,
  setupScript,
  gemfile,
  pipfile,
  requirementsFile,
];

export function isManifestPath(path: string): boolean {
  return READERS.some(({ files }) => files.test(path));
}

export function readManifest(path: string, tree: ProjectTree): Manifest | null {
  const reader = READERS.find(({ files }) => files.test(path));
  const fields = reader?.read(path, tree);
  return reader && fields ? completeManifest(path, reader.ecosystem, fields) : null;
}

/** Every manifest outside fixtures, by folder with the root first. */
export function readManifests(tree: ProjectTree): Manifest[] {
  return READERS.flatMap(({ files }) => tree.matching(files))
    .filter((path) => !isFixture(path))
    .flatMap((path) => readManifest(path, tree) ?? [])
    .sort((a, b) => compareText(a.folder, b.folder));
}
