import { plural } from "../../core/wording.ts";
import { withWeb } from "../fetch/web.ts";
import { reportFolderFor } from "../report/folder.ts";
import { openSource } from "../source.ts";
import { Anchors } from "./anchors/choose.ts";
import { anchorPacket, mergeAnchors } from "./anchors/model-anchors.ts";
import { clusterSite } from "./clusters/cluster.ts";
import { SimilarPages } from "./clusters/similarity.ts";
import { vectorsOf } from "./clusters/terms.ts";
import { isOverLinked, planFindings } from "./findings.ts";
import { readHandOff } from "./inputs/hand-off.ts";
import type { Planning } from "./links/context.ts";
import { declineLinks } from "./links/decline.ts";
import { linkHubsAndSpokes } from "./links/hub-and-spoke.ts";
import { Plan } from "./links/plan.ts";
import { connectStranded, liftDeepPages } from "./links/reach.ts";
import { linkAdjacentHubs, linkRelatedPages } from "./links/related.ts";
import { clusterRow, measureGraph, pageRow, recommendationRow, totalsOf } from "./measure.ts";
import { readSite, type SiteOptions } from "./read-site.ts";
import { writePlanReports } from "./report/files.ts";
import { topologyOf } from "./report/topology.ts";
import type { LinkPlan, PlanResult } from "./result.ts";

export interface PlanOptions extends SiteOptions {
  maxPerPage: number;
  clusters?: string;
  merge: readonly string[];
  cwd: string;
  out?: string;
}

/** The steps run from most to least important, since each uses up room under the cap. */
function planLinks(
  known: Pick<Planning, "site" | "clusters" | "anchors" | "orphans">,
  cap: number,
  shape: { isFlat: boolean; isCrowded: boolean },
): Plan {
  const { site } = known;
  const pages = site.pages.filter(({ exclusion }) => !exclusion);
  const vectors = vectorsOf(pages, site.brand);
  const planning = { ...known, plan: new Plan(site, cap), pages, vectors, similar: new SimilarPages(pages, vectors) };
  linkHubsAndSpokes(planning);
  if (site.edges) {
    connectStranded(planning);
    liftDeepPages(planning);
  }
  if (!shape.isCrowded) {
    linkAdjacentHubs(planning);
    linkRelatedPages(planning, shape.isFlat);
  }
  return planning.plan;
}

export function runLinkPlan(given: string, options: PlanOptions): Promise<PlanResult> {
  return withWeb(options.timeout, async (web) => {
    const handOff = options.clusters ? await readHandOff(options.clusters) : null;
    const source = await openSource(given, web, options, options.noCrawl);
    const folder = reportFolderFor(source, options.cwd, options.out);
    const { site, crawled, isComplete, notes } = await readSite(source, options);
    const { clusters, isFlat, notes: clusterNotes } = clusterSite(site, handOff);
    const before = site.edges && measureGraph(site, site.edges);
    const orphans = new Set(before?.orphans);
    const isCrowded = isOverLinked(site);
    notes.push(...clusterNotes);
    if (isCrowded)
      notes.push(
        "The site is densely linked already. Only essential links are planned: see the findings on anchors and over-linking.",
      );
    if (!isComplete && orphans.size > 0)
      notes.push("The orphans are unconfirmed: pages that were not read may link to them.");

    const anchors = new Anchors(site);
    const plan = planLinks({ site, clusters, anchors, orphans }, options.maxPerPage, { isFlat, isCrowded });
    const declined = declineLinks(site, plan, folder, options.merge);
    if (declined.withdrawn > 0)
      notes.push(`A model declined ${plural(declined.withdrawn, "weak link")}, listed in declined.json.`);
    // Pages are numbered in the order of their URLs.
    const ordered = plan.links.toSorted(
      (a, b) => a.priority - b.priority || a.source.id - b.source.id || a.target.id - b.target.id,
    );
    const { fixed, merge } = mergeAnchors(site, ordered, anchors.mentions, folder, options.merge);
    const links = anchors.assign(ordered, fixed);
    const after = before && measureGraph(site, plan.edges);
    const inSitemap = source.listed && crawled ? new Set(source.listed.map(site.find)) : null;
    const findings = before
      ? planFindings({ ...before, site, orphans, inSitemap, isComplete, isOverLinked: isCrowded })
      : [];
    const urlsWith = (rule: string): string[] =>
      findings.flatMap((finding) => (finding.rule === rule && finding.url) || []);
    const topology = topologyOf(site, clusters, plan.edges);

    const measured: LinkPlan = {
      origin: site.origin,
      home: site.home?.url ?? null,
      flat: isFlat,
      over_linked: isCrowded,
      orphans_confirmed: isComplete,
      before: before && totalsOf(site, before),
      after: after && totalsOf(site, after),
      pages: site.pages.map((page) => pageRow(page, before, after, options.backlinks !== undefined)),
      clusters: clusters.map((cluster) => clusterRow(cluster, site.edges)),
      orphans: [...orphans].map(({ url }) => url),
      islands: urlsWith("island"),
      not_in_sitemap: urlsWith("not-in-sitemap"),
      recommendations: links.map((link) => recommendationRow(link, site)),
      hub_lists: [...plan.lists]
        .sort(([a], [b]) => a.id - b.id)
        .map(([page, targets]) => ({ source_url: page.url, targets: targets.map(({ url }) => url).sort() })),
      mermaid: topology.mermaid,
      findings,
    };
    const packet = anchorPacket(links);
    const reports = {
      ...writePlanReports(folder, measured, topology, notes),
      packet: folder.writeJson("link-plan/packet.json", packet),
    };
    const todo =
      packet.links.length > 0 ? [`Reword ${plural(packet.links.length, "draft anchor")}: ${reports.packet}`] : [];
    return {
      ...measured,
      truncated: crawled?.truncated ?? false,
      notes,
      skipped: crawled?.skipped ?? [],
      errors: source.errors,
      merge: merge && {
        accepted: merge.accepted + declined.accepted,
        rejected: [...merge.rejected, ...declined.rejected],
      },
      todo,
      reports,
    };
  });
}
