import { randomBytes } from "node:crypto";
import { compareText } from "../../../core/collections.ts";
import { asString } from "../../../core/values.ts";
import { timestampOf } from "../../dates.ts";
import type { SitePage } from "../content/page.ts";
import type { Site } from "../content/site.ts";

export const VISIBILITIES = ["public", "group", "private"] as const;
export type Visibility = (typeof VISIBILITIES)[number];

export const DELETED_BODY = "_(deleted)_";

export interface Selector {
  type: "TextQuoteSelector";
  exact: string;
  prefix: string;
  suffix: string;
}

export interface Position {
  type: "TextPositionSelector";
  start: number;
  end: number;
}

/** A comment or an annotation. Fields that another tool added are kept. */
export interface Note extends Record<string, unknown> {
  id: string;
  author: string;
  visibility: Visibility;
  created: string;
  updated: string | null;
  body: string;
  replies_to: string | null;
  status: string;
  selector?: Selector;
  position?: Position;
}

export type NoteChange = Partial<Pick<Note, "body" | "visibility" | "status">> & { updated: string };

export interface NoteStore {
  /** Oldest first, whoever may see them. */
  list(site: Site, page: SitePage): Promise<Note[]>;
  add(site: Site, page: SitePage, note: Note): Note;
  change(site: Site, page: SitePage, id: string, change: NoteChange): Promise<void>;
}

export const newNoteId = (): string => randomBytes(8).toString("hex");

/** `reader` is the name that a sign-in vouches for. */
export function isVisibleTo(reader: string | null, { visibility, author }: Note): boolean {
  return visibility === "public" || (reader !== null && (visibility === "group" || author === reader));
}

/** A visibility that we do not know shows the note to fewer readers, never to more. */
export function readNote(id: string, fields: Record<string, unknown>): Note {
  const stated = fields.visibility ?? "public";
  return {
    ...fields,
    id,
    author: asString(fields.author) || "anonymous",
    visibility: VISIBILITIES.find((known) => known === stated) ?? "private",
    created: asString(fields.created) ?? "",
    updated: asString(fields.updated),
    body: fields.status === "deleted" ? DELETED_BODY : (asString(fields.body) ?? ""),
    replies_to: asString(fields.replies_to) || null,
    status: asString(fields.status) ?? "active",
  };
}

/** In UTC, however the time was written. One with no zone is taken to be that already. */
export function createdAt({ created }: Note): string {
  const time = /(?:Z|[+-]\d\d:?\d\d)$/.test(created) ? Date.parse(created) : Number.NaN;
  return Number.isNaN(time) ? created.replace(" ", "T") : timestampOf(new Date(time));
}

export const oldestFirst = (a: Note, b: Note): number => compareText(createdAt(a), createdAt(b));
