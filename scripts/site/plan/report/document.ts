import { tally } from "../../../core/collections.ts";
import type { Finding } from "../../../core/findings.ts";
import { plural } from "../../../core/wording.ts";
import { plainHeading } from "../../naming.ts";
import {
  type Cell,
  percent,
  type Section,
  type SiteDocument,
  type Table,
  tableSection,
} from "../../report/document.ts";
import { siteName } from "../../url.ts";
import type { GraphMeasures, LinkPlan, Recommendation } from "../result.ts";
import type { Topology } from "./topology.ts";

const MEASURES: [keyof GraphMeasures, string][] = [
  ["links", "Links between pages"],
  ["orphans", "Orphans"],
  ["unreachable", "Pages that home cannot reach"],
  ["deeper_than_3", "Pages over 3 clicks from home"],
  ["mean_depth", "Mean click depth of reachable pages"],
  ["hub_pagerank", "PageRank held by hubs (%)"],
];
const ANCHOR_AIMS: Record<string, string> = {
  exact: "once per target",
  variant: "30–40%",
  descriptive: "30–40%",
  partial: "20–30%",
  brand: "under 10%",
};
const PRIORITY_NAMES = {
  1: "Priority 1: essential links",
  2: "Priority 2: recommended links",
  3: "Priority 3: optional links",
};

const rounded = (value: number | null, places: number): number | null =>
  value === null ? null : Number(value.toFixed(places));

export function changeRows({ before, after }: LinkPlan): [string, number | null, number | null][] {
  if (!before || !after) return [];
  const shown = (measures: GraphMeasures, key: keyof GraphMeasures): number | null =>
    key === "hub_pagerank" ? rounded(measures[key] * 100, 1) : rounded(measures[key], 2);
  return MEASURES.map(([key, label]) => [label, shown(before, key), shown(after, key)]);
}

function whereToPut({ sentence, new_sentence, suggested_anchor, placement, kind }: Recommendation): Cell {
  const under = placement ? `Under "${plainHeading(placement)}"` : null;
  if (sentence) return { text: `${under ? `${under}: ` : ""}${sentence}`, marked: suggested_anchor };
  if (new_sentence) return { text: `Add: ${new_sentence}`, marked: suggested_anchor };
  if (!under && kind === "spoke-to-hub") return { text: "In a breadcrumb, or in the opening or closing paragraph." };
  return { text: `${under ?? "In the main text"}, in a new sentence.` };
}

function linkSections({ recommendations, hub_lists, pages }: LinkPlan): Section[] {
  const names = new Map(pages.map(({ url, name }) => [url, name]));
  const [first, second, third] = ([1, 2, 3] as const).map((priority) => {
    const links = recommendations.filter((link) => link.priority === priority);
    const quoted = links.filter(({ sentence }) => sentence).length;
    return tableSection(
      PRIORITY_NAMES[priority],
      `${plural(links.length, "link")}, of which ${quoted} can use words that are on the page already.`,
      {
        header: ["On this page", "Link to", "Anchor", "Wording", "Where", "Why"],
        rows: links.map((link) => [
          { url: link.source_url },
          { url: link.target_url },
          link.suggested_anchor,
          link.written_by_model ? "by a model" : link.sentence ? "quoted" : "draft",
          whereToPut(link),
          { text: link.rationale },
        ]),
        fullIn: "links.csv",
      },
    );
  });
  const lists = tableSection(
    "Priority 1: lists to add",
    "These links are beyond a page's cap, or have no better source. Add each page's as one list, such as \"In this section\".",
    {
      header: ["On this page", "Link to", "Entry"],
      rows: hub_lists.flatMap(({ source_url, targets }) =>
        targets.map((url): Cell[] => [{ url: source_url }, { url }, names.get(url) ?? null]),
      ),
      fullIn: "links.csv",
    },
  );
  return [first, lists, second, third].flatMap((sections) => sections ?? []);
}

