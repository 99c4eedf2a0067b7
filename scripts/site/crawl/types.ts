import type { PageFacts } from "../extract/facts.ts";

export interface CrawlOptions {
  maxPages: number;
  concurrency: number;
  /** Seconds. */
  timeout: number;
  ignoreRobots: boolean;
  baseUrl?: string;
  home?: string;
}

/** One final URL, whether it is a page or not. */
export interface Fetched {
  url: string;
  status: number | null;
  error: string | null;
  isHtml: boolean;
  redirectedFrom: string[];
  /** Where a redirect that was not followed leads. */
  redirectsTo: string | null;
  file: string | null;
  /** Null unless it is a page. */
  facts: PageFacts | null;
}

export type Page = Fetched & { facts: PageFacts };

export function isPage(row: Fetched): row is Page {
  return row.facts !== null;
}

export type SkipReason = "robots" | "off-site" | "max-pages" | "url-too-long" | "host-failing";

export interface Crawl {
  origin: string;
  /** The first URL, after redirects. */
  start: string;
  rows: Fetched[];
  skipped: { url: string; reason: SkipReason }[];
  truncated: boolean;
  /** The row that a link to `url` ends at, if that was fetched. */
  find(url: string): Fetched | undefined;
}
