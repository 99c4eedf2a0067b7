import { html } from "../../../core/reporters/html.ts";
import { queryTerms } from "../../search/rank.ts";
import { contentHref } from "../addresses.ts";
import { addressOfFile, fileOnSite } from "../content/root.ts";
import type { SiteHit } from "../content/search.ts";
import { sectionsOf } from "../content/sections.ts";
import { pageAt } from "../content/site.ts";
import { treeOf } from "../content/tree.ts";
import { resultList } from "../result-list.ts";
import { actionsScreen, questionsScreen, rulesScreen } from "./backlog.ts";
import { folderScreen, sectionScreen, sectionsScreen } from "./listings.ts";
import { commentsScreen } from "./notes.ts";
import { pageScreen } from "./page.ts";
import { heading, knownTypes } from "./parts.ts";
import type { Screen, View } from "./view.ts";

export function searchScreen(view: View, query = "", hits: readonly SiteHit[] = []): Screen {
  const rows = hits.map(({ page: { address, title }, hit: { snippet } }) => ({
    href: contentHref(view, address),
    title,
    address,
    snippet,
  }));
  const body = [heading("Search"), html`<div data-results>${resultList(query, queryTerms(query), rows)}</div>`];
  return { title: query ? `Search for ${query}` : "Search", query, body };
}

function graphScreen(view: View): Screen {
  const { wiki } = view.site;
  const index = addressOfFile(fileOnSite(wiki, wiki.config.index.path) ?? "");
  const body = html`<div class="graph"><canvas role="img" aria-label="The wiki's pages and the links between them" data-graph data-index="${index}" data-types="${knownTypes(view).join("\n")}"></canvas>
<form class="graph-controls"><h1>Graph</h1>
<span class="switch"><label><input type="radio" name="dimensions" value="3">3D</label><label><input type="radio" name="dimensions" value="2">2D</label></span>
<label><input type="checkbox" name="labels" checked> Labels</label><label><input type="checkbox" name="orphans"> Hide orphans</label><label><input type="checkbox" name="index"> Hide index</label>
<input type="search" name="find" placeholder="Find a page" aria-label="Find a page in the graph"><button class="button" type="button" name="export">Export JSON</button></form>
<div class="graph-panel" aria-live="polite"></div><noscript>The graph needs JavaScript.</noscript></div>`;
  return { title: "Graph", route: "graph", isWide: true, hasGraph: true, body };
}

/** Our own pages that both the server and an export have. */
export const OWN_SCREENS = new Map<string, (view: View) => Screen | Promise<Screen>>([
  ["search", (view) => searchScreen(view)],
  ["graph", graphScreen],
  ["sections", sectionsScreen],
  ["open-questions", questionsScreen],
  ["owner-actions", actionsScreen],
  ["rules", rulesScreen],
  ["comments", commentsScreen],
]);

/** One of our own pages, else a section, a page or a folder. */
export async function screenAt(view: View, route: string): Promise<Screen | null> {
  const own = OWN_SCREENS.get(route);
  if (own) return own(view);
  const section =
    route.startsWith("sections/") && sectionsOf(view.site).find(({ slug }) => route === `sections/${slug}`);
  if (section) return sectionScreen(view, section);
  for (const address of [route, route.replace(/(?<=.)\.md$/, "")]) {
    const page = pageAt(view.site, address);
    if (page && !(view.isExport && page.isPrivate)) return pageScreen(view, page);
    const folder = treeOf(view.site).folders.get(address);
    if (folder) return folderScreen(view, folder);
  }
  return null;
}

export function messageScreen(title: string, message: string): Screen {
  return { title, body: [heading(title), html`<p>${message}</p>`] };
}
