import { statSync } from "node:fs";
import { join } from "node:path";
import { tally, unique } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { SITE_LIMITS } from "../core/limits/site.ts";
import { targetFolder } from "../core/paths.ts";
import { tryReadText } from "../core/text.ts";
import { plural } from "../core/wording.ts";
import { robotsAllow } from "./crawl/crawl.ts";
import { type Crawl, type CrawlOptions, isPage } from "./crawl/types.ts";
import { canonicalOf } from "./extract/facts.ts";
import { extractPage } from "./extract/page.ts";
import { BuildFolder, htmlFilesIn } from "./fetch/folder.ts";
import { describeFailure, emptyReply, isHtmlReply, redirectLocation } from "./fetch/reply.ts";
import { tlsRemedy } from "./fetch/tls-faults.ts";
import type { Web } from "./fetch/web.ts";
import { looksLikeSitemap } from "./sitemap/parse.ts";
import { readSitemaps, SITEMAP_BODY, SitemapReader, webAddress } from "./sitemap/read.ts";
import type { SitemapResult } from "./sitemap/types.ts";
import { isWebAddress, normaliseUrl, originOf, pathAndQuery, pathOf, siteName } from "./url.ts";
import { readUrlColumn } from "./url-column.ts";

/** What a command was pointed at. */
export interface Source {
  kind: "page" | "sitemap" | "folder";
  /** Those on the site's own origin come first. */
  urls: string[];
  transport: Web | BuildFolder;
  /** The URLs of the sitemap or list, if there is one. */
  listed: string[] | null;
  errors: SitemapResult["errors"];
  notes: string[];
}

const FALLBACK_BASE = "http://localhost/";

/** Tells a page, a sitemap, a list and a folder apart by content. `isOffline` requests nothing but a named sitemap. */
export async function openSource(given: string, web: Web, options: CrawlOptions, isOffline = false): Promise<Source> {
  if (!isWebAddress(given) && statSync(given, { throwIfNoEntry: false })?.isDirectory()) {
    return openFolder(given, options.baseUrl);
  }
  if (options.baseUrl) {
    throw new UserError("--base-url goes with a build folder", { remedy: "Leave it out, or name the folder" });
  }
  if (!isWebAddress(given)) {
    const refuse = async (url: string) => ({ url, reply: emptyReply(null, "--no-crawl requests nothing") });
    const list = (await readUrlColumn(given)) ?? (await readSitemaps(given, web, isOffline ? refuse : undefined));
    return listSource(given, list, web, options.home, null);
  }
  const url = webAddress(given);
  const page: Source = { kind: "page", urls: [url], transport: web, listed: null, errors: [], notes: [] };
  if (isOffline && /\/$|\.html?$/.test(pathAndQuery(url))) return page;
  const sitemapAt =
    pathOf(url) === "/robots.txt" ? url : await findSitemap(url, web, options.ignoreRobots || isOffline);
  return sitemapAt ? listSource(given, await readSitemaps(url, web), web, options.home, sitemapAt) : page;
}

/** Where `first` ends if it is a sitemap, or null for a page. The replies are kept, so nothing is asked for twice. */
async function findSitemap(first: string, web: Web, ignoresRobots: boolean): Promise<string | null> {
  const passed: string[] = [];
  for (let url: string | null = first; url && !passed.includes(url) && passed.length <= SITE_LIMITS.redirects; ) {
    // Sites often forbid `/*.xml` to crawlers and still publish their sitemap.
    const isNamedSitemap = /\.(?:xml|txt|gz)$/i.test(pathOf(url));
    if (!ignoresRobots && !isNamedSitemap && !(await robotsAllow(web, url))) {
      throw new UserError("is forbidden by robots.txt", {
        file: url,
        remedy: "Pass --ignore-robots if the site is yours",
      });
    }
    const reply = await web.get(url, SITEMAP_BODY);
    web.keep(url, reply);
    const location = redirectLocation(reply);
    if (location === undefined) {
      if (!reply.body) throw unreadable(url, describeFailure(reply));
      return looksLikeSitemap(reply.body) || !isHtmlReply(reply) ? url : null;
    }
    passed.push(url);
    url = normaliseUrl(Buffer.from(location, "latin1").toString("utf8"), url);
  }
  return null;
}

function unreadable(url: string, reason: string): UserError {
  return new UserError(`could not be read (${reason})`, {
    file: url,
    remedy: tlsRemedy(reason) ?? "Check the address, and that the site is up",
  });
}

