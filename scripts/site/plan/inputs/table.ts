import { UserError } from "../../../core/errors.ts";
import { readCsvRows, sniffCsv } from "../../../core/formats/csv.ts";
import { listed, truncate } from "../../../core/wording.ts";
import { isWebAddress } from "../../url.ts";

const HEADER_ROWS = 5;

/** A row's trimmed cell, by the first of these column names that the file has. Undefined if it has none. */
export type Row = (...names: string[]) => string | undefined;

export interface TableShape {
  /** The header must have one name from each list of one of these. */
  required: readonly (readonly (readonly string[])[])[];
  /** For the error message. */
  wanted: string;
  /** The columns of a file that has no header, if this first row shows it to be one. */
  headless?(cells: string[]): string[] | null;
}

export function isAddress(cell: string | undefined): boolean {
  return isWebAddress(cell?.trim() ?? "") || /^\s*\//.test(cell ?? "");
}

const columnKey = (name: string): string =>
  name
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, " ");

/** Streams an export's rows. Its header is the first of the top rows that has the required columns. */
export async function readTable(
  path: string,
  shape: TableShape,
  onRow: (row: Row, line: number) => void,
): Promise<void> {
  const layout = await sniffCsv(path);
  let columns: string[] | null = null;
  let current: string[] = [];
  let rowsSeen = 0;
  const row: Row = (...names) => {
    for (const name of names) {
      const at = columns?.indexOf(name) ?? -1;
      if (at >= 0) return current[at]?.trim() ?? "";
    }
    return undefined;
  };
  const refusal = (): UserError =>
    new UserError(
      `has no ${shape.wanted} columns. Its header has ${listed(
        layout.header.map((name) => `"${truncate(name, 40)}"`),
        15,
      )}`,
      {
        file: path,
        remedy: "Rename the columns, or export again in English",
      },
    );
  // Reading from above the first row, since only the names can tell a title from the header.
  await readCsvRows(path, { ...layout, titleRows: -1 }, (cells, line) => {
    if (columns === null) {
      if (++rowsSeen > Math.max(HEADER_ROWS, layout.titleRows + 1)) throw refusal();
      const names = cells.map(columnKey);
      if (shape.required.some((lists) => lists.every((list) => list.some((name) => names.includes(name))))) {
        columns = names;
        return;
      }
      columns = rowsSeen === 1 ? (shape.headless?.(cells) ?? null) : null;
      if (columns === null) return;
    }
    current = cells;
    onRow(row, line);
  });
  if (columns === null) throw refusal();
}

// A spreadsheet saves true and false in its own language.
export const isTrue = (cell: string | undefined): boolean =>
  /^(?:true|yes|y|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i.test(cell ?? "");
export const isFalse = (cell: string | undefined): boolean =>
  /^(?:false|no|n|0|falsch|faux|falso|onwaar)$/i.test(cell ?? "");
