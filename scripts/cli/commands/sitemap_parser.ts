import { defineCommand } from "../command.ts";
import { TIMEOUT_OPTION } from "../site-options.ts";

export default defineCommand({
  summary: "List the URLs of a sitemap, an index of sitemaps, a feed or a whole site",
  args: { SOURCE: "A sitemap's URL or file, or a site's root or robots.txt" },
  options: { timeout: TIMEOUT_OPTION },
  examples: ["bearings sitemap_parser https://example.com/", "bearings sitemap_parser sitemap.xml.gz --format urls"],
  formats: ["urls"],
  failOn: "none",
  async run({ args: [source = ""], options, format }) {
    const { withWeb } = await import("../../site/fetch/web.ts");
    const { readSitemaps } = await import("../../site/sitemap/read.ts");
    const { sitemapSummary } = await import("../../site/sitemap/summary.ts");
    const result = await withWeb(options.timeout, (web) => readSitemaps(source, web));
    if (format !== "urls") return { result, text: () => sitemapSummary(result) };
    if (result.errors.length > 0)
      process.stderr.write("bearings: the list is incomplete. Leave --format out to see why\n");
    return { result, text: () => result.urls.map(({ url }) => url) };
  },
});
