import { compareText, unique } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { detached } from "../../core/text.ts";
import { formatNumber, oneLine, plural } from "../../core/wording.ts";
import { crawl } from "../crawl/crawl.ts";
import { inDegrees } from "../crawl/graph.ts";
import { type Crawl, type CrawlOptions, isPage } from "../crawl/types.ts";
import { canonicalOf } from "../extract/facts.ts";
import { BuildFolder } from "../fetch/folder.ts";
import { folderTwin } from "../index-twins.ts";
import { brandOf } from "../naming.ts";
import { coverageNotes, homeOf, requirePages, type Source } from "../source.ts";
import { isWebAddress, normaliseUrl, originOf, pathAndQuery, siteName } from "../url.ts";
import { describePages, type RawPage } from "./describe-pages.ts";
import { exclusionByUrl } from "./exclusions.ts";
import { readBacklinks, readLinkExport } from "./inputs/link-export.ts";
import { isAddress } from "./inputs/table.ts";
import type { Site, SitePage } from "./model.ts";

export interface SiteOptions extends CrawlOptions {
  noCrawl: boolean;
  links?: string;
  backlinks?: string;
  exclude: readonly string[];
}

export interface ReadSite {
  site: Site;
  crawled: Crawl | null;
  /** False if pages that were not read may hold more links. */
  isComplete: boolean;
  notes: string[];
}

/** Enough to judge how varied a page's anchors are. */
const ANCHORS_PER_PAGE = 50;

/** With no crawl the listed URLs are the pages. The export supplies the home page, or all of them for a lone URL. */
async function listedPages(source: Source, home: string, links: string | undefined): Promise<RawPage[]> {
  const origin = originOf(source.urls[0] ?? home);
  const urls = new Set(source.urls.filter((url) => originOf(url) === origin));
  if (links && (source.kind === "page" || !urls.has(home))) {
    await readLinkExport(links, (link) => {
      for (const cell of [link.source, link.target]) {
        const url = urls.has(cell) || !isAddress(cell) ? null : normaliseUrl(cell, home);
        if (url && (url === home || (source.kind === "page" && originOf(url) === origin))) urls.add(url);
      }
    });
  }
  const { transport } = source;
  return [...urls].map((url) => ({
    url,
    file: transport instanceof BuildFolder ? transport.fileOf(url) : null,
    facts: null,
  }));
}

/** Where each page's links count: at the end of its chain of canonicals. Pages in a loop of them keep their own. */
function canonicalHeirs(pages: readonly SitePage[], pageAt: (url: string) => SitePage | undefined): SitePage[] {
  const named = pages.map((page) => {
    const canonical = page.facts && canonicalOf(page.facts);
    return canonical ? pageAt(canonical) : folderTwin(page, pageAt);
  });
  return pages.map((page) => {
    const chain = new Set([page]);
    let heir = page;
    for (let next = named[heir.id]; next && next !== heir; next = named[heir.id]) {
      if (chain.has(next)) return page;
      chain.add(next);
      heir = next;
    }
    return heir;
  });
}

/** A page named in a user's file, where it may be a path, or have another scheme or `www.`. */
export function findLoosely({ find, origin }: Site, written: string): SitePage | undefined {
  const url = find(written) ? written : isAddress(written) ? normaliseUrl(written, origin) : null;
  if (url === null) return undefined;
  return find(url) ?? (siteName(url) === siteName(origin) ? find(origin + pathAndQuery(url)) : undefined);
}

async function addLinks(site: Site, path: string | undefined, notes: string[]): Promise<boolean> {
  const targets = site.pages.map(() => new Set<number>());
  const add = (source: SitePage, target: SitePage, anchor: string | null): void => {
    if (source === target) return;
    targets[source.id]?.add(target.id);
    if (!anchor) return;
    const counts = site.anchors.get(target) ?? new Map<string, number>();
    const text = anchor.toLowerCase();
    const key = counts.has(text) ? text : counts.size < ANCHORS_PER_PAGE ? detached(text) : "";
    site.anchors.set(target, counts.set(key, (counts.get(key) ?? 0) + 1));
  };
  for (const page of site.pages) {
    const source = site.find(page.url) ?? page;
    for (const { url, nofollow, anchor, inContent } of page.facts?.links ?? []) {
      const target = nofollow ? undefined : site.find(url);
      if (target) add(source, target, inContent ? anchor : null);
    }
  }
  let [used, unused, fromUnlisted] = [0, 0, 0];
  if (path) {
    const pageOf = (cell: string): SitePage | undefined =>
      site.find(cell) ?? (isAddress(cell) ? site.find(normaliseUrl(cell, site.origin) ?? "") : undefined);
    await readLinkExport(path, (link) => {
      const [source, target] = [pageOf(link.source), pageOf(link.target)];
      if (source && target) {
        used++;
        const isNew = !source.facts || !targets[source.id]?.has(target.id);
        add(source, target, isNew && link.anchor ? oneLine(link.anchor) : null);
      } else unused++;
      if (target && !source && link.source.startsWith(`${site.origin}/`)) fromUnlisted++;
    });
    if (used === 0 && !site.pages.some(({ facts }) => facts)) {
      throw new UserError(`has no followable link between the listed pages of ${site.origin}`, {
        file: path,
        remedy: "Check that it is an export of this site's internal links",
      });
    }
    if (unused > 0)
      notes.push(
        `${formatNumber(unused)} of ${plural(used + unused, "link")} in ${path} do not join two known pages, and were left out.`,
      );
  }
  site.edges = targets.map((ids) => [...ids].sort((a, b) => a - b));
  return fromUnlisted === 0;
}

