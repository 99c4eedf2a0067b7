import { addTo } from "../../../core/collections.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { isIndexOrLog } from "../../layout.ts";
import { buildGraph } from "../../links/graph.ts";
import type { Resolution } from "../../links/resolver.ts";
import type { GraphData, GraphNode } from "../graph-data.ts";
import type { SitePage } from "./page.ts";
import { derived, listedPages, pageIn, type Site } from "./site.ts";

interface SiteGraph {
  data: GraphData;
  inbound: Map<SitePage, SitePage[]>;
  outbound: Map<SitePage, SitePage[]>;
}

function nodeOf({ address, title, type, isHidden, updated }: SitePage): GraphNode {
  return { slug: address, title, type, is_hidden: isHidden, updated };
}

export const graphOf = derived((site: Site): SiteGraph => {
  const pages = listedPages(site);
  const byPath = new Map(pages.map((page) => [page.path, page]));
  // Links resolve to the site's files, and the graph's rules speak of wiki paths.
  const inWikiTerms = (to: Resolution): Resolution =>
    to.kind === "page" && site.settings.wikiFolder !== "" ? { ...to, path: pageIn(site, to.path)?.path ?? "" } : to;
  const graph = buildGraph(
    site.wiki.config,
    pages.map((page) => ({ ...page, links: site.linksOf(page).map(({ to }) => ({ to: inWikiTerms(to) })) })),
  );
  const [inbound, outbound] = [new Map<SitePage, SitePage[]>(), new Map<SitePage, SitePage[]>()];
  const slugOf = (path: string): string => byPath.get(path)?.address ?? path;
  const edges = graph.edges.map(({ source, target }) => {
    const [from, to] = [byPath.get(source), byPath.get(target)];
    if (from && to) {
      addTo(inbound, to, from);
      addTo(outbound, from, to);
    }
    return { source: slugOf(source), target: slugOf(target) };
  });
  const summary = {
    node_count: pages.length,
    edge_count: edges.length,
    orphans: graph.orphans.map(slugOf),
    hubs: graph.hubs.map(slugOf),
    dead_ends: graph.deadEnds.map(slugOf),
  };
  return { data: { nodes: pages.map(nodeOf), edges, summary }, inbound, outbound };
});

/** A page, its neighbours and the links among them. The index links to everything, so it says nothing here. */
export function localGraph(site: Site, page: SitePage): Omit<GraphData, "summary"> {
  const { inbound, outbound } = graphOf(site);
  const nearest = (links: Map<SitePage, SitePage[]>): SitePage[] =>
    (links.get(page) ?? [])
      .slice(0, WIKI_SITE_LIMITS.localGraphNodes)
      .filter(({ path }) => !isIndexOrLog(site.wiki.config, path));
  const members = new Set(
    [...new Set([page, ...nearest(outbound), ...nearest(inbound)])].slice(0, WIKI_SITE_LIMITS.localGraphNodes),
  );
  const edges = [...members].flatMap((source) =>
    (outbound.get(source) ?? [])
      .filter((target) => members.has(target))
      .map((target) => ({ source: source.address, target: target.address })),
  );
  const ownFirst = edges.sort((a, b) => Number(touches(b, page)) - Number(touches(a, page)));
  return { nodes: [...members].map(nodeOf), edges: ownFirst.slice(0, 3 * WIKI_SITE_LIMITS.localGraphNodes) };
}

const touches = (edge: { source: string; target: string }, { address }: SitePage): boolean =>
  edge.source === address || edge.target === address;
