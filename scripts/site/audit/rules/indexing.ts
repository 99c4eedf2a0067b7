import { unique } from "../../../core/collections.ts";
import { listed } from "../../../core/wording.ts";
import type { Fetched } from "../../crawl/types.ts";
import { describeFailure } from "../../fetch/reply.ts";
import { folderTwin } from "../../index-twins.ts";
import { type Check, type Reading, reading } from "../check.ts";
import { asAttribute } from "../drafts.ts";

export function failure(row: Fetched): Reading {
  const found = describeFailure(row);
  const isGone = row.status === 404 || row.status === 410;
  return reading("Response", found, "HTTP 200", {
    rule: "fetch-failed",
    severity: "critical",
    message: `The URL could not be read: ${found}.`,
    fix: isGone
      ? "Restore the page or redirect it to its successor. If it is gone for good, take it out of the sitemap."
      : found.includes("redirect")
        ? "Make it redirect once, straight to a page that answers 200."
        : "Look up this request in the server's log, and make it answer 200.",
  });
}

export function redirects({ url, redirectedFrom, redirectsTo }: Fetched): Reading[] {
  const [from, to] = redirectsTo ? [[url], redirectsTo] : [redirectedFrom, url];
  if (from.length === 0) return [];
  const sources = listed(from, 3);
  return [
    reading("Redirect", `${sources} to ${to}`, "reached directly", {
      rule: "redirect",
      severity: "info",
      evidence: sources,
      message: `${sources} ${from.length > 1 ? "redirect" : "redirects"} to ${to}${redirectsTo ? ", which was not fetched" : ""}.`,
      fix: `Use ${to} in links and in the sitemap.`,
    }),
  ];
}

export const indexable: Check = ({ facts: { noindex } }) => [
  reading(
    "Indexing",
    noindex ?? "indexable",
    "no noindex",
    noindex !== null && {
      rule: "noindex",
      severity: "critical",
      message: `The robots directive "${noindex}" keeps the page out of search results.`,
      fix: `If the page should be found, remove "${noindex}" from its robots meta tag or X-Robots-Tag header. If not, keep it out of the sitemap.`,
    },
  ),
];

export const canonical: Check = (page, { crawl }) => {
  const { canonicals } = page.facts;
  const original = folderTwin<Fetched>(page, crawl.find) ?? page;
  const own = `<link rel="canonical" href="${asAttribute(original.url)}">`;
  const found = canonicals.map(({ written }) => written || "(empty)").join(", ") || "none";
  const result = (issue?: Parameters<typeof reading>[3]): Reading[] => [
    reading("Canonical", found, "the page's own URL", issue),
  ];
  const invalid = (message: string): Reading[] =>
    result({
      rule: "canonical-invalid",
      severity: "high",
      message,
      fix: `Replace it with one ${own}, at the site's public address.`,
    });

  const [url, ...others] = unique(canonicals.map((one) => one.url));
  if (url === undefined) {
    return result({
      rule: "canonical-missing",
      severity: "medium",
      message: "The page has no canonical link.",
      fix: `Add ${own} to <head>.`,
    });
  }
  if (url === null || others.includes(null))
    return invalid(`The canonical link "${found}" is not a valid http(s) URL.`);
  if (others.length > 0) return invalid(`The page names ${others.length + 1} different canonical URLs.`);
  const target = crawl.find(url);
  if (target && isFailure(target)) return invalid(`The canonical URL ${url} fails: ${describeFailure(target)}.`);
  if (url === page.url || url === original.url || (target === page && !page.redirectedFrom.includes(url)))
    return result();
  return result({
    rule: "canonical-other",
    severity: "info",
    message: `The canonical link names ${url}, ${target === page ? "which redirects back to this page" : "so that URL will be listed in this one's place"}.`,
    fix: `If this page is no copy of it, use ${own}.`,
  });
};

export function isFailure({ status, error, facts }: Fetched): boolean {
  return facts === null && (error !== null || (status ?? 0) >= 400);
}
