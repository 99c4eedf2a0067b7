import { defineCommand } from "../command.ts";
import { CRAWL_OPTIONS, crawlOptions, SITE_SOURCE } from "../site-options.ts";

export default defineCommand({
  summary: "Plan a website's internal links from its real link graph, and show what the plan would change",
  args: SITE_SOURCE,
  options: {
    "max-per-page": {
      type: "number",
      value: "N",
      default: 5,
      minimum: 1,
      description: "The most new links on one page",
    },
    links: {
      type: "string",
      value: "CSV",
      description: "A link export: Screaming Frog, Ahrefs or source_url,target_url",
    },
    backlinks: { type: "string", value: "CSV", description: "An Ahrefs backlink export, or url,backlinks" },
    clusters: { type: "string", value: "DIR", description: "A folder with page_map.csv or keyword_page_map.csv" },
    exclude: { type: "string", value: "GLOB", multiple: true, description: "Plan no links to or from these paths" },
    "no-crawl": { type: "boolean", description: "Request no page: use the listed URLs, and --links" },
    merge: { type: "string", value: "FILE", multiple: true, description: "Check a model's anchors, and keep them" },
    ...CRAWL_OPTIONS,
  },
  examples: [
    "bearings link-plan https://example.com/sitemap.xml",
    'bearings link-plan dist --base-url https://example.com/ --exclude "/legal/**"',
    "bearings link-plan urls.txt --no-crawl --links all_inlinks.csv --backlinks backlinks.csv",
  ],
  failOn: "none",
  writesReports: true,
  async run({ args: [source = ""], options, out }) {
    const { runLinkPlan } = await import("../../site/plan/run.ts");
    const { planSummary } = await import("../../site/plan/report/summary.ts");
    const { links, backlinks, clusters, exclude, merge, "max-per-page": maxPerPage, "no-crawl": noCrawl } = options;
    const settings = { links, backlinks, clusters, exclude, merge, maxPerPage, noCrawl, out, cwd: process.cwd() };
    const result = await runLinkPlan(source, { ...crawlOptions(options), ...settings });
    return { result, text: () => planSummary(result), failed: Boolean(result.merge?.rejected.length) };
  },
});
