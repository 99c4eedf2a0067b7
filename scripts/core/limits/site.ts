export const SITE_LIMITS = {
  htmlBytes: 15 * 1024 * 1024,
  /** Elements left open inside one another. The parser's time grows with the square of this. */
  htmlNesting: 20_000,
  /** The prose of one page that is kept for anchors and quotations. */
  proseCharacters: 200_000,
  urlCharacters: 4096,
  redirects: 10,
  robotsBytes: 500 * 1024,
  /** Further tries after a 429 or 503. */
  busyRetries: 3,
  /** The longest `Retry-After` or `Crawl-delay` that is waited for. */
  pauseSeconds: 60,
  /** URLs in a row that time out or stay busy before a crawl gives the host up. */
  failuresInARow: 20,
  /** URLs that differ only in numbers and query values, before the rest of them wait for all others. */
  urlsOfOneShape: 100,
  /** What the sitemap protocol allows in one file. */
  sitemapUrls: 50_000,
  sitemapBytes: 52_428_800,
  /** Where reading and inflating one sitemap stop. */
  sitemapReadBytes: 2 * 52_428_800,
  sitemapLevels: 5,
  sitemapFiles: 10_000,
  sitemapTotalUrls: 1_000_000,
  /** Rows of one table in a report. The CSV files and the JSON hold them all. */
  markdownRows: 200,
  htmlRows: 5000,
} as const;
