import { sum } from "../../core/collections.ts";
import { pageRank } from "../../core/page-rank.ts";
import { clickDepths, type Edges, finiteOrNull, inDegrees } from "../crawl/graph.ts";
import { DEEPEST } from "./links/reach.ts";
import { type AnchoredLink, type Cluster, roleOf, type Site, type SitePage } from "./model.ts";
import type { GraphMeasures, PlanCluster, PlanPage, Recommendation } from "./result.ts";

/** One state of the link graph, measured. */
export interface Graph {
  edges: Edges;
  inDegree: Int32Array;
  depths: Float64Array;
  ranks: Float64Array;
  orphans: SitePage[];
}

export function measureGraph({ pages, home }: Site, edges: Edges): Graph {
  const inDegree = inDegrees(edges);
  const orphans = pages.filter((page) => !page.exclusion && page !== home && inDegree[page.id] === 0);
  return { edges, inDegree, depths: clickDepths(edges, home?.id), ranks: pageRank(edges), orphans };
}

export function totalsOf({ pages, home }: Site, { edges, depths, ranks, orphans }: Graph): GraphMeasures {
  const all = pages.filter(({ exclusion }) => !exclusion).map(({ id }) => depths[id] ?? 0);
  const reached = all.filter(Number.isFinite);
  return {
    links: sum(edges, (targets) => targets.length),
    orphans: orphans.length,
    unreachable: home ? all.length - reached.length : null,
    deeper_than_3: home ? reached.filter((depth) => depth > DEEPEST).length : null,
    mean_depth: reached.length > 0 ? sum(reached, (depth) => depth) / reached.length : null,
    hub_pagerank: sum(pages, (page) => (roleOf(page) === "hub" ? (ranks[page.id] ?? 0) : 0)),
  };
}

export function pageRow(page: SitePage, before: Graph | null, after: Graph | null, hasBacklinks: boolean): PlanPage {
  const { id } = page;
  return {
    url: page.url,
    name: page.name,
    cluster: page.cluster?.id ?? null,
    role: roleOf(page),
    excluded_as: page.exclusion,
    authority: page.authority,
    backlinks: hasBacklinks ? page.backlinks : null,
    in_degree: before?.inDegree[id] ?? null,
    in_degree_after: after?.inDegree[id] ?? null,
    depth: finiteOrNull(before?.depths[id]),
    depth_after: finiteOrNull(after?.depths[id]),
    pagerank: before?.ranks[id] ?? null,
    pagerank_after: after?.ranks[id] ?? null,
  };
}

export function clusterRow({ id, label, hub, basis, spokes }: Cluster, edges: Edges | null): PlanCluster {
  const fromHub = new Set(edges?.[hub.id]);
  const present = sum(
    spokes,
    (spoke) => Number(fromHub.has(spoke.id)) + Number(edges?.[spoke.id]?.includes(hub.id) ?? 0),
  );
  return {
    id,
    label,
    hub: hub.url,
    basis,
    language: hub.language || null,
    spokes: spokes.length,
    mean_authority:
      hub.authority === null ? null : sum([hub, ...spokes], (page) => page.authority ?? 0) / (spokes.length + 1),
    completeness: edges && spokes.length > 0 ? present / (2 * spokes.length) : null,
  };
}

export function recommendationRow(
  { source, target, anchor, priority, kind, rationale }: AnchoredLink,
  site: Site,
): Recommendation {
  const hasNofollow = source.facts?.links.some(({ url, nofollow }) => nofollow && site.find(url) === target);
  return {
    source_url: source.url,
    source_file: source.file,
    target_url: target.url,
    suggested_anchor: anchor.text,
    anchor_source: anchor.sentence === null ? "draft" : "sentence",
    anchor_type: anchor.type,
    sentence: anchor.sentence,
    new_sentence: anchor.newSentence ?? null,
    written_by_model: anchor.isByModel ?? false,
    placement: anchor.placement,
    priority,
    kind,
    rationale: hasNofollow ? `${rationale} The page has this link as nofollow: removing that is enough.` : rationale,
  };
}
