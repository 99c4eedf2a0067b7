// What `scan-project` printed last. While no file changes, it is printed again: resolving, ranking
// and serialising take most of a warm scan.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { readCacheBytes, writeCache } from "../core/cache.ts";
import { sha256 } from "../core/hash.ts";
import { isRacy, type Walk } from "./walk.ts";

const CACHE_NAME = "report.txt";

export interface KeptReport {
  /** Null unless the same question was last asked of the same files. */
  bytes: Buffer | null;
  keep(text: string): void;
}

/** Call it before the scan reads anything, so that an edit during the scan voids what is kept. */
export function keptReport(walk: Walk, question: unknown): KeptReport {
  const stored = readCacheBytes(walk.root, CACHE_NAME) ?? Buffer.alloc(0);
  const split = stored.indexOf("\n");
  const stampAt = (time: number): string => `${time} ${sha256(JSON.stringify([question, projectState(walk, time)]))}`;
  const old = stored.toString("utf8", 0, split);
  if (old && old === stampAt(Number.parseInt(old, 10))) return { bytes: stored.subarray(split + 1), keep() {} };
  const stamp = stampAt(Date.now());
  return { bytes: null, keep: (text) => writeCache(walk.root, CACHE_NAME, `${stamp}\n${text}`) };
}

function projectState(walk: Walk, time: number): unknown {
  const attempt = <T>(read: () => T): T | null => {
    try {
      return read();
    } catch {
      return null;
    }
  };
  // These are not scanned, but may be read as a manifest or a configuration file.
  const readOnDemand = walk.skipped
    .filter(({ reason }) => ["lockfile", "generated", "too_large", "symlink"].includes(reason))
    .flatMap(({ path }) => {
      const stats = attempt(() => statSync(join(walk.root, path)));
      return stats?.isFile() ? { path, size: stats.size, mtimeMs: stats.mtimeMs, ctimeMs: stats.ctimeMs } : [];
    });
  const recent = walk.files
    .filter((file) => isRacy(file, time))
    .map(({ path }) => attempt(() => sha256(readFileSync(join(walk.root, path)))));
  return [walk, readOnDemand, recent];
}
