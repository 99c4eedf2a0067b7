import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { nameOf, parentOf } from "../../../core/paths.ts";
import { asRecord } from "../../../core/values.ts";
import { timestampOf } from "../../dates.ts";
import { withEditLock } from "../../edit/lock.ts";
import { appendLog } from "../../log.ts";
import type { SitePage } from "../content/page.ts";
import { pageAt, type Site } from "../content/site.ts";
import { readPosition } from "../notes/annotations.ts";
import {
  DELETED_BODY,
  isVisibleTo,
  type Note,
  type NoteChange,
  newNoteId,
  VISIBILITIES,
  type Visibility,
} from "../notes/note.ts";
import { NOTE_STORES, type NoteKind, takesNotes, visibleNotes } from "../notes/stores.ts";
import { ANONYMOUS } from "./auth.ts";
import type { Exchange } from "./exchange.ts";
import { type Answer, json, parseJsonBody, Refusal, readBody, textOf } from "./http.ts";

interface NoteRequest {
  site: Site;
  page: SitePage;
  kind: NoteKind;
  author: string;
  reader: string | null;
  input: Record<string, unknown>;
}

function bodyIn({ body }: NoteRequest["input"]): string {
  const text = textOf("body", body, WIKI_SITE_LIMITS.noteCharacters).replace(/^\n+/, "").trimEnd();
  if (text) return text;
  throw new Refusal(400, "body is empty.");
}

function visibilityIn({ visibility }: NoteRequest["input"], fallback: Visibility): Visibility {
  const known = VISIBILITIES.find((value) => value === (visibility ?? fallback));
  if (known) return known;
  throw new Refusal(400, `visibility must be one of ${VISIBILITIES.join(", ")}.`);
}

/** A reply is about the same words as the note that it answers. */
function anchorIn({ selector, position }: NoteRequest["input"], parent?: Note): Pick<Note, "selector" | "position"> {
  if (parent && !selector) return { selector: parent.selector, position: parent.position };
  const [exact = "", prefix = "", suffix = ""] = ["exact", "prefix", "suffix"].map((key) =>
    textOf(`selector.${key}`, asRecord(selector)[key], WIKI_SITE_LIMITS.noteCharacters),
  );
  if (!exact.trim()) throw new Refusal(400, "selector.exact must hold the words that the note is about.");
  if (position && !readPosition(position)) throw new Refusal(400, "position needs a start and an end, in that order.");
  return { selector: { type: "TextQuoteSelector", exact, prefix, suffix }, position: readPosition(position) };
}

async function create({ site, page, kind, author, reader, input }: NoteRequest): Promise<Answer> {
  const isAnnotation = kind === "annotations";
  if (isAnnotation && author === ANONYMOUS && !site.settings.allowAnonymous)
    throw new Refusal(401, "Give your name to annotate.");
  const parent = input.replies_to
    ? (await visibleNotes(site, page, kind, reader)).find(({ id }) => id === input.replies_to)
    : undefined;
  if (input.replies_to && !parent) throw new Refusal(400, "replies_to names no note of this page.");
  const note = NOTE_STORES[kind].add(site, page, {
    id: newNoteId(),
    author,
    // An answer quotes what it answers, so unless told otherwise it has no more readers.
    visibility: visibilityIn(input, parent?.visibility ?? (isAnnotation ? site.settings.defaultVisibility : "public")),
    created: timestampOf(),
    updated: null,
    body: bodyIn(input),
    replies_to: parent?.id ?? null,
    status: "active",
    ...(isAnnotation && anchorIn(input, parent)),
  });
  appendLog(site.wiki, isAnnotation ? "annotation" : "comment", `${page.address} (by ${author})`);
  return json(note, 201);
}

async function change(
  { site, page, kind, author, reader, input }: NoteRequest,
  id: string,
  deletes: boolean,
): Promise<Answer> {
  const note = (await NOTE_STORES[kind].list(site, page)).find((candidate) => candidate.id === id);
  if (!note || (note.author !== author && !isVisibleTo(reader, note))) throw new Refusal(404, "There is no such note.");
  if (note.author !== author) throw new Refusal(403, "Only its author can change a note.");
  if (!deletes && note.status === "deleted") throw new Refusal(400, "The note has been deleted.");
  if (!deletes && input.body === undefined && input.visibility === undefined)
    throw new Refusal(400, "Give a body or a visibility.");
  const changes: NoteChange = deletes
    ? { updated: timestampOf(), status: "deleted", body: DELETED_BODY }
    : {
        updated: timestampOf(),
        visibility: visibilityIn(input, note.visibility),
        ...(input.body !== undefined && { body: bodyIn(input) }),
      };
  await NOTE_STORES[kind].change(site, page, id, changes);
  return json({ ...note, ...changes });
}

/** `path` is a page's address, and for a change also `/` and the note's id. */
export async function writeNote(
  { request, query, view, auth }: Exchange,
  kind: NoteKind,
  path: string,
): Promise<Answer> {
  const { site, reader } = view;
  if (site.settings.auth !== "none") auth.writer(request.headers);
  const input = parseJsonBody(await readBody(request));
  const author = auth.writer(request.headers, input.author ?? query.get("author"));
  const page = pageAt(site, request.method === "POST" ? path : parentOf(path));
  if (!page || page.fault) throw new Refusal(404, "There is no such page.");
  if (!takesNotes(page, kind)) throw new Refusal(404, `This page takes no ${kind}.`);
  const asked = { site, page, kind, author, reader, input };
  return withEditLock(site.wiki, () =>
    request.method === "POST" ? create(asked) : change(asked, nameOf(path), request.method === "DELETE"),
  );
}