async function addBacklinks(site: Site, path: string, notes: string[]): Promise<void> {
  let unknown = 0;
  await readBacklinks(path, (target, count, source = "") => {
    const page = findLoosely(site, target);
    const from = isWebAddress(source) ? normaliseUrl(source) : null;
    if (!page) unknown++;
    else if (!from || siteName(from) !== siteName(site.origin)) page.backlinks += count;
  });
  if (unknown > 0)
    notes.push(`${plural(unknown, "row")} of ${path} named no known page. If such a URL is gone, redirect it.`);
}

/** 0 to 10, on a log scale of in-degree and backlinks, mixed 60 to 40 where there are both. */
function scoreAuthority({ pages, edges }: Site): void {
  const scaled = (counts: readonly number[]): number[] => {
    const most = counts.reduce((highest, count) => Math.max(highest, count), 0);
    return counts.map((count) => (most > 0 ? (10 * Math.log1p(count)) / Math.log1p(most) : 0));
  };
  const internal = edges && scaled([...inDegrees(edges)]);
  const external = pages.some(({ backlinks }) => backlinks > 0)
    ? scaled(pages.map(({ backlinks }) => backlinks))
    : null;
  for (const page of pages) {
    const [inside, outside] = [internal?.[page.id], external?.[page.id]];
    page.authority =
      inside !== undefined && outside !== undefined ? 0.6 * inside + 0.4 * outside : (inside ?? outside ?? null);
  }
}

/** The site's pages and links, from a crawl, from exports, or from both. */
export async function readSite(source: Source, options: SiteOptions): Promise<ReadSite> {
  const homeAt = (origin: string): string => homeOf(source, origin, options.home);
  const plan = { urls: source.urls, followsLinks: true, keepsPassages: true, homeAt };
  const crawled = options.noCrawl ? null : await crawl(source.transport, plan, options);
  if (crawled) requirePages(crawled);
  const origin = crawled?.origin ?? originOf(source.urls[0] ?? "");
  const homeUrl = crawled?.find(homeAt(origin))?.url ?? homeAt(origin);
  const raw =
    crawled?.rows.filter(isPage).map(({ url, file, facts }) => ({ url, file, facts })) ??
    (await listedPages(source, homeUrl, options.links));
  const brand = brandOf(raw.flatMap(({ facts }) => facts?.title ?? []));
  const pages = describePages(
    raw.sort((a, b) => compareText(a.url, b.url)),
    brand,
    homeUrl,
  );

  const byUrl = new Map(pages.map((page) => [page.url, page]));
  const pageAt = (url: string): SitePage | undefined =>
    byUrl.get(url) ?? (url ? byUrl.get(crawled?.find(url)?.url ?? "") : undefined);
  const heirs = canonicalHeirs(pages, pageAt);
  const find = (url: string): SitePage | undefined => heirs[pageAt(url)?.id ?? -1];
  const site: Site = { origin, pages, home: find(homeUrl), brand, edges: null, anchors: new Map(), find };
  const byPattern = exclusionByUrl(options.exclude);
  for (const page of pages) {
    const heir = heirs[page.id] ?? page;
    const relation = page.facts && canonicalOf(page.facts) ? "canonical to" : "same page as";
    if (heir !== page) page.exclusion = `${relation} ${pathAndQuery(heir.url)}`;
    else if (page !== site.home) page.exclusion = page.facts?.noindex ? "noindex" : byPattern(page.url);
  }

  const notes = coverageNotes(source, crawled);
  const isExportWhole = crawled || options.links ? await addLinks(site, options.links, notes) : false;
  if (options.backlinks) await addBacklinks(site, options.backlinks, notes);
  scoreAuthority(site);
  // A page that is gone has no links, but one that timed out may have any.
  const unread =
    crawled?.rows.filter(
      (row) => (row.status ?? 500) >= 500 || row.status === 429 || (row.status === 200 && row.error),
    ) ?? [];
  if (unread.length > 0)
    notes.push(`${plural(unread.length, "URL")} could not be read whole, such as ${unread[0]?.url}.`);
  if (!site.edges)
    notes.push("No link is known, so some of those planned will exist already. Crawl the site, or pass --links.");
  else if (!site.home)
    notes.push(`The home page ${homeUrl} is not among the pages, so click depth is unknown. Name it with --home.`);
  if (source.kind === "page" && !options.links)
    notes.push("A crawl finds only linked pages. To find orphans, give the sitemap or /robots.txt as the source.");
  return {
    site,
    crawled,
    isComplete: isExportWhole && !crawled?.truncated && unread.length === 0,
    notes: unique(notes),
  };
}
