import { tally } from "../../../../core/collections.ts";
import { type Html, html } from "../../../../core/reporters/html.ts";
import { formatNumber, plural } from "../../../../core/wording.ts";
import { contentHref } from "../../addresses.ts";
import type { GraphData, GraphNode } from "../../graph-data.ts";
import { linkStyle } from "../dom.ts";
import type { GraphCanvas } from "./canvas.ts";
import type { Dot } from "./layout.ts";

const MOST_LISTED = 1000;

type Named = Pick<GraphNode, "slug" | "title">;

const link = ({ slug, title }: Named): Html => html`<a href="${contentHref(linkStyle, slug)}">${title}</a>`;

function pageList(label: string, pages: readonly Named[], isOpen = false): Html {
  const items = pages.slice(0, MOST_LISTED).map((page) => html`<li>${link(page)}</li>`);
  const rest = pages.length > MOST_LISTED && html`<li>The JSON export has the rest.</li>`;
  return html`<details${isOpen && html` open`}><summary>${label} <span class="count">${formatNumber(pages.length)}</span></summary><ul>${items}${rest}</ul></details>`;
}

export const foundPanel = (found: readonly Dot[]): Html => pageList("Found", found, true);

export function pagePanel(graph: GraphCanvas, dot: Dot): Html {
  const badge = dot.type && html`<p><span class="badge ${graph.classOf(dot)}">${dot.type}</span></p>`;
  return html`<h2>${link(dot)}</h2>${badge}${pageList("Linked with", [...dot.neighbours], true)}`;
}

export function statisticsPanel(graph: GraphCanvas, { nodes, summary }: GraphData): Html {
  const bySlug = new Map(nodes.map((node) => [node.slug, node]));
  const named = (slugs: readonly string[]): Named[] => slugs.flatMap((slug) => bySlug.get(slug) ?? []);
  const legend = tally(nodes.flatMap(({ type }) => type ?? [])).map(
    ([type, count]) => html`<span class="badge ${graph.classOf({ type })}">${type} ${formatNumber(count)}</span> `,
  );
  return html`<h2>${plural(summary.node_count, "page")}, ${plural(summary.edge_count, "link")}</h2><p>${legend}</p>${[
    pageList("Hubs", named(summary.hubs)),
    pageList("Orphans", named(summary.orphans)),
    pageList("Dead ends", named(summary.dead_ends)),
  ]}`;
}
