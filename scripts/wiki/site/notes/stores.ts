import { fieldText } from "../../fields.ts";
import type { SitePage } from "../content/page.ts";
import type { Site } from "../content/site.ts";
import { annotations } from "./annotations.ts";
import { comments } from "./comments.ts";
import { isVisibleTo, type Note } from "./note.ts";

export const NOTE_STORES = { comments, annotations };

export type NoteKind = keyof typeof NOTE_STORES;

/** A page turns them off with `comments: false` or `annotations: false`. */
export const takesNotes = (page: SitePage, kind: NoteKind): boolean =>
  !/^(?:false|no|off)$/i.test(fieldText(page.fields, kind) ?? "");

export async function visibleNotes(site: Site, page: SitePage, kind: NoteKind, reader: string | null): Promise<Note[]> {
  const notes = takesNotes(page, kind) ? await NOTE_STORES[kind].list(site, page) : [];
  return notes.filter((note) => isVisibleTo(reader, note));
}
