import { basename } from "node:path";
import { compareText, groupBy, unique } from "../../core/collections.ts";
import { joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { asString } from "../../core/values.ts";
import { isManifestPath, readManifest } from "../manifests/index.ts";
import type { ProjectTree } from "../project-tree.ts";
import { WORKSPACE_MARKERS } from "./markers.ts";

export interface WorkspacePackage {
  name: string;
  /** `.` for the root. */
  path: string;
}

export interface Monorepo {
  is_monorepo: boolean;
  markers: { marker: string; type: string }[];
  packages: WorkspacePackage[];
}

/** A monorepo has a marker and two or more packages. The packages of all its ecosystems count together. */
export function detectMonorepo(tree: ProjectTree): Monorepo {
  const nearRoot = tree.paths.filter((path) => !parentOf(path).includes("/"));
  const found = WORKSPACE_MARKERS.flatMap(({ type, file, members }) =>
    nearRoot.filter((path) => file.test(path)).map((marker) => ({ marker, type, folders: members(marker, tree) })),
  ).filter(({ folders }) => folders !== null);

  const folders = unique(found.flatMap((marker) => marker.folders ?? [])).sort(compareText);
  const files = groupBy(folders.length > 0 ? tree.paths : [], parentOf);
  const nameIn = (folder: string): string =>
    (files.get(folder) ?? [])
      .filter(isManifestPath)
      .map((path) => readManifest(path, tree)?.name)
      .find(Boolean) ??
    asString(tree.data(joinPath(folder, "project.json")).name) ??
    (nameOf(folder) || basename(tree.root));
  return {
    is_monorepo: folders.length >= 2,
    markers: found.map(({ marker, type }) => ({ marker, type })),
    packages: folders.map((folder) => ({ name: nameIn(folder), path: folder || "." })),
  };
}
