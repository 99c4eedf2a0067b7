import { memoize } from "../../../core/collections.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { plural } from "../../../core/wording.ts";
import { contentHref, routeHref, routeOfContent } from "../addresses.ts";
import { type SiteSection, sectionsOf } from "../content/sections.ts";
import { derived, type Site } from "../content/site.ts";
import { buildTree, type TreeNode, treeOf } from "../content/tree.ts";
import { breadcrumbs, countOf, emptyNote, heading, paged, pageRow } from "./parts.ts";
import type { Screen, View } from "./view.ts";

export function folderRows(view: View, nodes: readonly TreeNode[]): Html {
  const rows = nodes.map(({ address, label, page, children, count }) =>
    page && children.length === 0
      ? pageRow(view, page)
      : html`<li><a class="folder" href="${contentHref(view, address)}">${label}</a><span class="details">${plural(count, "page")}</span></li>`,
  );
  return html`<ul class="rows">${rows}</ul>`;
}

export function folderScreen(view: View, node: TreeNode): Screen {
  const title = node.parent ? node.label : view.site.settings.title;
  const { shown, parts, pager } = paged(view, routeOfContent(node.address, view.isExport), node.children);
  const rows = shown.length > 0 ? folderRows(view, shown) : emptyNote("There are no pages yet.");
  const body = [node.parent && breadcrumbs(view, node), heading(title, plural(node.count, "page")), rows, pager];
  return { title, node, parts, body };
}

export function sectionsScreen(view: View): Screen {
  const cards = sectionsOf(view.site).map(
    ({ name, slug, pages }) =>
      html`<li><a href="${routeHref(view, `sections/${slug}`)}"><strong>${name}</strong>${countOf(pages.length)}</a></li>`,
  );
  const { shown, parts, pager } = paged(view, "sections", treeOf(view.site).top.children);
  const body = [
    heading("Sections"),
    html`<ul class="cards">${cards}</ul><h2>Files</h2>`,
    folderRows(view, shown),
    pager,
  ];
  return { title: "Sections", route: "sections", parts, body };
}

interface Row {
  node: TreeNode;
  /** With the folders above it that hold nothing else. */
  label: string;
  depth: number;
}

function rowsBelow(folder: TreeNode, depth: number): Row[] {
  return folder.children.flatMap((child) => {
    let row = { node: child, label: child.label, depth };
    for (
      let only = child.children[0];
      only && !row.node.page && row.node.children.length === 1 && !only.page;
      only = only.children[0]
    ) {
      row = { node: only, label: `${row.label} / ${only.label}`, depth };
    }
    return [row, ...rowsBelow(row.node, depth + 1)];
  });
}

const sectionRows = derived((site: Site) =>
  memoize((section: SiteSection) => rowsBelow(buildTree(site, section.pages).top, 0)),
);

/** Rows in tree order as nested lists. A later part of a listing may start deep in the tree. */
function nested(view: View, rows: readonly Row[]): Html {
  const items: HtmlPart[] = [];
  for (let at = 0, next = 1; at < rows.length; at = next++) {
    const { node, label, depth } = rows[at] as Row;
    while ((rows[next]?.depth ?? 0) > depth) next++;
    items.push(node.page ? pageRow(view, node.page) : html`<li class="group">${label}</li>`);
    if (next > at + 1) items.push(html`<li class="nest">${nested(view, rows.slice(at + 1, next))}</li>`);
  }
  return html`<ul class="rows">${items}</ul>`;
}

export function sectionScreen(view: View, section: SiteSection): Screen {
  const route = `sections/${section.slug}`;
  const { shown, parts, pager } = paged(view, route, section.isRecent ? [] : sectionRows(view.site)(section));
  const list = section.isRecent
    ? html`<ul class="rows">${section.pages.map((page) => pageRow(view, page))}</ul>`
    : nested(view, shown);
  const body = [
    heading(section.name, plural(section.pages.length, "page")),
    section.pages.length > 0 ? list : emptyNote("Nothing here yet."),
    pager,
  ];
  return { title: section.name, route, parts, body };
}
