// Each file's facts, in two layers, so that one edit rewrites a small file and not all of them.
// An entry says itself whether it still holds, so a layer that is lost or out of date costs only time.

import { readCache, writeCache } from "../core/cache.ts";
import { countedPieces, type PieceCounts, type TokenEncoding } from "./tokens.ts";
import type { FileFacts } from "./types.ts";
import type { WalkedFile } from "./walk.ts";

/** The share of files that may differ from the base before it is written again. */
const RECENT_SHARE = 0.1;

/** With these token counts kept, an edit that brings no new word needs no encoder. More would take too long to load. */
const KEPT_PIECES = 40_000;

type Layer = "base" | "recent";

export interface Entry extends WalkedFile {
  sha: string;
  /** When the scan that hashed the file began. */
  readAt: number;
  /** Null for a binary file. */
  facts: FileFacts | null;
}

export interface FactCache {
  known: Map<string, Entry>;
  pieces(): PieceCounts;
  /** `newCalls` holds a line for each file that was parsed. */
  save(entries: readonly Entry[], newCalls: readonly string[]): void;
}

export function openFactCache(root: string, encoding: TokenEncoding, isRead: boolean): FactCache {
  const nameOf = (layer: Layer): string => `scan-${encoding}-${layer}.json`;
  const load = (layer: Layer): Entry[] => JSON.parse((isRead && readCache(root, nameOf(layer))) || "[]");
  const base = new Set(load("base"));
  const write = (layer: Layer, entries: readonly Entry[], calls: Map<string, string>): void => {
    writeCache(root, nameOf(layer), JSON.stringify(entries));
    writeCache(root, `calls-${layer}.txt`, entries.flatMap((entry) => calls.get(callsKey(entry)) ?? []).join("\n"));
  };
  const piecesFile = `pieces-${encoding}.json`;
  return {
    pieces: () => new Map(JSON.parse(readCache(root, piecesFile) ?? "[]")),
    known: new Map([...base, ...load("recent")].map((entry) => [entry.path, entry])),
    save(entries, newCalls) {
      const recent = entries.filter((entry) => !base.has(entry));
      const fitsRecent = recent.length <= entries.length * RECENT_SHARE;
      const calls = new Map([...storedCalls(root, fitsRecent ? ["recent"] : undefined), ...newCalls.map(keyed)]);
      if (!fitsRecent) {
        write("base", entries, calls);
        writeCache(root, piecesFile, JSON.stringify([...countedPieces(encoding)].slice(0, KEPT_PIECES)));
      }
      write("recent", fitsRecent ? recent : [], calls);
    },
  };
}

// Call sites outweigh all other facts and few commands want them, so they have files of their own:
// one line a source file, which stays unparsed until it is asked for.
export const callsKey = ({ path, sha }: { path: string; sha: string }): string => JSON.stringify(sha + path);

const keyed = (line: string): [string, string] => [line.slice(0, line.indexOf("\t")), line];

/** Each line, `key<TAB>JSON`, by its key. */
export function storedCalls(root: string, layers: readonly Layer[] = ["base", "recent"]): Map<string, string> {
  return new Map(layers.flatMap((layer) => readCache(root, `calls-${layer}.txt`)?.split("\n") ?? []).map(keyed));
}
