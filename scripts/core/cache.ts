import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "./hash.ts";
import { cacheFolder } from "./paths.ts";
import { buildId } from "./plugin.ts";
import { writeAtomic } from "./write.ts";

/** Where the user's cache keeps a file about the project at `root`. */
export function cachePath(root: string, name: string): string {
  return join(cacheFolder(), sha256(root).slice(0, 24), name);
}

const seal = (body: Uint8Array): string => sha256(buildId() + sha256(body));

/** What `writeCache` stored. Null if it is absent, damaged or from another build. */
export function readCacheBytes(root: string, name: string): Buffer | null {
  try {
    const bytes = readFileSync(cachePath(root, name));
    const split = bytes.indexOf("\n");
    const body = bytes.subarray(split + 1);
    return bytes.toString("utf8", 0, split) === seal(body) ? body : null;
  } catch {
    return null;
  }
}

export function readCache(root: string, name: string): string | null {
  return readCacheBytes(root, name)?.toString("utf8") ?? null;
}

export function writeCache(root: string, name: string, body: string | Buffer): void {
  try {
    const bytes = typeof body === "string" ? Buffer.from(body) : body;
    writeAtomic(cachePath(root, name), Buffer.concat([Buffer.from(`${seal(bytes)}\n`), bytes]));
  } catch {
    // A cache that cannot be written only means more work next time.
  }
}
