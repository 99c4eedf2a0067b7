import { isUtf8 } from "node:buffer";
import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseWhole } from "csv-parse/sync";
import { tally } from "../collections.ts";
import { explainSystemError, UserError } from "../errors.ts";
import { CSV_LIMITS } from "../limits/csv.ts";
import { decodeAs, detectForm, type TextForm } from "../text.ts";

/** How a CSV file was saved. */
export interface CsvLayout extends TextForm {
  delimiter: string;
  /** The first row of the table, trimmed. An empty name becomes `column_N`, and a repeated one `name_2`. */
  header: string[];
  /** How many rows come before the header: titles, notes and Excel's `sep=`. Empty rows do not count. */
  titleRows: number;
}

export interface CsvOptions {
  /** The name that errors give the file. */
  shownAs?: string;
}

const DELIMITERS = [",", ";", "\t", "|"];
const SNIFFED_ROWS = 200;
const PARSING: Options = {
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
  ltrim: false,
  record_delimiter: ["\r\n", "\n", "\r"],
  max_record_size: CSV_LIMITS.rowBytes,
};

const isFilled = (cell: string): boolean => cell.trim() !== "";

/** Finds a file's encoding, delimiter and header. Errors never quote a cell. */
export async function sniffCsv(path: string, { shownAs = path }: CsvOptions = {}): Promise<CsvLayout> {
  const { form, head, isWhole } = await readStart(path, shownAs).catch((error) => {
    throw explainSystemError(error, shownAs);
  });
  if (head.includes("\0")) throw new UserError("is not a text file", { file: shownAs, remedy: "Save it as CSV" });
  const stated = /^"?sep=(.)"?[,;\t]*[\r\n]/i.exec(head)?.[1];
  const readings = (stated ? [stated] : DELIMITERS).map((delimiter) => ({
    delimiter,
    ...sample(head, delimiter, isWhole),
  }));
  const best = readings.reduce((first, other) => (other.score > first.score ? other : first));
  // With no steady count above one, it is one column, whose cells may hold any delimiter.
  const isOneColumn = best.score === 0 && !stated;
  const delimiter = isOneColumn
    ? (readings.find(({ rows }) => rows.every((row) => row.length === 1))?.delimiter ?? "\0")
    : best.delimiter;
  const { rows, width } = isOneColumn ? { ...sample(head, delimiter, isWhole), width: 1 } : best;
  const titleRows = Math.max(headerRow(rows, width), stated ? 1 : 0);
  const names = rows[titleRows];
  if (!names)
    throw new UserError("has no header row", {
      file: shownAs,
      remedy: "Name a CSV file whose first row names its columns",
    });
  // Spreadsheets pad every row out to a column that was once used.
  const used = Math.max(...rows.slice(titleRows).map((row) => row.slice(0, names.length).findLastIndex(isFilled) + 1));
  return { ...form, delimiter, titleRows, header: distinctNames(names.slice(0, used)) };
}

async function readStart(path: string, shownAs: string): Promise<{ form: TextForm; head: string; isWhole: boolean }> {
  const stats = statSync(path);
  if (!stats.isFile()) throw new UserError("is not a regular file", { file: shownAs, remedy: "Name a CSV file" });
  const bytes = Buffer.concat(await createReadStream(path, { end: CSV_LIMITS.sniffBytes - 1 }).toArray());
  const form = detectForm(bytes);
  // One byte far down the file may be the only sign of Windows-1252.
  if (!form.bom && !form.encoding.startsWith("utf-16"))
    form.encoding = (await isAllUtf8(path)) ? "utf-8" : "windows-1252";
  return { form, head: decodeAs(bytes, form), isWhole: stats.size <= bytes.length };
}

async function isAllUtf8(path: string): Promise<boolean> {
  let carried = Buffer.alloc(0);
  for await (const chunk of createReadStream(path)) {
    const bytes = Buffer.concat([carried, chunk]);
    // The last character may go on in the next chunk.
    let cut = bytes.length - 1;
    while (cut > bytes.length - 4 && cut > 0 && ((bytes[cut] ?? 0) & 0xc0) === 0x80) cut--;
    if (!isUtf8(bytes.subarray(0, cut))) return false;
    carried = bytes.subarray(cut);
  }
  return isUtf8(carried);
}

