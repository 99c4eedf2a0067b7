import { addTo, groupBy, tally } from "../../../core/collections.ts";
import { plural } from "../../../core/wording.ts";
import { slugWords } from "../../naming.ts";
import { parentPath, pathAndQuery, pathOf } from "../../url.ts";
import { TAG_PAGE } from "../exclusions.ts";
import type { HandOff } from "../inputs/hand-off.ts";
import { byAuthority, type Cluster, type Site, type SitePage } from "../model.ts";
import { findLoosely } from "../read-site.ts";
import { contentsAmong } from "./contents.ts";
import { type Folder, foldersOf } from "./folders.ts";
import { termsOf } from "./terms.ts";
import { LARGEST_CLUSTER, topicHub, topicLabel, topicsAmong } from "./topics.ts";

/** A site is flat when fewer than this share of its pages fall into any cluster. */
const FLAT = { share: 0.3, pages: 6 };

class Clusterer {
  readonly clusters: Cluster[] = [];
  /** Pages that a hand-off has placed, or has told to stand alone. */
  private readonly mapped = new Set<SitePage>();
  private mappedIn = new Map<string, number>();
  private readonly ids = new Set<string>();
  private readonly site: Site;

  constructor(site: Site) {
    this.site = site;
  }

  get free(): SitePage[] {
    return this.site.pages.filter((page) => this.isEligible(page) && !page.cluster && !this.mapped.has(page));
  }

  /** Home stands alone, also under a second address such as `/index.html`. */
  isEligible(page: SitePage): boolean {
    return !page.exclusion && page !== this.site.home && page.kind !== "home";
  }

  /** Returns how many of its rows name no page of the site. */
  applyHandOff({ pages, clusters }: HandOff): number {
    const pageAt = (url: string): SitePage | undefined =>
      findLoosely(this.site, url) ?? findLoosely(this.site, url.endsWith("/") ? url.slice(0, -1) : `${url}/`);
    const hubRows = [...clusters].flatMap(([clusterId, { hubUrl }]) =>
      hubUrl ? [{ url: hubUrl, clusterId, isHub: true, keyword: null }] : [],
    );
    const members = new Map<string, { page: SitePage; isHub: boolean }[]>();
    for (const { url, clusterId, isHub, keyword } of [...hubRows, ...pages]) {
      const page = pageAt(url);
      if (page) page.keyword ??= keyword;
      if (!page || !this.isEligible(page) || this.mapped.has(page)) continue;
      this.mapped.add(page);
      if (clusterId !== null) addTo(members, clusterId, { page, isHub });
    }
    this.mappedIn = new Map(tally([...this.mapped].map(({ url }) => parentPath(pathOf(url)))));
    for (const [id, rows] of members) {
      const all = rows.map(({ page }) => page);
      this.add("hand-off", all, rows.find(({ isHub }) => isHub)?.page, clusters.get(id)?.label ?? id, id);
    }
    return pages.filter(({ url }) => !pageAt(url)).length;
  }

  applyFolder({ path, index, pages }: Folder): void {
    let rest = pages;
    // Handing off a few of a large folder's pages must not dissolve the topics of the rest.
    if (path === null || pages.length + (this.mappedIn.get(path) ?? 0) > LARGEST_CLUSTER) {
      // However long, a table of contents is a better hub than any page that likeness could pick from its entries.
      const contents = contentsAmong(pages, this.site);
      for (const { hub, spokes } of contents) if (spokes.length > 0) this.add("contents", spokes, hub);
      const heads = new Set(contents.map(({ hub }) => hub));
      this.applyTopics(pages.filter((page) => !page.cluster && !heads.has(page)));
      rest = index ? pages.filter((page) => !page.cluster) : [];
    }
    if (rest.length >= (index ? 1 : 2))
      this.add("folder", rest, index, index?.name ?? slugWords(`${this.site.origin}${path}`));
  }

