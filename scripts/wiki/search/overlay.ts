import { appendFileSync, rmSync } from "node:fs";
import { unique } from "../../core/collections.ts";
import { tryReadText } from "../../core/text.ts";
import { isIndexOrLog, isPage } from "../layout.ts";
import { statePath, type Wiki, writableStatePath } from "../wiki.ts";

// The pages changed since the index was saved. A search reads these afresh, so a write costs one appended line.

const OVERLAY = "search-changed.txt";

export function changedPaths(wiki: Wiki): string[] {
  return unique((tryReadText(statePath(wiki, OVERLAY)) ?? "").split("\n")).filter(Boolean);
}

export function markChanged(wiki: Wiki, paths: readonly string[]): void {
  const pages = paths.filter((path) => isPage(path) && !isIndexOrLog(wiki.config, path));
  try {
    if (pages.length > 0) appendFileSync(writableStatePath(wiki, OVERLAY), `\n${pages.join("\n")}\n`);
  } catch {
    // The next refresh finds the change by the file's stamp.
  }
}

export function clearChanged(wiki: Wiki): void {
  rmSync(writableStatePath(wiki, OVERLAY), { force: true, recursive: true });
}
