import { closeSync, fstatSync, openSync, readSync } from "node:fs";

// One file of JSON parts behind a table of their sizes: replaced by one rename, and read a part at a time.

/** Raise the number when the terms, the weights or the layout change. */
const MAGIC = "bearings-search-2 ";
const TABLE_BYTES = 4096;

export function packParts(parts: readonly unknown[]): Buffer {
  const buffers = parts.map((part) => Buffer.from(JSON.stringify(part)));
  const table = MAGIC + JSON.stringify(buffers.map(({ length }) => length));
  return Buffer.concat([Buffer.from(table.padEnd(TABLE_BYTES)), ...buffers]);
}

/** Lets `use` read parts while the file is open. Throws if it is missing, damaged or of another version. */
export async function withParts<T>(
  path: string,
  use: (part: <Part>(number: number) => Part) => Promise<T>,
): Promise<T> {
  const file = openSync(path, "r");
  try {
    const read = (start: number, length: number): string => {
      const buffer = Buffer.allocUnsafe(length);
      return buffer.toString("utf8", 0, readSync(file, buffer, 0, length, start));
    };
    const table = read(0, TABLE_BYTES);
    if (!table.startsWith(MAGIC)) throw new Error("the search index is of another version");
    const sizes: number[] = JSON.parse(table.slice(MAGIC.length));
    const starts = [TABLE_BYTES];
    for (const size of sizes) starts.push((starts.at(-1) ?? 0) + size);
    if (starts.at(-1) !== fstatSync(file).size) throw new Error("the search index is cut short");
    return await use((number) => JSON.parse(read(starts[number] ?? 0, sizes[number] ?? 0)));
  } finally {
    closeSync(file);
  }
}
