import { addTo } from "../../../core/collections.ts";
import { splitLines } from "../../../core/lines.ts";
import { pathInside } from "../../../core/paths.ts";
import { readText, tryReadText } from "../../../core/text.ts";
import { isRecord } from "../../../core/values.ts";
import { writeText } from "../../../core/write.ts";
import { appendLines, namesIn, storedAt } from "../../store-files.ts";
import type { Wiki } from "../../wiki.ts";
import type { SitePage } from "../content/page.ts";
import { derived, listedPages, type Site } from "../content/site.ts";
import { COMMENTS, commentFile, noteKey } from "./names.ts";
import { type Note, type NoteStore, oldestFirst, readNote } from "./note.ts";
import { belongsTo, keysOf } from "./places.ts";

function recordOn(line: string): (Record<string, unknown> & { id: string }) | null {
  try {
    const record: unknown = JSON.parse(line);
    return isRecord(record) && typeof record.id === "string" ? { ...record, id: record.id } : null;
  } catch {
    return null;
  }
}

const filesOf = (site: Site, page: SitePage): string[] =>
  keysOf(site, page).flatMap((key) => storedAt(site.wiki, commentFile(key)) ?? []);

export const comments: NoteStore = {
  async list(site, page) {
    const lines = filesOf(site, page).flatMap((file) => splitLines(tryReadText(file) ?? ""));
    const byId = new Map(
      lines.flatMap((line) => recordOn(line) ?? []).map((record) => [record.id, readNote(record.id, record)]),
    );
    return [...byId.values()].filter((note) => belongsTo(site, page, note, commentFile)).sort(oldestFirst);
  },

  add(site, page, note) {
    const key = noteKey(page.address);
    const isNameEnough = key === page.address && !key.includes("__");
    const record = isNameEnough ? note : { ...note, page: page.address };
    appendLines(pathInside(site.wiki.root, commentFile(key)), `${JSON.stringify(record)}\n`);
    return record;
  },

  /** Other lines keep their bytes, those that do not parse too. */
  async change(site, page, id, change) {
    for (const file of filesOf(site, page)) {
      const { text } = readText(file);
      const changed = text.replace(/[^\r\n]+/g, (line) => {
        const record = recordOn(line);
        return record?.id === id ? JSON.stringify({ ...record, ...change }) : line;
      });
      if (changed !== text) writeText(file, changed);
    }
  },
};

const pagesByFile = derived((site: Site) => {
  const pages = new Map<string, SitePage[]>();
  for (const page of listedPages(site)) for (const key of keysOf(site, page)) addTo(pages, commentFile(key), page);
  return pages;
});

/** The comments of every listed page, newest first. */
export async function allComments(site: Site): Promise<{ page: SitePage; note: Note }[]> {
  const pages = new Set(
    namesIn(site.wiki, COMMENTS).flatMap((name) => pagesByFile(site).get(`${COMMENTS}/${name}`) ?? []),
  );
  const threads = await Promise.all(
    [...pages].map(async (page) => (await comments.list(site, page)).map((note) => ({ page, note }))),
  );
  return threads
    .flat()
    .sort((a, b) => oldestFirst(a.note, b.note))
    .reverse();
}

/** The lines that hold something other than a comment, by file. The site leaves them out. */
export function damagedLines(wiki: Wiki): { path: string; lines: number[] }[] {
  return namesIn(wiki, COMMENTS)
    .filter((name) => name.endsWith(".jsonl"))
    .map((name) => {
      const path = `${COMMENTS}/${name}`;
      const text = tryReadText(storedAt(wiki, path) ?? "");
      return {
        path,
        lines:
          text === null ? [1] : splitLines(text).flatMap((line, at) => (line.trim() && !recordOn(line) ? at + 1 : [])),
      };
    })
    .filter(({ lines }) => lines.length > 0);
}
