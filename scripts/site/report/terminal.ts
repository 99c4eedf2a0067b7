import { style } from "../../core/reporters/terminal.ts";
import { formatNumber, oneLine, truncate } from "../../core/wording.ts";

/** Indented lines for the first items, and a count of the rest. */
export function firstFew<T>(items: readonly T[], most: number, lineOf: (item: T) => string): string[] {
  const lines = items.slice(0, most).map((item) => `  ${truncate(oneLine(lineOf(item)), 400)}`);
  return items.length > most ? [...lines, style.dim(`  and ${formatNumber(items.length - most)} more`)] : lines;
}

export function noteLines(notes: readonly string[]): string[] {
  return notes.map((note) => `${style.dim("Note:")} ${truncate(oneLine(note), 400)}`);
}
