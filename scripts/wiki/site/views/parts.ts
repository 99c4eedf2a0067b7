import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { asString, dig } from "../../../core/values.ts";
import { formatNumber } from "../../../core/wording.ts";
import { readDay } from "../../dates.ts";
import { slugify } from "../../names.ts";
import { contentHref, routeHref } from "../addresses.ts";
import type { SitePage } from "../content/page.ts";
import { type TreeNode, trailTo } from "../content/tree.ts";
import { hueClass } from "../graph-data.ts";
import type { View } from "./view.ts";

export const knownTypes = ({ site }: View): string[] => site.wiki.config.frontmatter.enum.type ?? [];

const displayName = ({ site }: View, field: string, value: string): string =>
  asString(dig(site.wiki.config.frontmatter.enumDisplayNames, field, value)) ?? value;

export const typeBadge = (view: View, type: string | null): HtmlPart =>
  type && html`<span class="badge ${hueClass(type, knownTypes(view))}">${displayName(view, "type", type)}</span>`;

export const statusBadge = (view: View, status: string | null, field = "status"): HtmlPart =>
  status && html`<span class="badge status status-${slugify(status)}">${displayName(view, field, status)}</span>`;

export const pageLink = (view: View, page: SitePage): Html =>
  html`<a href="${contentHref(view, page.address)}">${page.title}</a>`;

export const countOf = (count: number): Html => html`<span class="count">${formatNumber(count)}</span>`;

export const dayTag = (value: string | null): HtmlPart => value && html`<time>${readDay(value) ?? value}</time>`;

export const emptyNote = (text: string): Html => html`<p class="empty">${text}</p>`;

export function heading(title: string, lead?: HtmlPart, action?: HtmlPart): Html {
  return html`<header class="heading"><div><h1>${title}</h1>${lead && html`<p class="meta">${lead}</p>`}</div>${action}</header>`;
}

export function breadcrumbs(view: View, node: TreeNode | undefined): Html {
  const above = trailTo(node?.parent).map(
    ({ address, label }) => html`<li><a href="${contentHref(view, address)}">${label}</a></li>`,
  );
  return html`<nav class="breadcrumbs" aria-label="Breadcrumbs"><ol><li><a href="${routeHref(view, "")}">Home</a></li>${above}</ol></nav>`;
}

export function pageRow(view: View, page: SitePage, details: HtmlPart = dayTag(page.updated)): Html {
  return html`<li>${pageLink(view, page)}<span class="details">${typeBadge(view, page.type)}${details}</span></li>`;
}

export interface Paged<T> {
  shown: T[];
  parts: number;
  pager: HtmlPart;
}

/** The part of a long list that the view asks for. */
export function paged<T>(view: View, route: string, all: readonly T[]): Paged<T> {
  const size = WIKI_SITE_LIMITS.listingEntries;
  const parts = Math.max(1, Math.ceil(all.length / size));
  const current = Math.min(view.part, parts);
  const links = Array.from({ length: parts }, (_, at) => at + 1).map(
    (part) =>
      html`<a href="${routeHref(view, route, part)}"${part === current && html` aria-current="page"`}>${part}</a>`,
  );
  const pager = parts > 1 && html`<nav class="pager" aria-label="Parts of this list">${links}</nav>`;
  return { shown: all.slice((current - 1) * size, current * size), parts, pager };
}
