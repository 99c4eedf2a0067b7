import { tryReadText } from "../../core/text.ts";
import { asRecord } from "../../core/values.ts";
import { writeAtomic } from "../../core/write.ts";
import { statePath, type Wiki, writableStatePath } from "../wiki.ts";
import type { Outline } from "./outline.ts";

// Parsing Markdown is most of what lint, graph and mv cost, so a large wiki's outlines are kept between runs.

/** Raise the number when an outline's content changes. */
const CACHE = "outlines-2.json";

export interface StampedOutline {
  stamp: string;
  outline: Outline;
}

function isWhole(entry: unknown): entry is StampedOutline {
  const { links, sections, hidden } = asRecord(asRecord(entry).outline);
  return [links, sections, hidden].every(Array.isArray);
}

export function savedOutlines(wiki: Wiki): Map<string, StampedOutline> {
  try {
    const entries = Object.entries(JSON.parse(tryReadText(statePath(wiki, CACHE)) ?? "{}"));
    return new Map(entries.flatMap(([path, entry]) => (isWhole(entry) ? [[path, entry] as const] : [])));
  } catch {
    return new Map();
  }
}

export function saveOutlines(wiki: Wiki, pages: readonly (StampedOutline & { path: string })[]): void {
  const entries = pages.map(({ path, stamp, outline }) => [path, { stamp, outline }]);
  try {
    writeAtomic(writableStatePath(wiki, CACHE), JSON.stringify(Object.fromEntries(entries)));
  } catch {
    // The next run parses again.
  }
}
