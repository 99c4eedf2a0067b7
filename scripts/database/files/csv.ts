import { readCsvRows, sniffCsv } from "../../core/formats/csv.ts";
import { singularOf, snakeCase } from "../../core/inflect.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { stemOf } from "../../core/paths.ts";
import { startProgress } from "../../core/progress.ts";
import { listed, plural } from "../../core/wording.ts";
import { addPrimaryKey, newColumn, newSchema, newTable, type Schema, type Warning } from "../model.ts";
import { ANY_TYPE, COMMA_NUMBER, COMMA_SHIFT, FITS, firstType, POINT_NUMBER, typesOf } from "./value-types.ts";

interface Profile {
  name: string;
  fits: number;
  filled: number;
}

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

  const onRow = (cells: readonly string[], line: number): void => {
    if (hasHeader && profiles.length > 1 && profiles.every(({ name }, at) => cells[at]?.trim() === name)) return;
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
      if (profile.fits) profile.fits = typesOf(value, profile.fits);
      if (profile === key) proof.add(value);
    }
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
  table.rowCount = rows;
  table.columns = profiles.map((profile) =>
    newColumn(profile.name, typeOf(profile), {
      nullable: profile.filled < rows || rows === 0,
      emptyShare: rows === 0 ? 0 : 1 - profile.filled / rows,
      holdsEmails: profile.filled > 0 && (profile.fits & FITS.email) !== 0,
    }),
  );
  const keyColumn = table.columns.find(({ name }) => name === key?.name);
  if (keyColumn && !keyColumn.nullable && proof.holds) addPrimaryKey(table, [keyColumn]);
  return newSchema("csv", null, { tables: [table], warnings });
}

/** `1.234` is a fraction or a thousand. The file's other columns tell which; failing that its delimiter, with a warning. */
function chooseTypes(
  profiles: readonly Profile[],
  delimiter: string,
  warn: (message: string) => void,
): (profile: Profile) => string {
  const byPoint = ({ fits }: Profile): string => firstType(fits);
  const byComma = ({ fits }: Profile): string =>
    firstType((fits & ~POINT_NUMBER) | ((fits & COMMA_NUMBER) >> COMMA_SHIFT));
  const filled = profiles.filter((profile) => profile.filled > 0);
  const showsPoint = filled.some(({ fits }) => fits & POINT_NUMBER && !(fits & COMMA_NUMBER));
  const showsComma = filled.some(({ fits }) => fits & COMMA_NUMBER && !(fits & POINT_NUMBER));
  const usesComma = showsPoint === showsComma ? delimiter === ";" : showsComma;
  const typeOf = (profile: Profile): string => {
    if (profile.filled === 0) return "text";
    return profile.fits & COMMA_NUMBER && (usesComma || !(profile.fits & POINT_NUMBER))
      ? byComma(profile)
      : byPoint(profile);
  };
  const isPlainFraction = (profile: Profile): boolean => !usesComma && byPoint(profile) === "numeric";
  const unsure = filled.filter(
    (profile) =>
      profile.fits & POINT_NUMBER &&
      profile.fits & COMMA_NUMBER &&
      byPoint(profile) !== byComma(profile) &&
      !isPlainFraction(profile),
  );
  if (unsure.length > 0 && showsPoint === showsComma) {
    const names = listed(
      unsure.map(({ name }) => name),
      5,
    );
    warn(
      `The numbers in ${names} are ambiguous: the mark before their last three digits may group thousands or start a fraction. They were read with a decimal ${usesComma ? "comma" : "point"}. Save them without thousands separators to be sure`,
    );
  }
  return typeOf;
}