function listSource(
  given: string,
  { urls, errors }: { urls: readonly { url: string }[]; errors: Source["errors"] },
  web: Web,
  home: string | undefined,
  servedAt: string | null,
): Source {
  const listed = unique(urls.map(({ url }) => url));
  if (listed.length === 0) {
    const cause = errors[0] ? ` (${errors[0].url} ${errors[0].message})` : "";
    throw new UserError(`lists no URL${cause}`, { file: given, remedy: "Name a sitemap or list that has pages" });
  }
  const counts = tally(listed.map(originOf));
  const firstOrigin = originOf(listed[0] ?? "");
  const origins = counts.sort((a, b) => b[1] - a[1] || Number(b[0] === firstOrigin) - Number(a[0] === firstOrigin));
  const named = home ? webAddress(home) : servedAt;
  const origin = origins.find(([one]) => named === null || siteName(one) === siteName(named))?.[0];
  if (!origin) {
    // A staging server's sitemap often lists the live site, which the user did not name.
    const other = origins[0]?.[0];
    throw new UserError(`lists URLs on ${other}, not on ${originOf(named ?? "")}`, {
      file: given,
      remedy: `Pass --home ${other}/ to read that site`,
    });
  }
  const ordered = [
    ...listed.filter((url) => originOf(url) === origin),
    ...listed.filter((url) => originOf(url) !== origin),
  ];
  return { kind: "sitemap", urls: ordered, transport: web, listed, errors, notes: [] };
}

/** The address that the home page's canonical link gives the site. */
function declaredBase(root: string): string | null {
  const canonical = canonicalOf(extractPage(tryReadText(join(root, "index.html")) ?? "", FALLBACK_BASE));
  return canonical?.replace(/\/index\.html$/, "/") ?? null;
}

async function openFolder(given: string, baseUrl: string | undefined): Promise<Source> {
  const root = targetFolder(given);
  const files = await htmlFilesIn(root);
  if (files.length === 0) {
    throw new UserError("holds no .html file", { file: given, remedy: "Build the site, and name its output folder" });
  }
  const address = baseUrl === undefined ? (declaredBase(root) ?? FALLBACK_BASE) : webAddress(baseUrl);
  const folder = new BuildFolder(root, originOf(address) + pathOf(address).replace(/\/?$/, "/"));
  const pages = files.map((file) => folder.urlOf(file));
  const reader = new SitemapReader(async (url) => ({ url, reply: await folder.get(url, SITEMAP_BODY) }));
  const sitemaps = ["sitemap.xml", "sitemap_index.xml", "sitemap-index.xml"].filter((name) =>
    folder.fileOf(folder.baseUrl + name),
  );
  await reader.readUrls(sitemaps.map((name) => folder.baseUrl + name));
  const { urls, errors } = reader.result();
  const listed = urls.map(({ url }) => url).filter((url) => folder.holds(url));
  return {
    kind: "folder",
    urls: pages.includes(folder.baseUrl) ? unique([folder.baseUrl, ...pages]) : pages,
    transport: folder,
    listed: listed.length > 0 ? listed : null,
    errors,
    notes: baseUrl ? [] : [`The folder was read as ${folder.baseUrl}. Pass --base-url if the site lives elsewhere.`],
  };
}

/** Refuses a crawl that read nothing at all. */
export function requirePages({ rows, skipped, start }: Crawl): void {
  if (rows.some(isPage)) return;
  const [first] = rows;
  if (first)
    throw unreadable(first.url, first.status === 200 && !first.error ? "not an HTML page" : describeFailure(first));
  const remedy = "Pass --ignore-robots if the site is yours";
  throw new UserError("is forbidden by robots.txt", { file: skipped[0]?.url ?? start, remedy });
}

const SKIP_NOTES = {
  robots: "not fetched, as robots.txt asks.",
  "off-site": "outside the site, and not fetched.",
  "max-pages": "left when the crawl reached its limit. Raise --max-pages to read on.",
  "url-too-long": "too long to fetch.",
  "host-failing": "left after the host stopped answering. Try again later, with a lower --concurrency.",
};

/** What a reader must know about how complete the data is. */
export function coverageNotes(source: Source, crawled: Crawl | null): string[] {
  const skipNotes = Object.entries(SKIP_NOTES).flatMap(([reason, what]) => {
    const count = crawled?.skipped.filter((skip) => skip.reason === reason).length ?? 0;
    return count > 0 ? [`${plural(count, "URL was", "URLs were")} ${what}`] : [];
  });
  const [error, ...more] = source.errors;
  const others = more.length > 0 ? ` (and ${plural(more.length, "more sitemap error")})` : "";
  return [...source.notes, ...(error ? [`${error.url} ${error.message}${others}.`] : []), ...skipNotes];
}

export function homeOf({ transport }: Source, origin: string, named: string | undefined): string {
  if (named) return webAddress(named);
  return transport instanceof BuildFolder ? transport.baseUrl : `${origin}/`;
}
