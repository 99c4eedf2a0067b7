import type { Anchors } from "../anchors/choose.ts";
import type { SimilarPages } from "../clusters/similarity.ts";
import type { Cluster, Site, SitePage, Vector } from "../model.ts";
import type { Plan } from "./plan.ts";

/** What each step of planning works with. */
export interface Planning {
  site: Site;
  clusters: readonly Cluster[];
  plan: Plan;
  anchors: Anchors;
  orphans: ReadonlySet<SitePage>;
  /** The pages that are not excluded. */
  pages: readonly SitePage[];
  vectors: ReadonlyMap<SitePage, Vector>;
  similar: SimilarPages;
}
