import type { Finding } from "../../core/findings.ts";
import type { Crawl } from "../crawl/types.ts";
import type { Merged } from "../hand-back.ts";
import type { AnchorType, Cluster, LinkKind, Priority, Role } from "./model.ts";

export interface PlanPage {
  url: string;
  name: string;
  cluster: string | null;
  role: Role;
  excluded_as: string | null;
  authority: number | null;
  backlinks: number | null;
  in_degree: number | null;
  in_degree_after: number | null;
  depth: number | null;
  depth_after: number | null;
  pagerank: number | null;
  pagerank_after: number | null;
}

export interface PlanCluster {
  id: string;
  label: string;
  hub: string;
  basis: Cluster["basis"];
  language: string | null;
  spokes: number;
  mean_authority: number | null;
  /** The share of its hub and spoke links that exist today. */
  completeness: number | null;
}

export interface Recommendation {
  source_url: string;
  source_file: string | null;
  target_url: string;
  suggested_anchor: string;
  anchor_source: "sentence" | "draft";
  anchor_type: AnchorType;
  sentence: string | null;
  new_sentence: string | null;
  written_by_model: boolean;
  placement: string | null;
  priority: Priority;
  kind: LinkKind;
  rationale: string;
}

/** The same measures of the graph, taken before and after the plan. Excluded pages do not count. */
export interface GraphMeasures {
  links: number;
  orphans: number;
  unreachable: number | null;
  deeper_than_3: number | null;
  mean_depth: number | null;
  hub_pagerank: number;
}

export interface LinkPlan {
  origin: string;
  home: string | null;
  flat: boolean;
  over_linked: boolean;
  orphans_confirmed: boolean;
  before: GraphMeasures | null;
  after: GraphMeasures | null;
  pages: PlanPage[];
  clusters: PlanCluster[];
  orphans: string[];
  islands: string[];
  not_in_sitemap: string[];
  recommendations: Recommendation[];
  hub_lists: { source_url: string; targets: string[] }[];
  mermaid: string;
  findings: Finding[];
}

export interface PlanResult extends LinkPlan {
  truncated: boolean;
  notes: string[];
  skipped: Crawl["skipped"];
  errors: { url: string; message: string }[];
  merge: Merged | null;
  todo: string[];
  reports: { markdown: string; html: string; links: string; pages: string; packet: string };
}
