import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { addTo, compareText } from "../core/collections.ts";
import { hasMarkers, INSTRUCTION_FILE, OWN_DOCUMENT } from "../core/own-documents.ts";
import { isInside, joinPath, relativePath } from "../core/paths.ts";
import { asString } from "../core/values.ts";
import { CONFIG_FILE } from "../scan/config.ts";
import { isFixture } from "../scan/file-kinds.ts";
import type { Repository } from "./repository/repository.ts";

/** Their instructions are about some other project. */
const TEMPLATE_FOLDER =
  /(?:^|\/)(?:_*templates?_*(?:[-_][\w-]+)?|[\w-]+-templates?|skeletons?|boilerplates?|\{\{[^/]*\}\})\//i;
/** Often git-ignored, and loaded all the same. */
const PRIVATE_FILES = [
  "AGENTS.md",
  "AGENTS.override.md",
  "CLAUDE.md",
  "CLAUDE.local.md",
  "GEMINI.md",
  ".claude/CLAUDE.md",
  ".claude/AGENTS.md",
];
const PRIVATE_FOLDERS = [".claude/rules", ".claude/primitives", ".cursor/rules", ".agent/local"];

export interface Found {
  /** The real file: relative to the root, or absolute outside it. */
  path: string;
  /** Symbolic links to it. */
  aliases: string[];
}

function filesBelow(root: string, folder: string): string[] {
  try {
    const entries = readdirSync(join(root, folder), { withFileTypes: true });
    return entries.flatMap((entry) =>
      entry.isDirectory() ? filesBelow(root, joinPath(folder, entry.name)) : [joinPath(folder, entry.name)],
    );
  } catch {
    return [];
  }
}

/** The instruction files and our own documents, anywhere in the project. */
export function findDocuments({ root, tree }: Repository): Found[] {
  const candidates = new Set([
    ...tree.paths,
    ...PRIVATE_FILES,
    ...PRIVATE_FOLDERS.flatMap((folder) => filesBelow(root, folder)),
  ]);
  const isDocument = (path: string): boolean =>
    INSTRUCTION_FILE.test(path) ||
    OWN_DOCUMENT.test(path) ||
    (/^docs\/[^/]+\.md$/.test(path) && hasMarkers(tree.text(path)));
  const configured = asString(tree.data(CONFIG_FILE).agents_md_path);
  const paths = [...candidates].filter((path) => isDocument(path) && !isFixture(path) && !TEMPLATE_FOLDER.test(path));
  return byRealFile(root, [...paths, ...(configured ? [joinPath(configured)] : [])]);
}

/** Links to one file count once. What is no file, or leads out of the project, is left out. */
export function byRealFile(root: string, paths: readonly string[]): Found[] {
  const aliases = new Map<string, string[]>();
  for (const path of paths) {
    const real = realFile(join(root, path));
    // The knowledge document is the one link of ours that leaves the project.
    if (real && isInside(root, real)) addTo(aliases, relativePath(root, real), path);
    else if (real && OWN_DOCUMENT.test(path)) addTo(aliases, path, path);
  }
  return [...aliases]
    .map(([path, names]) => ({ path, aliases: names.filter((name) => name !== path) }))
    .sort((a, b) => compareText(a.path, b.path));
}

function realFile(path: string): string | null {
  try {
    return statSync(path).isFile() ? realpathSync(path) : null;
  } catch {
    return null;
  }
}