function findingTable(findings: readonly Finding[]): Table {
  return {
    header: ["Severity", "Page", "Rule", "Problem", "Remedy"],
    rows: findings.map(({ severity, url = "", rule, message, fix }) => [
      { severity },
      { url },
      rule,
      { text: message },
      { text: fix },
    ]),
  };
}

function pageTable({ pages }: LinkPlan): Table {
  // Against the average page's, since a share of 0.0004 says little.
  const relative = (rank: number | null): number | null => rounded(rank === null ? null : rank * pages.length, 2);
  return {
    header: ["Page", "Role", "Cluster", "Authority", "Links in", "after", "Depth", "after", "PageRank", "after"],
    rows: pages
      .toSorted((a, b) => (b.authority ?? 0) - (a.authority ?? 0))
      .map((page) => [
        { url: page.url },
        page.excluded_as ? `excluded: ${page.excluded_as}` : page.role,
        page.cluster,
        rounded(page.authority, 1),
        page.in_degree,
        page.in_degree_after,
        page.depth,
        page.depth_after,
        relative(page.pagerank),
        relative(page.pagerank_after),
      ]),
    fullIn: "pages.csv",
  };
}

const GUIDANCE = [
  "Start with the orphans that are critical or high, then the lists: each list is one edit.",
  'Where many spokes of a cluster lack the link to their hub, add it once to their template, as a breadcrumb or a "Part of" line.',
  "Sort links.csv by source, and make all of a page's edits together. A quoted anchor needs only the link. A draft needs a sentence, so reword it to fit.",
  "Run the plan again after publishing. Links that now exist drop out of it.",
];

export function planDocument(plan: LinkPlan, { caption, ...diagram }: Topology, notes: string[]): SiteDocument {
  const { origin, pages, clusters, recommendations, findings, hub_lists } = plan;
  const isOrphan = ({ rule }: Finding): boolean => rule === "orphan";
  return {
    title: `Internal link plan for ${siteName(origin)}`,
    origin,
    figures: [
      ["Pages", pages.length],
      ["Clusters", clusters.length],
      ["New links", recommendations.length],
      ["Priority 1", recommendations.filter(({ priority }) => priority === 1).length],
      ["Lists to add", hub_lists.length],
      [plan.orphans_confirmed ? "Orphans" : "Orphans (unconfirmed)", plan.before ? plan.orphans.length : "unknown"],
    ],
    notes,
    sections: [
      ...tableSection("What the plan changes", "The site as it is, and with every planned link and list.", {
        header: ["Measure", "Now", "After"],
        rows: changeRows(plan),
      }),
      ...tableSection(
        "Orphans",
        "Search engines find these only through the sitemap, and visitors not at all.",
        findingTable(findings.filter(isOrphan)),
      ),
      ...linkSections(plan),
      ...tableSection(
        "Clusters",
        "Complete is the share of links between the hub and its spokes that exist today. A cluster by topic is a guess from titles and headings.",
        {
          header: ["Cluster", "Hub", "Grouped by", "Spokes", "Mean authority", "Complete"],
          rows: clusters.map((one) => [
            one.label,
            { url: one.hub },
            one.basis,
            one.spokes,
            rounded(one.mean_authority, 1),
            one.completeness === null ? null : percent(one.completeness),
          ]),
        },
      ),
      { title: "Topology", blocks: [caption, diagram] },
      ...tableSection(
        "Other findings",
        "Faults in the links as they are today.",
        findingTable(findings.filter((finding) => !isOrphan(finding))),
      ),
      ...tableSection("Anchor mix", "Of the planned links. The aims are for a target that gets many.", {
        header: ["Type", "Links", "Share", "Aim"],
        rows: tally(recommendations.map((link) => link.anchor_type)).map(([type, count]) => [
          type,
          count,
          percent(count / recommendations.length),
          ANCHOR_AIMS[type] ?? null,
        ]),
      }),
      { title: "Pages", blocks: ["Authority runs from 0 to 10. PageRank is 1 for the average page.", pageTable(plan)] },
      { title: "Working through the plan", blocks: [{ items: GUIDANCE }] },
    ],
  };
}
