import { createReadStream, statSync } from "node:fs";
import { explainSystemError, UserError } from "../../core/errors.ts";
import { type Draft, numberFindings } from "../../core/findings.ts";
import { SITE_LIMITS } from "../../core/limits/site.ts";
import { startProgress } from "../../core/progress.ts";
import { readBytes } from "../../core/text.ts";
import { formatNumber } from "../../core/wording.ts";
import { describeFailure, type Reply } from "../fetch/reply.ts";
import { parseRobots } from "../fetch/robots.ts";
import { tlsRemedy } from "../fetch/tls-faults.ts";
import type { Web } from "../fetch/web.ts";
import { isWebAddress, normaliseUrl, originOf, pathAndQuery } from "../url.ts";
import { parseSitemap, TOO_LARGE } from "./parse.ts";
import type { ParsedSitemap, SitemapResult, SitemapUrl } from "./types.ts";

export const SITEMAP_BODY = { maxBytes: SITE_LIMITS.sitemapReadBytes };
const USUAL_PLACES = ["/sitemap.xml", "/sitemap_index.xml"];
/** Downloads that run ahead of the parser. Each may hold a whole file. */
const READ_AHEAD = 3;

export type FetchSitemap = (url: string) => Promise<{ url: string; reply: Reply }>;

/** Gathers a sitemap and all below it into one result. */
export class SitemapReader {
  private readonly fetch: FetchSitemap;
  private readonly urls = new Map<string, SitemapUrl>();
  private readonly seen = new Set<string>();
  private readonly drafts: Draft[] = [];
  private readonly progress = startProgress("Sitemaps read:");
  private duplicates = 0;
  readonly sitemaps: SitemapResult["sitemaps"] = [];
  readonly errors: SitemapResult["errors"] = [];

  constructor(fetch: FetchSitemap) {
    this.fetch = fetch;
  }

  async readUrls(urls: readonly string[], level = 0): Promise<void> {
    const fresh = urls.filter((url) => !this.seen.has(url) && this.seen.add(url));
    const children: string[] = [];
    for (let at = 0; at < fresh.length; at += READ_AHEAD) {
      const refusal = this.limitReached(level);
      const batch = fresh.slice(at, at + READ_AHEAD);
      if (refusal) for (const url of batch) this.errors.push({ url, message: `was not read: ${refusal}` });
      else {
        for (const [url, pending] of batch.map((url) => [url, this.fetch(url)] as const)) {
          for (const child of await this.takeReply(url, await pending)) children.push(child);
        }
      }
    }
    if (children.length > 0) await this.readUrls(children, level + 1);
  }

  async readFile(path: string): Promise<void> {
    const { bytes, isCut } = await readStart(path);
    const named = /^\s*sitemap\s*:/im.test(bytes.toString("utf8", 0, SITE_LIMITS.robotsBytes));
    const fromRobots = named ? parseRobots(bytes.toString("utf8"), "file:///").sitemaps : [];
    if (fromRobots.length > 0) return this.readUrls(fromRobots);
    await this.readUrls(this.take(path, await parseSitemap(bytes, undefined, isCut ? TOO_LARGE : null)), 1);
  }

  /** The sitemaps that robots.txt names, else the first of the usual places that holds one. */
  async discover(origin: string, named: readonly string[]): Promise<void> {
    if (named.length > 0) return this.readUrls(named);
    for (const path of USUAL_PLACES) {
      const earlierErrors = this.errors.length;
      await this.readUrls([origin + path]);
      if (this.sitemaps.length === 0) continue;
      this.errors.splice(0, earlierErrors);
      return;
    }
  }

  result(): SitemapResult {
    this.progress.finish();
    const { sitemaps, duplicates, errors } = this;
    return { urls: [...this.urls.values()], sitemaps, duplicates, errors, findings: numberFindings("SM", this.drafts) };
  }

  private limitReached(level: number): string | null {
    const { sitemapLevels, sitemapFiles, sitemapTotalUrls } = SITE_LIMITS;
    if (level > sitemapLevels) return `it is nested more than ${sitemapLevels} levels deep`;
    if (this.sitemaps.length >= sitemapFiles) return `${formatNumber(sitemapFiles)} sitemaps is the limit`;
    return this.urls.size >= sitemapTotalUrls ? `${formatNumber(sitemapTotalUrls)} URLs is the limit` : null;
  }

