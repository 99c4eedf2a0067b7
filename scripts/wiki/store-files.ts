import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { isInside } from "../core/paths.ts";
import type { Wiki } from "./wiki.ts";

// For the folders that programs fill, such as `.comments` and `.inbox`.

/** The absolute path of something in the wiki's stores, unless it is missing or a link leads out. */
export function storedAt(wiki: Wiki, path: string): string | null {
  const absolute = join(wiki.root, path);
  return existsSync(absolute) && isInside(wiki.root, realpathSync.native(absolute)) ? absolute : null;
}

export function namesIn(wiki: Wiki, folder: string): string[] {
  try {
    const absolute = storedAt(wiki, folder);
    return absolute ? readdirSync(absolute).sort() : [];
  } catch {
    return [];
  }
}

/** Appends whole lines, on a line of their own even after a torn one. */
export function appendLines(file: string, lines: string): void {
  mkdirSync(dirname(file), { recursive: true });
  const last = existsSync(file) ? readFileSync(file).at(-1) : undefined;
  appendFileSync(file, last === undefined || last === 0x0a ? lines : `\n${lines}`);
}
