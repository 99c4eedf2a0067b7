import { readCsvRows, sniffCsv } from "../../core/formats/csv.ts";
import { singularOf, snakeCase } from "../../core/inflect.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { stemOf } from "../../core/paths.ts";
import { startProgress } from "../../core/progress.ts";
import { plural } from "../../core/wording.ts";
import { addPrimaryKey, newColumn, newSchema, newTable, type Schema, type Warning } from "../model.ts";
import { chooseTypes, type Profile } from "./csv-types.ts";
import { ANY_TYPE, COMMA_NUMBER, FITS, POINT_NUMBER, typesOf } from "./value-types.ts";

const PLACEHOLDER = /^(?:n\/?a|nan|null|none|[-+]?inf(?:inity)?|\\N|[-–—?]|#[A-Z/0]+[!?]?)$/i;
const TOTAL_LABEL = /^\s*(?:grand )?(?:totals?|sum|summe|gesamt|totaal|totale)\s*:?\s*$/i;
const UNIT = /^\s*(?:\([^\d()][^()]*\)|\[[^\d"{[\]][^[\]]*\]|[\p{Sc}%-]|°[CF]?)?\s*$/u;

/** Finds out whether a column's values all differ, in bounded memory: rising numbers need none. */
class KeyProof {
  private seen: Set<string> | null = new Set();
  private last = Number.NEGATIVE_INFINITY;

  add(value: string): void {
    this.last = Number(value) > this.last ? Number(value) : Number.NaN;
    if (this.seen?.has(value) || (this.seen?.size ?? 0) >= DICTIONARY_LIMITS.keyValues) this.seen = null;
    this.seen?.add(value);
  }

  get holds(): boolean {
    return this.seen !== null || !Number.isNaN(this.last);
  }
}

/** Whether the first row holds values, which must not be printed as names. Years and runs of dates do head columns. */
function looksLikeData(header: readonly string[]): boolean {
  const fits = header
    .filter((cell) => !/^(?:19|20)\d\d$/.test(cell))
    .map((cell) => typesOf(cell.replace(/_\d+$/, ""), ANY_TYPE));
  const dates = fits.filter((types) => types & FITS.timestamp).length;
  return (
    fits.some((types) => types & (FITS.email | FITS.uuid | FITS.jsonb | POINT_NUMBER | COMMA_NUMBER)) ||
    (dates > 0 && dates < 3)
  );
}

/** Reads every row of a CSV or TSV file, and keeps only what the values have in common. */
export async function readCsv(path: string, file: string): Promise<Schema> {
  const layout = await sniffCsv(path, { shownAs: file });
  const warnings: Warning[] = [];
  const hasHeader = !looksLikeData(layout.header);
  if (!hasHeader)
    warnings.push({
      file,
      line: null,
      message: "The first row holds values, not names, so the columns are numbered. Add a header row to name them",
    });
  const profiles = layout.header.map(
    (name, at): Profile => ({ name: hasHeader ? name : `column_${at + 1}`, fits: ANY_TYPE, filled: 0 }),
  );
  const table = newTable(null, stemOf(file), { file, line: 1 });
  const keyNames = ["id", `${singularOf(snakeCase(table.name))}_id`];
  const key = keyNames.flatMap((name) => profiles.find((profile) => snakeCase(profile.name) === name) ?? [])[0];
  const proof = new KeyProof();
  const long = { count: 0, firstLine: 0 };
  const progress = startProgress(`Rows of ${file}`);
  let rows = 0;

  const count = (cells: readonly string[], line: number): void => {
    if (cells.length > profiles.length && cells.slice(profiles.length).some((cell) => cell.trim())) {
      long.count++;
      long.firstLine ||= line;
      return;
    }
    if (++rows % 10_000 === 0) progress.update(rows);
    for (let at = 0; at < profiles.length; at++) {
      const [profile, value] = [profiles[at], cells[at]?.trim()];
      if (!profile || !value) continue;
      profile.filled++;
      const fits = profile.fits && typesOf(value, profile.fits);
      if (profile.fits && !fits && PLACEHOLDER.test(value)) profile.placeholderLine ??= line;
      else profile.fits = fits;
      if (profile === key) proof.add(value);
    }
  };
  // A row of totals is one only if it is the last, so it waits for the next.
  const held: [cells: string[], line: number][] = [];
  const onRow = (cells: string[], line: number): void => {
    const [first = ""] = cells;
    const isRepeatedHeader =
      hasHeader && profiles.length > 1 && profiles.every(({ name }, at) => cells[at]?.trim() === name);
    if (isRepeatedHeader || (first === "```" && cells.length === 1)) return;
    if (held.length > 0) for (const row of held.splice(0)) count(...row);
    if (rows === 0 && cells.length > 1 && cells.every((cell) => UNIT.test(cell)))
      warnings.push({ file, line, message: "This row was taken for the columns' units, and left out" });
    else if (rows > 0 && TOTAL_LABEL.test(first)) held.push([cells, line]);
    else count(cells, line);
  };
  await readCsvRows(path, hasHeader ? layout : { ...layout, titleRows: layout.titleRows - 1 }, onRow, {
    shownAs: file,
  }).finally(progress.finish);
  if (long.count > 0)
    warnings.push({
      file,
      line: long.firstLine,
      message: `${plural(long.count, "row")} with more cells than the header, the first here, did not count towards the types. Quote cells that hold the delimiter`,
    });

  const typeOf = chooseTypes(profiles, layout.delimiter, (message) => warnings.push({ file, line: null, message }));
  for (const [, line] of held)
    warnings.push({ file, line, message: "The last row was taken for totals, and left out" });
  for (const profile of profiles) {
    if (profile.placeholderLine === undefined || typeOf(profile) === "text" || profile.fits === ANY_TYPE) continue;
    const message = `${profile.name} is text only because of placeholders for missing values, the first here. With those cells empty it would be ${typeOf(profile)}`;
    warnings.push({ file, line: profile.placeholderLine, message });
  }
  table.rowCount = rows;
  table.columns = profiles.map((profile) =>
    newColumn(profile.name, profile.placeholderLine === undefined ? typeOf(profile) : "text", {
      nullable: profile.filled < rows || rows === 0,
      emptyShare: rows === 0 ? 0 : 1 - profile.filled / rows,
      holdsEmails: profile.fits !== ANY_TYPE && (profile.fits & FITS.email) !== 0,
    }),
  );
  const keyColumn = table.columns.find(({ name }) => name === key?.name);
  if (keyColumn && !keyColumn.nullable && proof.holds) addPrimaryKey(table, [keyColumn]);
  return newSchema("csv", null, { tables: [table], warnings });
}
