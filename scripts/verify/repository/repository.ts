import { lazy } from "../../core/collections.ts";
import { readManifests } from "../../scan/manifests/index.ts";
import type { Manifest } from "../../scan/manifests/manifest.ts";
import { ProjectTree } from "../../scan/project-tree.ts";
import type { Scan } from "../../scan/scan.ts";
import { type Walk, walk } from "../../scan/walk.ts";
import { detectMonorepo } from "../../scan/workspaces/detect.ts";
import { Files } from "./files.ts";
import { History } from "./history.ts";
import { WordSearch } from "./words.ts";

/** What claims are checked against. Most documents need only the walk, so the rest is read on first use. */
export interface Repository {
  root: string;
  walk: Walk;
  tree: ProjectTree;
  files: Files;
  history: History;
  manifests(): readonly Manifest[];
  packageFolders(): string[];
  words: WordSearch;
}

/** Pass the scan where there is one already. */
export async function openRepository(root: string, scan?: Scan): Promise<Repository> {
  // What the user leaves out of a scan still exists, and documents may speak of it.
  const isWhole = scan?.isWhole;
  const walked = isWhole ? scan.walk : await walk(root);
  const tree = isWhole ? scan.context.tree : new ProjectTree(walked);
  return {
    root,
    walk: walked,
    tree,
    files: new Files(walked),
    history: new History(root),
    manifests: lazy(() => (isWhole ? scan.context.manifests : readManifests(tree))),
    packageFolders: lazy(() => detectMonorepo(tree).packages.map(({ path }) => (path === "." ? "" : path))),
    words: new WordSearch(walked, scan?.files.flatMap(({ env_reads }) => env_reads.map(({ name }) => name)) ?? []),
  };
}
