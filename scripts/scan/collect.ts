// Reads every walked file, through the cache. Only what depends on one file alone is cached:
// a new file changes where old imports point, so resolving and ranking run every time.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../core/hash.ts";
import { startProgress } from "../core/progress.ts";
import { callsKey, type Entry, openFactCache } from "./fact-cache.ts";
import { isBinary, readFacts } from "./read-file.ts";
import { countTokens, countTokensOnce, type TokenEncoding } from "./tokens.ts";
import type { FileFacts, SkippedFile } from "./types.ts";
import { isRacy, type Walk, type WalkedFile } from "./walk.ts";

/** `off` neither reads nor writes the cache; `refresh` only writes it. */
export type CacheMode = "on" | "off" | "refresh";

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
  const { known, pieces, save } = openFactCache(root, encoding, mode === "on");
  const result: Collected = { files: [], skipped: [], cache: { hits: 0, misses: 0 } };
  const entries: Entry[] = [];
  const newCalls: string[] = [];
  let isChanged = false;

  if (known.size === 0) (await import("../core/optimiser.ts")).optimiseOnlyHotCode();
  const progress = startProgress("Scanning");
  for (const [index, file] of walked.files.entries()) {
    progress.update(index, walked.files.length);
    const old = known.get(file.path);
    let entry = old && isUntouched(old, file) ? old : undefined;
    if (!entry) {
      const bytes = tryRead(join(root, file.path));
      if (!bytes) {
        result.skipped.push({ path: file.path, reason: "unreadable" });
        continue;
      }
      entry = { ...file, sha: sha256(bytes), readAt: startedAt, facts: null };
      isChanged ||= old?.sha !== entry.sha;
      if (old?.sha === entry.sha) entry.facts = old.facts;
      else if (!isBinary(bytes)) {
        const isFirstEdit = known.size > 0 && result.cache.misses === 0;
        const { facts, calls } = await readFacts(file.path, bytes, (text) =>
          isFirstEdit ? countTokensOnce(text, encoding, pieces()) : countTokens(text, encoding),
        );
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

  if (mode !== "off" && isChanged) save(entries, newCalls);
  return result;
}

function isUntouched(old: Entry, now: WalkedFile): boolean {
  const isSame = old.size === now.size && old.mtimeMs === now.mtimeMs && old.ctimeMs === now.ctimeMs;
  return isSame && !isRacy(now, old.readAt);
}

function tryRead(path: string): Buffer | null {
  try {
    return readFileSync(path);
  } catch {
    return null;
  }
}
