import { UserError } from "../../../core/errors.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { parentOf } from "../../../core/paths.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { formatNumber } from "../../../core/wording.ts";
import { fieldList, fieldText } from "../../fields.ts";
import { itemOf } from "../../items.ts";
import { bodyOf } from "../../pages.ts";
import { encodePath, routeHref, routeOfContent } from "../addresses.ts";
import { graphOf, localGraph } from "../content/graph.ts";
import type { SitePage } from "../content/page.ts";
import { pageAt } from "../content/site.ts";
import { treeOf } from "../content/tree.ts";
import { type Heading, renderMarkdown } from "../markdown/render.ts";
import { resolveForm } from "./forms.ts";
import { folderRows } from "./listings.ts";
import { notesSection } from "./notes.ts";
import {
  breadcrumbs,
  countOf,
  dayTag,
  emptyNote,
  knownTypes,
  paged,
  pageLink,
  statusBadge,
  typeBadge,
} from "./parts.ts";
import { offers, type Screen, type View } from "./view.ts";

function facts(view: View, page: SitePage): Html {
  const owner = fieldList(page.fields, "owner").join(", ");
  const labelled = (label: string, value: HtmlPart): HtmlPart => value && html`<span>${label} ${value}</span>`;
  return html`<p class="meta">${[
    typeBadge(view, page.type),
    statusBadge(view, page.status),
    statusBadge(view, fieldText(page.fields, "severity"), "severity"),
    page.isPrivate && statusBadge(view, "private"),
    labelled("Updated", dayTag(page.updated)),
    labelled("Owner:", owner !== "unassigned" && owner),
    labelled("By", fieldText(page.fields, "author")),
    labelled("Scope:", fieldList(page.fields, "scope").join(", ")),
    fieldList(page.fields, "tags").map((tag) => html`<span class="tag">#${tag}</span>`),
    !view.isExport && html`<a href="/raw/${encodePath(page.file)}">Source</a>`,
  ]}</p>`;
}

function contents(headings: readonly Heading[]): HtmlPart {
  const entries = headings.filter(({ level, id }) => id && (level === 2 || level === 3));
  if (entries.length < 2) return null;
  return html`<nav class="contents" aria-label="Contents"><h2>On this page</h2><ul>${entries
    .slice(0, WIKI_SITE_LIMITS.listingEntries)
    .map(
      ({ id, level, text }) => html`<li class="level-${level}"><a href="#${encodeURIComponent(id)}">${text}</a></li>`,
    )}</ul></nav>`;
}

function backlinks(view: View, page: SitePage): Html {
  const sources = graphOf(view.site).inbound.get(page) ?? [];
  const shown = sources.slice(0, WIKI_SITE_LIMITS.backlinks).map((source) => html`<li>${pageLink(view, source)}</li>`);
  const rest = sources.length - shown.length;
  const more =
    rest > 0 && html`<li><a href="${graphHref(view, page)}">${formatNumber(rest)} more, in the graph…</a></li>`;
  const list = sources.length > 0 ? html`<ul>${shown}${more}</ul>` : emptyNote("No page links here yet.");
  return html`<section class="backlinks"><h2>Backlinks ${sources.length > 0 && countOf(sources.length)}</h2>${list}</section>`;
}

const graphHref = (view: View, page: SitePage): string => `${routeHref(view, "graph")}#${encodePath(page.address)}`;

function neighbourhood(view: View, page: SitePage): Html {
  const { nodes, edges } = localGraph(view.site, page);
  const places = new Map(nodes.map(({ slug }, at) => [slug, at]));
  const data = {
    nodes: nodes.map(({ slug, title, type }) => [slug, title, type]),
    edges: edges.map(({ source, target }) => [places.get(source), places.get(target)]),
  };
  return html`<section class="local-graph"><h2>Graph <a href="${graphHref(view, page)}">Open</a></h2><canvas role="img" aria-label="This page and those that it is linked with" data-types="${knownTypes(view).join("\n")}" data-local-graph="${JSON.stringify(data)}"></canvas></section>`;
}

export async function pageScreen(view: View, page: SitePage): Promise<Screen> {
  if (page.fault) throw new UserError(page.fault, { file: page.file });
  const { site } = view;
  const { body, headings, titleId } = renderMarkdown(
    { ...view, from: page.file, isPage: true },
    bodyOf(page),
    page.title,
  );
  const tree = treeOf(site);
  const node = tree.nodeOf.get(page);
  const inside = paged(view, routeOfContent(node?.address ?? "", view.isExport), node?.children ?? []);
  const item = itemOf(page);
  const canResolve = item?.kind === "question" && item.isOpen && offers(view, "open-questions");
  const isHome = pageAt(site, "") === page;
  return {
    title: page.title,
    node: isHome ? undefined : node,
    route: isHome ? "" : page.address,
    parts: inside.parts,
    hasGraph: true,
    aside: [neighbourhood(view, page), contents(headings), backlinks(view, page)],
    body: html`${!isHome && breadcrumbs(view, node ?? tree.folders.get(parentOf(page.file))?.children[0])}
<header class="title"><h1${titleId && html` id="${titleId}"`}>${page.title}</h1>${facts(view, page)}</header>
<article class="prose">${body}</article>
${inside.shown.length > 0 && html`<section><h2>In this folder</h2>${folderRows(view, inside.shown)}${inside.pager}</section>`}
${canResolve && resolveForm(view, page)}
${await notesSection(view, page)}`,
  };
}
