import { addTo, tally, unique } from "../../core/collections.ts";
import { csvReport } from "../../core/reporters/csv.ts";
import { style } from "../../core/reporters/terminal.ts";
import { formatNumber, plural } from "../../core/wording.ts";
import { canonicalOf, h1Texts } from "../extract/facts.ts";
import { describeFailure } from "../fetch/reply.ts";
import { withWeb } from "../fetch/web.ts";
import { firstFew, noteLines } from "../report/terminal.ts";
import { coverageNotes, openSource, requirePages } from "../source.ts";
import { originOf } from "../url.ts";
import { crawl } from "./crawl.ts";
import { clickDepths, finiteOrNull, inDegrees } from "./graph.ts";
import type { Crawl, CrawlOptions, Fetched } from "./types.ts";

export interface CrawledRow {
  url: string;
  status: number | null;
  error: string | null;
  is_html: boolean;
  redirected_from: string[];
  redirects_to: string | null;
  file: string | null;
  title: string | null;
  meta_description: string | null;
  h1: string[];
  canonical: string | null;
  noindex: boolean;
  word_count: number | null;
  schema_types: string[];
  images: { total: number; missing_alt: number };
  links: { url: string; anchor: string; internal: boolean; nofollow: boolean; in_content: boolean }[];
  in_degree: number;
  depth: number | null;
  /** For a URL that is no page, and so no part of the graph: the pages that link to it. */
  linked_from: string[] | null;
}

export interface CrawlResult {
  start: string;
  truncated: boolean;
  notes: string[];
  skipped: Crawl["skipped"];
  pages: CrawledRow[];
}

function describeRows({ rows, find, start, origin }: Crawl): CrawledRow[] {
  const numbers = new Map(rows.map((row, index) => [row.url, index]));
  const linkers = new Map<Fetched, string[]>();
  const edges = rows.map((row) => {
    const targets = new Set<number>();
    for (const { url, nofollow } of row.facts?.links ?? []) {
      const target = find(url);
      if (!target || target === row) continue;
      if (!target.facts) addTo(linkers, target, row.url);
      else if (!nofollow) targets.add(numbers.get(target.url) ?? 0);
    }
    return [...targets];
  });
  const [degrees, depths] = [inDegrees(edges), clickDepths(edges, numbers.get(start))];
  return rows.map((row, index) => {
    const { facts } = row;
    return {
      url: row.url,
      status: row.status,
      error: row.error,
      is_html: row.isHtml,
      redirected_from: row.redirectedFrom,
      redirects_to: row.redirectsTo,
      file: row.file,
      title: facts?.title ?? null,
      meta_description: facts?.description ?? null,
      h1: facts ? h1Texts(facts) : [],
      canonical: facts && canonicalOf(facts),
      noindex: Boolean(facts?.noindex),
      word_count: facts?.wordCount ?? null,
      schema_types: facts?.schemaTypes ?? [],
      images: { total: facts?.images.total ?? 0, missing_alt: facts?.images.missingAlt.length ?? 0 },
      links: (facts?.links ?? []).map(({ url, anchor, nofollow, inContent }) => ({
        url,
        anchor,
        internal: originOf(url) === origin,
        nofollow,
        in_content: inContent,
      })),
      in_degree: degrees[index] ?? 0,
      depth: finiteOrNull(depths[index]),
      linked_from: facts ? null : unique(linkers.get(row) ?? []),
    };
  });
}

export function runCrawler(given: string, options: CrawlOptions): Promise<CrawlResult> {
  return withWeb(options.timeout, async (web) => {
    const source = await openSource(given, web, options);
    const crawled = await crawl(source.transport, { urls: source.urls, followsLinks: true }, options);
    requirePages(crawled);
    const { start, truncated, skipped } = crawled;
    return { start, truncated, notes: coverageNotes(source, crawled), skipped, pages: describeRows(crawled) };
  });
}

export function crawlSummary({ start, pages: rows, notes, truncated }: CrawlResult): string[] {
  const pages = rows.filter((row) => row.word_count !== null);
  const failed = rows.filter(({ status, error }) => error !== null || (status ?? 0) >= 400);
  const depths = tally(pages.map(({ depth }) => String(depth ?? "unreachable")))
    .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
    .map(([depth, count]) => `${depth}: ${formatNumber(count)}`);
  const others = rows.length > pages.length ? ` and ${plural(rows.length - pages.length, "other URL")}` : "";
  return [
    `${style.bold(plural(pages.length, "page"))}${others} from ${start}${truncated ? style.yellow(" (incomplete)") : ""}`,
    `Pages by click depth: ${(depths.length > 10 ? [...depths.slice(0, 8), "…", ...depths.slice(-1)] : depths).join(", ")}`,
    ...(failed.length > 0 ? [style.red(`${plural(failed.length, "URL")} failed`)] : []),
    ...firstFew(failed, 10, (row) => {
      const linker = row.linked_from?.[0];
      return `${row.url}: ${describeFailure(row)}${linker ? style.dim(`, linked from ${linker}`) : ""}`;
    }),
    ...noteLines(notes),
    style.dim("--format json or --format csv gives every page."),
  ];
}

export function crawlCsv({ pages }: CrawlResult): string {
  const fields = [
    "url",
    "status",
    "error",
    "title",
    "meta_description",
    "canonical",
    "noindex",
    "word_count",
    "in_degree",
    "depth",
  ] as const;
  const rows = pages.map((page) => [...fields.map((field) => page[field]), page.h1.join(" | "), page.links.length]);
  return csvReport([...fields, "h1", "links"], rows).replace(/\r\n$/, "");
}
