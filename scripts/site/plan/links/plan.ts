import { addTo } from "../../../core/collections.ts";
import { clickDepths, type Edges, spreadDepth } from "../../crawl/graph.ts";
import { isThin, type PlannedLink, type Site, type SitePage } from "../model.ts";

/** The links planned so far, and the graph as it would be with them. It takes no link that breaks an invariant. */
export class Plan {
  readonly links: PlannedLink[] = [];
  /** Links beyond a page's cap, to be added as one list. */
  readonly lists = new Map<SitePage, SitePage[]>();
  readonly edges: Edges;
  readonly depths: Float64Array;
  private readonly linked: Set<number>[];
  private readonly gained = new Set<SitePage>();
  private readonly counts: Int32Array;
  private readonly cap: number;

  constructor({ pages, edges, home }: Site, cap: number) {
    this.edges = pages.map(({ id }) => [...(edges?.[id] ?? [])]);
    this.linked = this.edges.map((targets) => new Set(targets));
    this.depths = clickDepths(this.edges, home?.id);
    this.counts = new Int32Array(pages.length);
    this.cap = cap;
  }

  depthOf({ id }: SitePage): number {
    return this.depths[id] ?? Number.POSITIVE_INFINITY;
  }

  hasGained(page: SitePage): boolean {
    return this.gained.has(page);
  }

  isMissing(source: SitePage, target: SitePage): boolean {
    return source !== target && !source.exclusion && !target.exclusion && !this.linked[source.id]?.has(target.id);
  }

  hasRoom({ id }: SitePage): boolean {
    return (this.counts[id] ?? 0) < this.cap;
  }

  /** For any link but one between a hub and its spoke, which even a thin page must have. */
  canLink(source: SitePage, target: SitePage): boolean {
    return this.hasRoom(source) && !isThin(source) && this.isMissing(source, target);
  }

  add(link: PlannedLink): void {
    const { source, target } = link;
    if (!this.isMissing(source, target) || !this.hasRoom(source)) return;
    this.links.push(link);
    this.counts[source.id] = (this.counts[source.id] ?? 0) + 1;
    this.connect(source, target);
  }

  /** Only once planning is over: depths and counts are not taken back. */
  withdraw(link: PlannedLink): void {
    const { source, target } = link;
    this.links.splice(this.links.indexOf(link), 1);
    this.edges[source.id] = this.edges[source.id]?.filter((id) => id !== target.id) ?? [];
  }

  addToList(source: SitePage, target: SitePage): void {
    if (!this.isMissing(source, target)) return;
    addTo(this.lists, source, target);
    this.connect(source, target);
  }

  private connect(source: SitePage, target: SitePage): void {
    this.edges[source.id]?.push(target.id);
    this.linked[source.id]?.add(target.id);
    this.gained.add(target);
    spreadDepth(this.edges, this.depths, target.id, this.depthOf(source) + 1);
  }
}
