import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

// The hook router runs this on every write and prompt in every project, so it imports nothing of ours.

export const CONFIG_NAME = "memex.config.json";
export const DEFAULT_ROOT = ".memex";

export interface WikiPlace {
  project: string;
  /** Relative to the project. */
  configFile: string;
}

/** The nearest project at or above `start` that has a wiki. */
export function locateWiki(start: string): WikiPlace | null {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    // A config inside `.memex/` speaks for the folder above, where the next round finds it.
    const candidates = basename(folder) === DEFAULT_ROOT ? [] : [CONFIG_NAME, `${DEFAULT_ROOT}/${CONFIG_NAME}`];
    const configFile = candidates.find((candidate) => existsSync(join(folder, candidate)));
    if (configFile) return { project: folder, configFile };
    if (dirname(folder) === folder) return null;
  }
}
