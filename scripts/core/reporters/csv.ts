export type CsvCell = string | number | boolean | null | undefined;

/** Spreadsheets run a cell that starts with one of these, also after blanks and in their full-width forms. */
const FORMULA_START = /^(?:[\t\r\n]|[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠])/u;
/** Where the list separator is `;`, a spreadsheet starts a new cell there, whatever the quotes say. */
const FORMULA_AFTER_SEPARATOR = /([;\t\r\n])(?=[ "]*[=+\-@])/g;

function csvCell(value: CsvCell): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = (FORMULA_START.test(value) ? `'${value}` : value).replace(FORMULA_AFTER_SEPARATOR, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180, in which no cell can be a formula. The byte-order mark makes Excel read it as UTF-8. */
export function csvReport(header: readonly string[], rows: readonly (readonly CsvCell[])[]): string {
  return `\ufeff${[header, ...rows].map((row) => row.map(csvCell).join(",")).join("\r\n")}\r\n`;
}
