import type { Finding } from "../../core/findings.ts";

export interface SitemapUrl {
  url: string;
  lastmod: string | null;
  changefreq: string | null;
  priority: number | null;
  alternates: { hreflang: string; url: string }[];
  images: string[];
}

export type SitemapFormat = "urlset" | "index" | "text" | "rss" | "atom";

/** What one file holds. */
export interface ParsedSitemap {
  /** Null if it is no sitemap. */
  format: SitemapFormat | null;
  /** Pages, or for an index its sitemaps. */
  entries: SitemapUrl[];
  errors: string[];
  /** Unzipped. */
  bytes: number;
}

export interface SitemapResult {
  urls: SitemapUrl[];
  sitemaps: { url: string; format: SitemapFormat; entries: number; bytes: number }[];
  duplicates: number;
  errors: { url: string; message: string }[];
  findings: Finding[];
}

export function bareEntry(url: string): SitemapUrl {
  return { url, lastmod: null, changefreq: null, priority: null, alternates: [], images: [] };
}
