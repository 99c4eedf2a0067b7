// The `count` rule for our own documents, where every number was computed and must be exact.

import { groupBy } from "../core/collections.ts";
import { LineIndex, splitLines } from "../core/lines.ts";
import { hasMarkers, OWN_DOCUMENT } from "../core/own-documents.ts";
import { oneLine, truncate } from "../core/wording.ts";
import type { Document } from "./document/document.ts";
import type { Verdict } from "./verdict.ts";

/** The text that our document at `path` would have after a new run, or null. The generators lie above this layer. */
export type Regenerate = (path: string, text: string) => Promise<string | null>;

/** A whole number outside code that is no part of a name, a date or a version. */
const NUMBER = /`[^`]*`|(?<![\w./-])(\d{1,3}(?:,\d{3})+|\d+)(?![\w/-]|\.\d)/g;

const numbersIn = (line: string): RegExpExecArray[] =>
  [...line.matchAll(NUMBER)].filter((match) => match[1] !== undefined);

/** The line without its numbers, and without the plural endings that go with them. */
const shapeOf = (line: string): string =>
  line.replace(NUMBER, (whole, digits?: string) => (digits ? "#" : whole)).replace(/(?:ies|y|s)\b/g, "");

/** Compares each line with the one line of the same shape that a new run would write. */
export async function checkComputedNumbers({ path, text }: Document, regenerate: Regenerate): Promise<Verdict[]> {
  const fresh = hasMarkers(text) || OWN_DOCUMENT.test(path) ? await regenerate(path, text) : null;
  if (fresh === null || fresh === text) return [];
  const freshLines = groupBy(splitLines(fresh), shapeOf);
  const seen = new Map<string, number>();
  const index = new LineIndex(text);
  return splitLines(text).flatMap((line, at): Verdict[] => {
    const shape = shapeOf(line);
    const twins = freshLines.get(shape) ?? [];
    // Lines of one shape, as in a YAML list, pair up in order.
    const twin = twins[seen.get(shape) ?? 0];
    seen.set(shape, (seen.get(shape) ?? 0) + 1);
    if (twin === undefined || twins.includes(line)) return [];
    const now = numbersIn(twin);
    return numbersIn(line).flatMap((number, position): Verdict[] => {
      const suggestion = now[position]?.[0] ?? null;
      if (suggestion === number[0]) return [];
      const offset = (index.startOf(at + 1) ?? 0) + number.index;
      const message = `The count ${number[0]} is now ${suggestion}.`;
      const fix = "Run the command that wrote this document again.";
      return [
        { status: "stale", offset, evidence: truncate(oneLine(line), 200), severity: "low", message, suggestion, fix },
      ];
    });
  });
}
