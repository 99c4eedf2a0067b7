import { csvReport } from "../../core/reporters/csv.ts";
import { formatNumber, plural } from "../../core/wording.ts";
import { crawl } from "../crawl/crawl.ts";
import type { Crawl, CrawlOptions, Fetched } from "../crawl/types.ts";
import { withWeb } from "../fetch/web.ts";
import { brandOf } from "../naming.ts";
import { reportFolderFor } from "../report/folder.ts";
import { renderHtml, renderMarkdown } from "../report/render.ts";
import { coverageNotes, homeOf, openSource, requirePages, type Source } from "../source.ts";
import { originOf } from "../url.ts";
import { auditRows } from "./audit.ts";
import { declinedPages } from "./decline.ts";
import { auditDocument } from "./document.ts";
import type { AuditResult } from "./result.ts";
import { applyRewrites, mergeRewrites, rewritePacket } from "./rewrites.ts";
import { isFailure } from "./rules/indexing.ts";
import { sampleUrls } from "./sample.ts";

export interface AuditOptions extends CrawlOptions {
  crawl: boolean;
  mode: AuditResult["mode"];
  keyword?: string;
  medianWords?: number;
  sample?: number;
  merge: readonly string[];
  cwd: string;
  out?: string;
}

/** The pages, and each URL that failed. A link's dead target is left to `broken-link`, which names the page to mend. */
function rowsToAudit(crawled: Crawl, source: Source): Fetched[] {
  const given = new Set([...source.urls, ...(source.listed ?? [])].map(crawled.find));
  return crawled.rows.filter((row) => {
    if (row.facts) return true;
    return isFailure(row) ? given.has(row) || row.error !== null : given.has(row) && row.redirectsTo !== null;
  });
}

async function readSite(
  source: Source,
  options: AuditOptions,
): Promise<{ crawled: Crawl; rows: Fetched[]; notes: string[] }> {
  const { sample } = options;
  // In a folder, looking at a link's target costs no request.
  const followsLinks = options.crawl || source.kind === "folder";
  const onSite = source.urls.filter((url) => originOf(url) === originOf(source.urls[0] ?? ""));
  const inSitemap = source.kind === "folder" ? (source.listed ?? []) : [];
  const urls = sample && !followsLinks ? sampleUrls(onSite, sample) : [...source.urls, ...inSitemap];
  const plan = { urls, followsLinks, followsCanonicals: true, keepsPassages: true };
  const crawled = await crawl(source.transport, plan, options);
  requirePages(crawled);
  const all = rowsToAudit(crawled, source);
  const chosen = new Set(
    sampleUrls(
      all.map(({ url }) => url),
      sample ?? all.length,
    ),
  );
  const total = followsLinks ? all.length : onSite.length;
  const notes = [
    ...coverageNotes(source, crawled),
    ...(sample && sample < total ? [`This is a sample of ${formatNumber(sample)} from ${plural(total, "URL")}.`] : []),
    ...(followsLinks
      ? []
      : ["Only the URLs given were fetched, so links to others were not checked. --crawl follows them."]),
  ];
  return { crawled, rows: all.filter(({ url }) => chosen.has(url)), notes };
}

export function runPageAudit(given: string, options: AuditOptions): Promise<AuditResult> {
  return withWeb(options.timeout, async (web) => {
    const { keyword, medianWords, mode } = options;
    const source = await openSource(given, web, options);
    const folder = reportFolderFor(source, options.cwd, options.out);
    const { crawled, rows, notes } = await readSite(source, options);
    const brand = brandOf(crawled.rows.flatMap(({ facts }) => facts?.title ?? []));
    const home = homeOf(source, crawled.origin, options.home);
    const audit = auditRows(
      rows,
      { crawl: crawled, keyword, medianWords, brand, home },
      mode === "strict" ? "info" : "medium",
    );
    if (audit.hidden > 0) notes.push(`Lenient mode left out ${plural(audit.hidden, "finding")} below medium.`);

    const { rewrites: checked, merge } = mergeRewrites(crawled, folder, options.merge, keyword);
    const rewrites = applyRewrites(audit, checked);
    const declined = declinedPages(crawled, folder, options.merge, merge);
    const wanted = { ...audit, pages: audit.pages.filter(({ url }) => !declined.has(url)) };
    const packet = rewritePacket(wanted, crawled, rewrites, { site_name: brand, keyword: keyword ?? null });
    const { origin, truncated, skipped } = crawled;
    const measured = {
      origin,
      mode,
      keyword: keyword ?? null,
      truncated,
      notes,
      ...audit,
      rewrites,
      skipped,
      errors: source.errors,
    };
    const document = auditDocument(measured);
    const write = (name: string, content: string): string => folder.write(`page-audit/${name}`, content);
    const findingFields = ["id", "url", "file", "rule", "severity", "found", "expected", "message", "fix"] as const;
    const pageRows = audit.pages.map((page) => {
      const rewrite = rewrites.find(({ url }) => url === page.url);
      return [page.url, page.file, page.score, page.title, page.meta_description, rewrite?.title, rewrite?.description];
    });
    const reports = {
      markdown: write("report.md", renderMarkdown(document)),
      html: write("report.html", renderHtml(document)),
      findings: write(
        "findings.csv",
        csvReport(
          findingFields,
          audit.findings.map((one) => findingFields.map((field) => one[field])),
        ),
      ),
      pages: write(
        "pages.csv",
        csvReport(["url", "file", "score", "title", "description", "model_title", "model_description"], pageRows),
      ),
      packet: folder.writeJson("page-audit/packet.json", packet),
    };
    const todo =
      packet.pages.length > 0
        ? [`Rewrite the titles and descriptions of ${plural(packet.pages.length, "page")}: ${reports.packet}`]
        : [];
    return { ...measured, merge, todo, reports };
  });
}
