// A result that depends on the whole project, kept until any of its files changes.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { readCacheBytes, writeCache } from "../core/cache.ts";
import { sha256 } from "../core/hash.ts";
import { isRacy, type Walk } from "./walk.ts";

export interface KeptResult {
  /** Null unless the same question was last asked of the same files. */
  bytes: Buffer | null;
  keep(...parts: (string | Buffer)[]): void;
}

/** Call it before the work, so that an edit during the work voids what is kept. */
export function keptResult(walk: Walk, name: string, question: unknown): KeptResult {
  const stored = readCacheBytes(walk.root, name) ?? Buffer.alloc(0);
  const split = stored.indexOf("\n");
  const stampAt = (time: number): string => `${time} ${sha256(JSON.stringify([question, projectState(walk, time)]))}`;
  const old = stored.toString("utf8", 0, split);
  if (old && old === stampAt(Number.parseInt(old, 10))) return { bytes: stored.subarray(split + 1), keep() {} };
  const stamp = stampAt(Date.now());
  const keep = (...parts: (string | Buffer)[]): void =>
    writeCache(walk.root, name, Buffer.concat([`${stamp}\n`, ...parts].map((part) => Buffer.from(part))));
  return { bytes: null, keep };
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
