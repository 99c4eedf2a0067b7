// A result that depends on the whole project, kept until any of its files changes.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { readCache, readCacheBytes, writeCache } from "../core/cache.ts";
import { sha256 } from "../core/hash.ts";
import { isRacy, type Walk } from "./walk.ts";

export interface KeptResult {
  /** Null unless the same question was last asked of the same files. */
  bytes: Buffer | null;
  keep(...parts: (string | Buffer)[]): void;
}

/** Call it before the work, so that an edit during the work voids what is kept. */
export function keptResult(walk: Walk, name: string, question: unknown): KeptResult {
  const stampAt = (time: number): string => `${time} ${sha256(JSON.stringify([question, projectState(walk, time)]))}`;
  // The stamp also stands alone, so that a result which is out of date is never read.
  const old = readCache(walk.root, `${name}.stamp`);
  const stored = old && old === stampAt(Number.parseInt(old, 10)) ? readCacheBytes(walk.root, name) : null;
  if (old && stored?.toString("utf8", 0, old.length) === old) return { bytes: stored.subarray(old.length), keep() {} };

  const stamp = stampAt(Date.now());
  const keep = (...parts: (string | Buffer)[]): void => {
    const bytes = [stamp, ...parts].map((part) => (typeof part === "string" ? Buffer.from(part) : part));
    writeCache(walk.root, name, Buffer.concat(bytes));
    writeCache(walk.root, `${name}.stamp`, stamp);
  };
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