  private async takeReply(asked: string, { url, reply }: Awaited<ReturnType<FetchSitemap>>): Promise<string[]> {
    if (url !== asked && this.seen.has(url) && reply.body) return [];
    this.seen.add(url);
    if (!reply.body) {
      this.errors.push({ url: asked, message: `could not be read (${describeFailure(reply)})` });
      return [];
    }
    const fault = reply.isCut ? TOO_LARGE : reply.error && `is cut off: ${reply.error}`;
    return this.take(asked, await parseSitemap(reply.body, url, fault));
  }

  /** Returns the sitemaps that an index names. */
  private take(source: string, { format, entries, errors, bytes }: ParsedSitemap): string[] {
    for (const message of errors) this.errors.push({ url: source, message });
    if (format === null) return [];
    this.sitemaps.push({ url: source, format, entries: entries.length, bytes });
    this.progress.update(this.sitemaps.length);
    this.checkSize(source, "sitemap-too-many-urls", entries.length, SITE_LIMITS.sitemapUrls, "URLs");
    this.checkSize(source, "sitemap-too-large", bytes, SITE_LIMITS.sitemapBytes, "bytes unzipped");
    if (format === "index") return entries.map(({ url }) => url);
    for (const entry of entries) {
      if (this.urls.has(entry.url)) this.duplicates++;
      else this.urls.set(entry.url, entry);
    }
    return [];
  }

  private checkSize(source: string, rule: string, found: number, most: number, unit: string): void {
    if (found <= most) return;
    this.drafts.push({
      rule,
      severity: "high",
      ...(isWebAddress(source) ? { file: null, url: source } : { file: source }),
      line: null,
      evidence: `${formatNumber(found)} ${unit}`,
      message: `The sitemap has ${formatNumber(found)} ${unit}, and search engines read at most ${formatNumber(most)}.`,
      fix: `Split it into ${Math.ceil(found / most)} or more files, and list those in a sitemap index.`,
    });
  }
}

async function readStart(path: string): Promise<{ bytes: Buffer; isCut: boolean }> {
  const { maxBytes } = SITEMAP_BODY;
  try {
    if (statSync(path).size <= maxBytes) return { bytes: readBytes(path, { maxBytes }), isCut: false };
    return { bytes: Buffer.concat(await createReadStream(path, { end: maxBytes - 1 }).toArray()), isCut: true };
  } catch (error) {
    const looksLikeHost =
      /^(?:localhost|[\w-]+(?:\.[\w-]+)+)(?::\d+)?(?:\/|$)/.test(path) && !/^[^/]*\.(?:xml|txt|gz|csv)$/.test(path);
    if (!looksLikeHost) throw explainSystemError(error, path);
    throw new UserError("no such file or folder", { file: path, remedy: "For a website, start with https://" });
  }
}

export function webAddress(source: string): string {
  const url = normaliseUrl(source);
  if (url) return url;
  throw new UserError("is not a valid http(s) URL", { file: source, remedy: "Check its spelling" });
}

/** Reads a sitemap's URL or file, or those of a site. Refuses when none can be read. */
export async function readSitemaps(source: string, web: Web, fetch?: FetchSitemap): Promise<SitemapResult> {
  const reader = new SitemapReader(fetch ?? ((url) => web.follow(url, SITEMAP_BODY)));
  const url = isWebAddress(source) ? webAddress(source) : null;
  const isSite = url !== null && ["/", "/robots.txt"].includes(pathAndQuery(url));
  if (url === null) await reader.readFile(source);
  else if (isSite) await reader.discover(originOf(url), (await web.robots(originOf(url))).sitemaps);
  else await reader.readUrls([url]);

  const result = reader.result();
  if (result.sitemaps.length > 0) return result;
  const [first] = result.errors;
  if (!isSite) {
    const remedy = tlsRemedy(first?.message ?? "") ?? "Name a sitemap, a feed or a list of URLs";
    throw new UserError(first?.message ?? "is not a sitemap", { file: first?.url ?? source, remedy });
  }
  const tried = result.errors.map((error) => `${error.url} ${error.message}`).join("; ");
  throw new UserError(`has no sitemap that can be read: ${tried}`, {
    file: source,
    remedy: tlsRemedy(tried) ?? "Give the sitemap's URL",
  });
}
