import { readCsvRows, sniffCsv } from "../core/formats/csv.ts";
import { plural } from "../core/wording.ts";
import { isWebAddress, normaliseUrl } from "./url.ts";

const URL_COLUMN = /^(?:url|address|loc|page|page url|top pages|link)s?$/i;

/** The URLs of a table with a column for them, as crawlers and analytics export. Null for any other file. */
export async function readUrlColumn(
  path: string,
): Promise<{ urls: { url: string }[]; errors: { url: string; message: string }[] } | null> {
  const layout = await sniffCsv(path).catch(() => null);
  const column = layout?.header.findIndex((name) => URL_COLUMN.test(name)) ?? -1;
  if (!layout || column < 0) return null;
  const urls: { url: string }[] = [];
  const others: number[] = [];
  await readCsvRows(path, layout, (cells, line) => {
    const cell = cells[column]?.trim() ?? "";
    const url = isWebAddress(cell) ? normaliseUrl(cell) : null;
    if (url) urls.push({ url });
    else others.push(line);
  });
  const message = `has ${plural(others.length, "row")} without an http(s) URL, the first being line ${others[0]}`;
  return { urls, errors: others.length > 0 ? [{ url: path, message }] : [] };
}