  /** Where pages have nothing else in common, the tag pages that gather them serve as hubs. */
  promoteTags(): void {
    const { pages, edges } = this.site;
    const tags = pages.filter((page) => page.exclusion === TAG_PAGE && !/\/tags?\/$/.test(page.url));
    const isTag = new Set(tags);
    const gathered = new Map(tags.map((tag) => [tag, new Set(edges?.[tag.id])]));
    for (const page of this.free) {
      for (const id of edges?.[page.id] ?? []) {
        const tag = pages[id];
        // A tag cloud links every page to every tag, so a page's own links count only for a tag that lists nothing.
        if (tag && isTag.has(tag) && edges?.[id]?.length === 0) gathered.get(tag)?.add(page.id);
      }
    }
    const free = new Set(this.free);
    for (const [tag, ids] of [...gathered].sort((a, b) => b[1].size - a[1].size)) {
      const spokes = [...ids]
        .flatMap((id) => pages[id] ?? [])
        .filter((page) => free.has(page) && !page.cluster && page.language === tag.language && page.kind !== "about");
      if (spokes.length < 2) continue;
      tag.exclusion = null;
      this.add("tag", spokes, tag);
    }
  }

  private applyTopics(pages: readonly SitePage[]): void {
    const { brand, pages: all } = this.site;
    const inBrand = termsOf(brand ?? "");
    for (const topic of topicsAmong(pages, brand)) {
      const label = topicLabel(topic);
      // On a large site, a few pages that share only the site's name have no subject in common.
      const isOnlyBrand = label !== null && termsOf(label).every((term) => inBrand.includes(term));
      if (!isOnlyBrand || topic.length > all.length / 20) this.add("topic", topic, topicHub(topic), label);
    }
  }

  private add(
    basis: Cluster["basis"],
    pages: readonly SitePage[],
    named?: SitePage,
    label?: string | null,
    givenId?: string,
  ): void {
    const hub = named ?? pages.reduce((best, page) => (byAuthority(page, best) < 0 ? page : best));
    const stem =
      (label || hub.name)
        .toLowerCase()
        .match(/[\p{L}\p{N}\p{M}]+/gu)
        ?.slice(0, 6)
        .join("-") ?? "cluster";
    let id = givenId ?? stem;
    if (this.ids.has(id)) id = `${stem}-${this.clusters.length + 1}`;
    while (this.ids.has(id)) id += "-2";
    this.ids.add(id);
    const cluster = { id, label: label || hub.name, basis, hub, spokes: pages.filter((page) => page !== hub) };
    for (const page of [hub, ...pages]) page.cluster = cluster;
    this.clusters.push(cluster);
  }
}

/** Clusters that share a label gain their hub's name, or its path if that is shared too. */
function tellApart(clusters: readonly Cluster[]): void {
  for (const alike of groupBy(clusters, ({ label }) => label.toLowerCase()).values()) {
    if (alike.length < 2) continue;
    const names = new Set(alike.flatMap(({ hub, label }) => (hub.name === label ? [] : hub.name)));
    for (const cluster of alike)
      cluster.label += ` (${names.size === alike.length ? cluster.hub.name : pathAndQuery(cluster.hub.url)})`;
  }
}

/** Gives pages their clusters: by hand-off, then for each language by folder, table of contents and topic. */
export function clusterSite(
  site: Site,
  handOff: HandOff | null,
): { clusters: Cluster[]; isFlat: boolean; notes: string[] } {
  const clusterer = new Clusterer(site);
  const notes: string[] = [];
  if (handOff) {
    const unknown = clusterer.applyHandOff(handOff);
    const missing = clusterer.free.length;
    if (unknown > 0) notes.push(`The hand-off names ${plural(unknown, "URL")} that no page of the site has.`);
    if (missing > 0) notes.push(`The hand-off leaves out ${plural(missing, "page")}, which went by folder and topic.`);
  }
  const root = pathOf(site.home?.url ?? `${site.origin}/`).replace(/[^/]*$/, "");
  for (const pages of groupBy(clusterer.free, ({ language }) => language).values()) {
    for (const folder of foldersOf(pages, root)) clusterer.applyFolder(folder);
  }
  const eligible = site.pages.filter((page) => clusterer.isEligible(page));
  const isFlat =
    eligible.length >= FLAT.pages && eligible.filter((page) => page.cluster).length < eligible.length * FLAT.share;
  if (isFlat) {
    clusterer.promoteTags();
    const tags = clusterer.clusters.filter(({ basis }) => basis === "tag").length;
    const remedy =
      tags > 0 ? `The plan uses ${plural(tags, "tag page")} as hubs.` : "Add category or tag pages to serve as hubs.";
    notes.push(`The site is flat: few of its pages share a folder or a topic. ${remedy}`);
  }
  tellApart(clusterer.clusters);
  return {
    clusters: clusterer.clusters.sort((a, b) => b.spokes.length - a.spokes.length || a.hub.id - b.hub.id),
    isFlat,
    notes,
  };
}
