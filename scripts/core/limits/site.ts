export const SITE_LIMITS = {
  /** One page. It is read this far, with an `error`. */
  htmlBytes: 15 * 1024 * 1024,
  /** Elements left open inside one another. The parser's time grows with the square of this. */
  htmlNesting: 20_000,
  /** The prose of one page that is kept for anchors and quotations. The rest is only counted. */
  proseCharacters: 200_000,
  /** A longer URL is skipped. */
  urlCharacters: 4096,
  /** Redirects in a row, before the URL counts as failed. */
  redirects: 10,
  /** The rest of a robots.txt is ignored. */
  robotsBytes: 500 * 1024,
  /** Further tries after a 429 or 503. */
  busyRetries: 3,
  /** The longest `Retry-After` or `Crawl-delay` that is waited for. */
  pauseSeconds: 60,
  /** URLs in a row that time out or stay busy before a crawl gives the host up. */
  failuresInARow: 20,
  /** URLs that differ only in numbers and query values, or a tenth of `--max-pages`. The rest wait for all others. */
  urlsOfOneShape: 100,
  /** The URLs that the sitemap protocol allows in one file. */
  sitemapUrls: 50_000,
  /** The size that the sitemap protocol allows for one file. */
  sitemapBytes: 52_428_800,
  /** Where reading and inflating one sitemap stop, with an error. */
  sitemapReadBytes: 2 * 52_428_800,
  /** Sitemap indexes below the first. Deeper ones are listed as errors. */
  sitemapLevels: 5,
  /** Sitemap files in one run. The rest are listed as errors. */
  sitemapFiles: 10_000,
  /** URLs from all sitemaps of one run. */
  sitemapTotalUrls: 1_000_000,
  /** Rows of one table in a Markdown report. The CSV files and the JSON hold them all. */
  markdownRows: 200,
  /** Rows of one table in an HTML report. */
  htmlRows: 5000,
} as const;
