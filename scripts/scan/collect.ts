// Reads every walked file, through the cache. Only what depends on one file alone is cached:
// a new file changes where old imports point, so resolving and ranking run every time.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readCache, writeCache } from "../core/cache.ts";
import { sha256 } from "../core/hash.ts";
import { startProgress } from "../core/progress.ts";
import { isBinary, readFacts } from "./read-file.ts";
import type { TokenEncoding } from "./tokens.ts";
import type { FileFacts, SkippedFile } from "./types.ts";
import { isRacy, type Walk, type WalkedFile } from "./walk.ts";

/** `off` neither reads nor writes the cache; `refresh` only writes it. */
export type CacheMode = "on" | "off" | "refresh";

interface Entry extends WalkedFile {
  sha: string;
  /** Null for a binary file. */
  facts: FileFacts | null;
}

interface Stored {
  startedAt: number;
  entries: Entry[];
}

export interface ReadFile extends WalkedFile {
  sha: string;
  facts: FileFacts;
}

export interface Collected {
  files: ReadFile[];
  skipped: SkippedFile[];
  cache: { hits: number; misses: number };
}

export async function collect(walked: Walk, encoding: TokenEncoding, mode: CacheMode): Promise<Collected> {
  const { root } = walked;
  const startedAt = Date.now();
  const cacheName = `scan-${encoding}.json`;
  const stored: Stored = JSON.parse((mode === "on" && readCache(root, cacheName)) || '{"startedAt":0,"entries":[]}');
  const known = new Map(stored.entries.map((entry) => [entry.path, entry]));
  const result: Collected = { files: [], skipped: [], cache: { hits: 0, misses: 0 } };
  const entries: Entry[] = [];
  const newCalls: string[] = [];
  let isChanged = false;

  const progress = startProgress("Scanning");
  for (const [index, file] of walked.files.entries()) {
    progress.update(index, walked.files.length);
    const old = known.get(file.path);
    let entry = old && isUntouched(old, file, stored.startedAt) ? old : undefined;
    if (!entry) {
      const bytes = tryRead(join(root, file.path));
      if (!bytes) {
        result.skipped.push({ path: file.path, reason: "unreadable" });
        continue;
      }
      entry = { ...file, sha: sha256(bytes), facts: null };
      isChanged ||= old?.sha !== entry.sha;
      if (old?.sha === entry.sha) entry.facts = old.facts;
      else if (!isBinary(bytes)) {
        const { facts, calls } = await readFacts(file.path, bytes, encoding);
        // Through JSON, so that no string keeps its whole file alive, and cold equals warm.
        entry.facts = JSON.parse(JSON.stringify(facts));
        result.cache.misses++;
        if (mode !== "off") newCalls.push(`${callsKey(entry)}\t${JSON.stringify(calls)}`);
      }
    }
    entries.push(entry);
    if (entry.facts) result.files.push({ ...entry, facts: entry.facts });
    else result.skipped.push({ path: file.path, reason: "binary" });
  }
  progress.finish();
  result.cache.hits = result.files.length - result.cache.misses;

  if (mode !== "off" && (isChanged || entries.length !== known.size)) {
    writeCache(root, cacheName, JSON.stringify({ startedAt, entries }));
    const old = storedCalls(root);
    const kept = entries.flatMap((entry) => old.get(callsKey(entry)) ?? []);
    writeCache(root, CALLS_CACHE, [...new Set([...kept, ...newCalls])].join("\n"));
  }
  return result;
}

function isUntouched(old: Entry, now: WalkedFile, scannedAt: number): boolean {
  const isSame = old.size === now.size && old.mtimeMs === now.mtimeMs && old.ctimeMs === now.ctimeMs;
  return isSame && !isRacy(now, scannedAt);
}

function tryRead(path: string): Buffer | null {
  try {
    return readFileSync(path);
  } catch {
    return null;
  }
}

// Call sites outweigh all other facts and few commands want them, so they have a file of their own:
// one line a source file, which stays unparsed until it is asked for.
const CALLS_CACHE = "calls.txt";

export const callsKey = ({ path, sha }: { path: string; sha: string }): string => JSON.stringify(sha + path);

/** Each line, `key<TAB>JSON`, by its key. */
export function storedCalls(root: string): Map<string, string> {
  const lines = readCache(root, CALLS_CACHE)?.split("\n") ?? [];
  return new Map(lines.map((line) => [line.slice(0, line.indexOf("\t")), line]));
}
