import { dayOf } from "../../../core/days.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { plural } from "../../../core/wording.ts";
import { fieldList, fieldText } from "../../fields.ts";
import { ageInDays, isOverdue, itemOf } from "../../items.ts";
import { isFrozen } from "../../layout.ts";
import { outlineOf } from "../../links/outline.ts";
import { inlineTodos } from "../../loose-ends.ts";
import { bodyOf, isScaffolded } from "../../pages.ts";
import type { SitePage } from "../content/page.ts";
import { backlogOf, type SiteItem } from "../content/sections.ts";
import { derived, listedPages } from "../content/site.ts";
import { countOf, dayTag, emptyNote, heading, paged, pageLink, statusBadge } from "./parts.ts";
import { offers, type Screen, type View } from "./view.ts";

interface Group {
  title: string;
  rows: Html[];
  /** Shown in place of no rows. Without it, an empty group is left out. */
  whenEmpty?: string;
}

/** Several lists under one pager. */
export function groupedScreen(
  view: View,
  route: string,
  title: string,
  header: Html,
  groups: readonly Group[],
): Screen {
  const { shown, parts, pager } = paged(
    view,
    route,
    groups.flatMap((group) => group.rows.map((row) => ({ group, row }))),
  );
  const lists = groups.map((group) => {
    const rows = shown.filter((entry) => entry.group === group).map(({ row }) => row);
    if (rows.length === 0) return group.rows.length === 0 && group.whenEmpty && emptyNote(group.whenEmpty);
    return html`${group.title && html`<h2>${group.title} ${countOf(group.rows.length)}</h2>`}<ul class="rows">${rows}</ul>`;
  });
  return { title, route, parts, body: [header, lists, pager] };
}

function row(view: View, page: SitePage, ...details: HtmlPart[]): Html {
  const shown = details.filter(Boolean).map((detail) => html`<span>${detail}</span>`);
  return html`<li>${pageLink(view, page)}<span class="details">${shown}</span></li>`;
}

function closedRow(view: View, { page }: SiteItem): Html {
  const first = (...keys: string[]): string | null =>
    keys.map((key) => fieldText(page.fields, key)).find(Boolean) ?? null;
  const by = first("resolved_by", "resolved-by");
  return row(
    view,
    page,
    statusBadge(view, page.status),
    by && `by ${by}`,
    dayTag(first("resolved_at", "resolved-on", "resolved_on")),
  );
}

const todosOf = derived((page: SitePage) =>
  /TODO|TBD|XXX|FIXME/.test(bodyOf(page)) ? inlineTodos(page.text, outlineOf(page.text)) : [],
);

const newButton = (href: string, label: string): Html => html`<a class="button primary" href="${href}">${label}</a>`;

export function questionsScreen(view: View): Screen {
  const { open, closed } = backlogOf(view.site).questions;
  const openRow = (item: SiteItem): Html => {
    // An export is read long after the day that it was made.
    const age = view.isExport ? null : ageInDays(item, dayOf());
    return row(view, item.page, item.owner ?? "unassigned", age ? `${plural(age, "day")} old` : dayTag(item.created));
  };
  const todos = listedPages(view.site)
    .filter((page) => !isFrozen(view.site.wiki.config, page.path) && !isScaffolded(page) && !itemOf(page))
    .flatMap((page) =>
      todosOf(page).map(({ text }) => html`<li class="stacked">${pageLink(view, page)}<p>${text}</p></li>`),
    );
  const action = offers(view, "open-questions") && newButton("/open-questions/new", "Ask a question");
  return groupedScreen(view, "open-questions", "Open questions", heading("Open questions", "Oldest first", action), [
    { title: "Open", rows: open.map(openRow), whenEmpty: "No question is open." },
    { title: "Resolved", rows: closed.map((item) => closedRow(view, item)) },
    { title: "Inline TODOs", rows: todos },
  ]);
}

export function actionsScreen(view: View): Screen {
  const { open, closed } = backlogOf(view.site).actions;
  const openRow = (item: SiteItem): Html =>
    row(
      view,
      item.page,
      isOverdue(item, dayOf()) && statusBadge(view, "overdue"),
      statusBadge(view, fieldText(item.page.fields, "severity"), "severity"),
      item.owner,
      item.due && html`due ${dayTag(item.due)}`,
    );
  return groupedScreen(view, "owner-actions", "Owner actions", heading("Owner actions", "What only a person can do"), [
    { title: "Waiting", rows: open.map(openRow), whenEmpty: "Nothing waits on the project's owner." },
    { title: "Closed", rows: closed.map((item) => closedRow(view, item)) },
  ]);
}

export function rulesScreen(view: View): Screen {
  const rows = backlogOf(view.site).rules.map((page) =>
    row(view, page, fieldList(page.fields, "scope").join(", "), statusBadge(view, page.status), dayTag(page.updated)),
  );
  const header = heading("Rules", null, offers(view, "rules") && newButton("/rules/new", "Propose a rule"));
  return groupedScreen(view, "rules", "Rules", header, [{ title: "", rows, whenEmpty: "There are no rules yet." }]);
}
