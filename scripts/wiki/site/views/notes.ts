import { groupBy } from "../../../core/collections.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { encodePath } from "../addresses.ts";
import type { SitePage } from "../content/page.ts";
import { renderMarkdown } from "../markdown/render.ts";
import { allComments } from "../notes/comments.ts";
import { createdAt, isVisibleTo, type Note, VISIBILITIES } from "../notes/note.ts";
import { type NoteKind, takesNotes, visibleNotes } from "../notes/stores.ts";
import { countOf, emptyNote, heading, pageLink } from "./parts.ts";
import { needsSignIn, offers, type Screen, type View } from "./view.ts";

const AUDIENCES = { public: "Everyone", group: "Signed-in readers", private: "Only me" };

function byline(note: Note): Html {
  const { author, created, updated, visibility, status } = note;
  const isEdited = status !== "deleted" && updated !== null && updated !== created;
  return html`<strong>${author}</strong> <time datetime="${createdAt(note)}">${createdAt(note).slice(0, 16).replace("T", " ")} UTC</time>${
    isEdited && html` <span>edited</span>`
  }${visibility !== "public" && html` <span class="badge status">${visibility}</span>`}`;
}

const noteBody = (view: View, page: SitePage, note: Note): Html =>
  html`<div class="prose">${renderMarkdown({ ...view, from: page.file, isPage: false }, note.body, undefined, `note${note.id.replace(/\W/g, "")}`).body}</div>`;

function noteCard(view: View, page: SitePage, kind: NoteKind, note: Note): Html {
  const canWrite = offers(view, kind) && !needsSignIn(view) && note.status !== "deleted";
  // With no sign-in a name is only a claim, and the browser shows these to whoever has typed it.
  const mayOwn = canWrite && (view.reader === null || view.reader === note.author);
  const own =
    mayOwn &&
    html`<span data-own="${note.author}"><button data-act="edit" data-body="${note.body}">Edit</button><button data-act="delete">Delete</button></span>`;
  const actions = canWrite && html`<p class="actions"><button data-act="reply">Reply</button>${own}</p>`;
  return html`<div class="note" data-id="${note.id}" data-visibility="${note.visibility}"><p class="byline">${byline(note)}</p>${noteBody(view, page, note)}${actions}</div>`;
}

/** Each first note with its replies. A reply to a note that this reader cannot see stands alone. */
function threadsOf(notes: readonly Note[]): Note[][] {
  const byId = new Map(notes.map((note) => [note.id, note]));
  const firstOf = (note: Note): Note => {
    const seen = new Set<Note>();
    let first = note;
    for (let above: Note | undefined = note; above && !seen.has(above); above = byId.get(above.replies_to ?? "")) {
      seen.add(above);
      first = above;
    }
    return first;
  };
  return [...groupBy(notes, firstOf)]
    .map(([first, members]) => [first, ...members.filter((note) => note !== first && note.status !== "deleted")])
    .filter((thread) => thread.some(({ status }) => status !== "deleted"));
}

function thread(view: View, page: SitePage, kind: NoteKind, notes: readonly Note[]): Html {
  const { selector, position } = notes[0] ?? {};
  const quote =
    kind === "annotations" &&
    html`<blockquote data-prefix="${selector?.prefix}" data-suffix="${selector?.suffix}" data-start="${position?.start}">${selector?.exact}</blockquote>`;
  return html`<li class="thread" data-kind="${kind}">${quote}${notes.map((note) => noteCard(view, page, kind, note))}</li>`;
}

function noteForm({ site }: View, kind: NoteKind, label: string): Html {
  const { auth, defaultVisibility } = site.settings;
  const chosen = kind === "annotations" ? defaultVisibility : "public";
  const who =
    auth === "none"
      ? html`<input name="author" placeholder="Your name" aria-label="Your name" maxlength="${WIKI_SITE_LIMITS.fieldCharacters}">`
      : html`<select name="visibility" aria-label="Who can see it">${VISIBILITIES.map(
          (value) => html`<option value="${value}"${value === chosen && html` selected`}>${AUDIENCES[value]}</option>`,
        )}</select>`;
  return html`<form class="note-form" data-kind="${kind}"><textarea name="body" rows="3" required maxlength="${WIKI_SITE_LIMITS.noteCharacters}" aria-label="${label}" placeholder="${label}"></textarea><p class="error" role="alert" hidden></p><p>${who}<button class="button" type="button" data-act="cancel">Cancel</button><button class="button primary" type="submit">Save</button></p></form>`;
}

export async function notesSection(view: View, page: SitePage): Promise<HtmlPart> {
  const threads = async (kind: NoteKind): Promise<Html[]> =>
    threadsOf(await visibleNotes(view.site, page, kind, view.reader)).map((notes) => thread(view, page, kind, notes));
  const [marks, comments] = [await threads("annotations"), await threads("comments")];
  const isOpen = (kind: NoteKind): boolean => offers(view, kind) && takesNotes(page, kind);
  const canWrite = (kind: NoteKind): boolean => isOpen(kind) && !needsSignIn(view);
  if (marks.length + comments.length === 0 && !isOpen("comments") && !isOpen("annotations")) return null;
  const signIn = view.site.settings.auth === "token" ? html`<a href="/sign-in">Sign in</a>` : "Sign in";
  return html`<section class="notes" data-page="${encodePath(page.address)}"><div data-threads>
${marks.length > 0 && html`<h2>Annotations ${countOf(marks.length)}</h2><ul class="anchored">${marks}</ul>`}
<div class="orphans" hidden><h3>Orphaned annotations</h3><p class="hint">The words that these were about are no longer on the page.</p><ul></ul></div>
${(comments.length > 0 || isOpen("comments")) && html`<h2>Comments ${countOf(comments.length)}</h2><ul class="comments">${comments}</ul>`}
</div>
${canWrite("comments") && noteForm(view, "comments", "Write a comment")}
${canWrite("annotations") && html`<p class="hint">Select words on the page to annotate them.</p><template>${noteForm(view, "annotations", "Write a note")}</template>`}
${needsSignIn(view) && (isOpen("comments") || isOpen("annotations")) && html`<p class="hint">${signIn} to write here.</p>`}
</section>`;
}

export async function commentsScreen(view: View): Promise<Screen> {
  const latest = (await allComments(view.site))
    .filter(
      ({ page, note }) => takesNotes(page, "comments") && note.status !== "deleted" && isVisibleTo(view.reader, note),
    )
    .slice(0, WIKI_SITE_LIMITS.latestComments)
    .map(
      ({ page, note }) =>
        html`<li class="thread"><div class="note"><p class="byline">${byline(note)} on ${pageLink(view, page)}</p>${noteBody(view, page, note)}</div></li>`,
    );
  const list = latest.length > 0 ? html`<ul class="comments">${latest}</ul>` : emptyNote("No one has commented yet.");
  return { title: "Comments", route: "comments", body: [heading("Comments", "Newest first"), list] };
}
