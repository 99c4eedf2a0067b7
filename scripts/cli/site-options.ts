import type { CrawlOptions } from "../site/crawl/types.ts";
import type { Input } from "./command.ts";

export const SITE_SOURCE = { SOURCE: "A page's URL, a sitemap (URL or file), a file of URLs, or a build folder" };

export const TIMEOUT_OPTION = {
  type: "number",
  value: "SECONDS",
  default: 30,
  minimum: 0.1,
  fractions: true,
  description: "The time for one request, body included",
} as const;

export const CRAWL_OPTIONS = {
  "max-pages": { type: "number", value: "N", default: 5000, minimum: 1, description: "The most URLs to fetch" },
  concurrency: { type: "number", value: "N", default: 5, minimum: 1, description: "Requests at one time" },
  timeout: TIMEOUT_OPTION,
  "ignore-robots": { type: "boolean", description: "Do not read robots.txt. For a site of your own" },
  "base-url": { type: "string", value: "URL", description: "The address at which a build folder is published" },
  home: { type: "string", value: "URL", description: "The site's home page (default: / on the site)" },
} as const;

export function crawlOptions(options: Input<typeof CRAWL_OPTIONS>["options"]): CrawlOptions {
  const { concurrency, timeout, home } = options;
  const [maxPages, ignoreRobots, baseUrl] = [options["max-pages"], options["ignore-robots"], options["base-url"]];
  return { maxPages, concurrency, timeout, ignoreRobots, baseUrl, home };
}
