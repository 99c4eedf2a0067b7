import { findingLines, style } from "../../core/reporters/terminal.ts";
import { plural } from "../../core/wording.ts";
import { firstFew } from "../report/terminal.ts";
import type { SitemapResult } from "./types.ts";

export function sitemapSummary({ urls, sitemaps, duplicates, errors, findings }: SitemapResult): string[] {
  const repeats = duplicates > 0 ? `, and ${plural(duplicates, "repeat")}` : "";
  return [
    `${style.bold(plural(urls.length, "URL"))} in ${plural(sitemaps.length, "sitemap")}${repeats}`,
    ...firstFew(urls, 10, ({ url, lastmod }) => `${url} ${style.dim(lastmod ?? "")}`),
    ...(errors.length > 0 ? [style.red(plural(errors.length, "error"))] : []),
    ...firstFew(errors, 5, ({ url, message }) => `${url} ${message}`),
    ...findingLines(findings, 4),
    style.dim("--format urls lists every URL, and --format json every field."),
  ];
}
