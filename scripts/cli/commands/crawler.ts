import { defineCommand } from "../command.ts";
import { CRAWL_OPTIONS, crawlOptions, SITE_SOURCE } from "../site-options.ts";

export default defineCommand({
  summary: "Crawl a website or a build folder: each page's tags, links, in-degree and click depth",
  args: SITE_SOURCE,
  options: CRAWL_OPTIONS,
  examples: [
    "bearings crawler https://example.com/ --max-pages 200",
    "bearings crawler dist --base-url https://example.com/ --format json",
  ],
  formats: ["csv"],
  async run({ args: [source = ""], options, format }) {
    const { crawlCsv, crawlSummary, runCrawler } = await import("../../site/crawl/run.ts");
    const result = await runCrawler(source, crawlOptions(options));
    return { result, text: () => (format === "csv" ? crawlCsv(result) : crawlSummary(result)) };
  },
});