/** The first rows as one delimiter reads them, their usual width, and how steady that is. */
function sample(head: string, delimiter: string, isWhole: boolean): { rows: string[][]; width: number; score: number } {
  const parsed: string[][] = parseWhole(head, {
    ...PARSING,
    delimiter,
    to: SNIFFED_ROWS,
    skip_records_with_error: true,
  });
  const rows = (isWhole || parsed.length < 2 ? parsed : parsed.slice(0, -1)).filter((row) => row.some(isFilled));
  const widths = tally(rows.map((row) => String(row.length))).map(([width, count]) => ({
    width: Number(width),
    count,
  }));
  const { width = 1 } =
    widths.filter((usual) => usual.width > 1).sort((a, b) => b.count - a.count || b.width - a.width)[0] ?? {};
  const first = rows.findIndex((row) => row.length >= width);
  const table = rows.slice(first);
  const split = table.filter((row) => row.length > 1).length;
  const steady = table.filter((row) => row.length === width).length;
  if (width === 1 || first > CSV_LIMITS.titleRows || split * 2 <= table.length || (first > 0 && steady < 2))
    return { rows, width, score: 0 };
  // Decimal commas split the rows evenly too, but not the header, so a delimiter that starts later is weaker.
  const hasStrayQuotes = table.some((row) => row.some((cell) => /^[^"]+"$|^"[^"]+$/.test(cell)));
  return {
    rows,
    width,
    score: (steady / table.length) * (hasStrayQuotes ? 0.9 : 1) * (1 + 1 / (first + 1)) + Math.min(width, 99) / 10_000,
  };
}

/** A title fills one or two cells at the left. A header fills most of its row, or leaves only the index's name out. */
function headerRow(rows: readonly string[][], width: number): number {
  const usedWidth = Math.min(width, Math.max(...rows.map((row) => row.findLastIndex(isFilled) + 1)));
  const isHeader = (row: string[]): boolean =>
    !/^# /.test(row[0] ?? "") && (row.filter(isFilled).length > usedWidth / 2 || isFilled(row[usedWidth - 1] ?? ""));
  return Math.max(rows.slice(0, CSV_LIMITS.titleRows + 1).findIndex(isHeader), 0);
}

function distinctNames(cells: readonly string[]): string[] {
  const written = cells.map((cell) => cell.trim().replace(/^"(.*)"$/s, "$1"));
  const taken = new Set<string>();
  return written.map((cell, at) => {
    const base = cell || `column_${at + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name) || (name !== cell && written.includes(name)); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}

async function* asUtf8(chunks: AsyncIterable<Buffer>, { encoding }: TextForm): AsyncGenerator<Buffer | string> {
  const wide = encoding.startsWith("utf-16") ? new TextDecoder(encoding) : null;
  for await (const chunk of chunks) {
    if (encoding === "utf-8") yield chunk;
    else yield wide ? wide.decode(chunk, { stream: true }) : decodeAs(chunk, { encoding, bom: false });
  }
}

/**
 * Streams the rows below the header to `onRow`, in constant memory. Cells are not trimmed, empty rows
 * are left out, and a row may be shorter or longer than the header. `line` is where the row ends.
 */
export async function readCsvRows(
  path: string,
  layout: CsvLayout,
  onRow: (cells: string[], line: number) => void,
  { shownAs = path }: CsvOptions = {},
): Promise<void> {
  let toSkip = layout.titleRows + 1;
  let line = 0;
  const parser = parse({ ...PARSING, delimiter: layout.delimiter });
  // Taking rows as they are pushed keeps the parser's line count in step with them, at no cost per row.
  const push = parser.push.bind(parser);
  parser.push = (cells: string[] | null): boolean => {
    if (cells === null) return push(null);
    line = parser.info.lines;
    if (cells.some(isFilled) && toSkip-- <= 0) onRow(cells, line);
    return true;
  };
  const start = layout.bom && layout.encoding === "utf-8" ? 3 : 0;
  try {
    await pipeline(createReadStream(path, { start }), (chunks) => asUtf8(chunks, layout), parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw explainSystemError(error, shownAs);
    const reason =
      error.code === "CSV_MAX_RECORD_SIZE"
        ? `has a row of over ${CSV_LIMITS.rowBytes} bytes, or a quote that is not closed`
        : "has a quote that is not closed";
    throw new UserError(reason, {
      file: shownAs,
      line: line + 1,
      remedy: "Close the quote, or double it inside a quoted cell",
    });
  }
}
