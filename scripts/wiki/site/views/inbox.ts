import { type Html, html } from "../../../core/reporters/html.ts";
import { type InboxEntry, listInbox, readDraft } from "../../autopilot/inbox.ts";
import { fieldText } from "../../fields.ts";
import { bodyOf, isPrivate } from "../../pages.ts";
import { routeHref } from "../addresses.ts";
import { addressOfFile, fileOnSite } from "../content/root.ts";
import { renderMarkdown } from "../markdown/render.ts";
import { groupedScreen } from "./backlog.ts";
import { heading, statusBadge } from "./parts.ts";
import type { Screen, View } from "./view.ts";

/** `.inbox/<run>/<name>.md` is shown at `inbox/<run>/<name>`. */
const routeOf = ({ path }: InboxEntry): string => addressOfFile(path.slice(1));

export async function inboxScreen(view: View): Promise<Screen> {
  const rows: Record<"drafts" | "quarantine", Html[]> = { drafts: [], quarantine: [] };
  for (const entry of listInbox(view.site.wiki).reverse()) {
    const draft = await readDraft(view.site.wiki, entry);
    if (!draft || isPrivate(draft)) continue;
    const details = html`<span class="details">${statusBadge(view, fieldText(draft.fields, "outcome"))}<span>${entry.run}</span></span>`;
    rows[entry.isQuarantined ? "quarantine" : "drafts"].push(
      html`<li><a href="${routeHref(view, routeOf(entry))}">${draft.title}</a>${details}</li>`,
    );
  }
  return groupedScreen(view, "inbox", "Inbox", heading("Inbox", "What the autopilot drafted for a person to review"), [
    { title: "Drafts", rows: rows.drafts, whenEmpty: "No draft is waiting." },
    { title: "Quarantine", rows: rows.quarantine },
  ]);
}

export async function draftScreen(view: View, route: string): Promise<Screen | null> {
  const { wiki } = view.site;
  const entry = listInbox(wiki).find((candidate) => routeOf(candidate) === route);
  const draft = entry && (await readDraft(wiki, entry));
  if (!draft) return null;
  const context = { ...view, from: fileOnSite(wiki, draft.path) ?? "", isPage: false };
  const { body } = renderMarkdown(context, bodyOf(draft), draft.title);
  return {
    title: draft.title,
    route: "inbox",
    body: [heading(draft.title, draft.path), html`<article class="prose">${body}</article>`],
  };
}
