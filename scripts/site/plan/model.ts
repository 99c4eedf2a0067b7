import type { Edges } from "../crawl/graph.ts";
import type { PageFacts } from "../extract/facts.ts";
import type { PageKind } from "../page-kind.ts";

export type Role = "hub" | "spoke" | "standalone" | "excluded";

/** A term's weight in a page, scaled to a length of 1. */
export type Vector = Map<string, number>;

export interface SitePage {
  /** Its place in `Site.pages`, and its node in the graph. */
  id: number;
  url: string;
  file: string | null;
  /** Null if the page was not read. */
  facts: PageFacts | null;
  kind: PageKind;
  /** What the page calls itself: its H1, else its title, else its slug. */
  name: string;
  /** From a hand-off. */
  keyword: string | null;
  language: string;
  /** Why no link is planned to or from it. */
  exclusion: string | null;
  backlinks: number;
  authority: number | null;
  cluster: Cluster | null;
}

export interface Cluster {
  id: string;
  label: string;
  basis: "hand-off" | "folder" | "contents" | "topic" | "tag";
  hub: SitePage;
  spokes: SitePage[];
}

export interface Site {
  origin: string;
  pages: SitePage[];
  home: SitePage | undefined;
  brand: string | null;
  /** Null when nothing is known of the links. */
  edges: Edges | null;
  /** How often each anchor text, in lower case, leads to a page from main text. */
  anchors: Map<SitePage, Map<string, number>>;
  /** The page that a link to `url` counts for. */
  find(url: string): SitePage | undefined;
}

export type Priority = 1 | 2 | 3;
export type LinkKind = "spoke-to-hub" | "hub-to-spoke" | "orphan" | "island" | "depth" | "hub-to-hub" | "related";

export interface PlannedLink {
  source: SitePage;
  target: SitePage;
  kind: LinkKind;
  priority: Priority;
  rationale: string;
}

export type AnchorType = "exact" | "variant" | "partial" | "descriptive" | "brand";

export interface Anchor {
  text: string;
  type: AnchorType;
  /** The source's own sentence that holds the text. Null for a draft. */
  sentence: string | null;
  placement: string | null;
  /** A model's sentence to add to the source, around a draft. */
  newSentence?: string;
  isByModel?: true;
}

export type AnchoredLink = PlannedLink & { anchor: Anchor };

/** A page with fewer words passes on little, so only hub and spoke links start from one. */
const THIN_WORDS = 200;

export function isThin({ facts }: SitePage): boolean {
  return facts !== null && facts.wordCount < THIN_WORDS;
}

export function roleOf(page: SitePage): Role {
  if (page.exclusion) return "excluded";
  if (!page.cluster) return "standalone";
  return page.cluster.hub === page ? "hub" : "spoke";
}

/** Best first. Among equals the shorter address is the broader page. */
export function byAuthority(a: SitePage, b: SitePage): number {
  return (b.authority ?? 0) - (a.authority ?? 0) || a.url.length - b.url.length || a.id - b.id;
}
