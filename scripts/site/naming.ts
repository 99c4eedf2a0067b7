import { tally } from "../core/collections.ts";
import { decodePath, pathOf } from "./url.ts";

const TITLE_SEPARATOR = /\s[|\-–—·•»:]{1,2}\s|\s?｜\s?/;

export function titleSegments(title: string): string[] {
  return title
    .split(TITLE_SEPARATOR)
    .map((segment) => segment.trim())
    .filter(Boolean);
}

/** The name that a site's template adds to its titles, if it does. */
export function brandOf(titles: readonly string[]): string | null {
  const split = titles.map(titleSegments).filter((segments) => segments.length > 1);
  const ends = [-1, 0].map((end) => tally(split.map((segments) => segments.at(end) ?? ""))[0] ?? (["", 0] as const));
  const [brand, count] = ends.reduce((last, first) => (first[1] > last[1] ? first : last));
  const isClear = titles.length === 1 ? /\s\|\s/.test(titles[0] ?? "") : count >= Math.max(2, titles.length * 0.3);
  return isClear ? brand : null;
}

export function withoutBrand(title: string, brand: string | null): string {
  if (!brand || title === brand || titleSegments(title).length < 2) return title;
  if (title.endsWith(brand))
    return title
      .slice(0, -brand.length)
      .trimEnd()
      .replace(/[|\-–—·•»:｜]{1,2}$/, "")
      .trim();
  return title.startsWith(brand)
    ? title
        .slice(brand.length)
        .replace(/^\s*[|\-–—·•»:｜]{1,2}/, "")
        .trim()
    : title;
}

/** A heading without its section number and its permalink mark. */
export function plainHeading(heading: string): string {
  const numbering = /^(?:(?:Chapter|Part|Appendix|Section) [\dA-Z]+\.|(?:\d+|[A-Z](?=\.\d))(?:\.\d+)*\.)\s+(?=\S)/;
  return heading
    .replace(/\s*[¶§🔗\u200b]$|\s#$|(?<![CF])#$/u, "")
    .replace(numbering, "")
    .trim();
}

/** The last part of the path that says something, in words. */
export function slugWords(url: string): string {
  const parts = decodePath(pathOf(url))
    .replace(/\.(?:html?|php|aspx?)$/i, "")
    .split("/");
  const slug = parts.findLast((part) => /\p{L}/u.test(part) && part !== "index") ?? "";
  return slug
    .replace(/^\d{4}-\d\d-\d\d-/, "")
    .replace(/[-_+\s]+/g, " ")
    .trim();
}
