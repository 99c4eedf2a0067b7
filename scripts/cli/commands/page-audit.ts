import { defineCommand } from "../command.ts";
import { CRAWL_OPTIONS, crawlOptions, SITE_SOURCE } from "../site-options.ts";

export default defineCommand({
  summary: "Audit web pages for on-page SEO: a scorecard for each, and the order in which to fix the site",
  args: SITE_SOURCE,
  options: {
    crawl: { type: "boolean", description: "Follow links from the URLs given" },
    keyword: { type: "string", value: "TEXT", description: "Check that titles and H1s contain this" },
    "median-words": { type: "number", value: "N", minimum: 1, description: "The usual length of competing pages" },
    mode: {
      type: "string",
      choices: ["strict", "lenient"],
      default: "strict",
      description: "Lenient reports medium and above",
    },
    sample: { type: "number", value: "N", minimum: 1, description: "Audit this many pages, spread over the folders" },
    merge: {
      type: "string",
      value: "FILE",
      multiple: true,
      description: "Check a model's titles and descriptions, and keep them",
    },
    ...CRAWL_OPTIONS,
  },
  examples: [
    'bearings page-audit https://example.com/tents/ --keyword "family tents"',
    "bearings page-audit https://example.com/sitemap.xml --sample 50 --mode lenient",
    "bearings page-audit dist --base-url https://example.com/ --fail-on critical",
  ],
  failOn: "none",
  writesReports: true,
  async run({ args: [source = ""], options, out }) {
    const { runPageAudit } = await import("../../site/audit/run.ts");
    const { auditSummary } = await import("../../site/audit/summary.ts");
    const { crawl, keyword, mode, sample, merge, "median-words": medianWords } = options;
    const settings = { crawl, keyword, mode, sample, merge, medianWords, out, cwd: process.cwd() };
    const result = await runPageAudit(source, { ...crawlOptions(options), ...settings });
    return { result, text: () => auditSummary(result), failed: Boolean(result.merge?.rejected.length) };
  },
});
