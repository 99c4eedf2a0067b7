import { XMLParser } from "fast-xml-parser";
import { asList, asRecord, isRecord } from "../../core/values.ts";
import { plural, truncate } from "../../core/wording.ts";
import { isWebAddress, normaliseUrl } from "../url.ts";
import { bareEntry, type SitemapFormat, type SitemapUrl } from "./types.ts";

type Element = Record<string, unknown>;

export const XML_FORMATS = new Map<string, { format: SitemapFormat; entry: string }>([
  ["urlset", { format: "urlset", entry: "url" }],
  ["sitemapindex", { format: "index", entry: "sitemap" }],
  ["rss", { format: "rss", entry: "item" }],
  ["RDF", { format: "rss", entry: "item" }],
  ["feed", { format: "atom", entry: "entry" }],
]);

/** A whole file as one tree takes seven times its size, so entries are parsed in batches of about this many bytes. */
const BATCH_BYTES = 64 * 1024;
const COMMENT_OR_CDATA = String.raw`<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)`;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  parseTagValue: false,
  htmlEntities: true,
  ignorePiTags: true,
  jPath: false,
});

interface Batch {
  /** The entries' tag, with its prefix. */
  tag: string;
  entries: string[];
}

/** Cuts the file into whole entries. What lies outside them, a DOCTYPE included, never reaches the parser. */
function* batchesOf(bytes: Buffer, entry: string, onEnd: (rest: string, unclosed: number) => void): Generator<Batch> {
  const marks = new RegExp(`${COMMENT_OR_CDATA}|<(/?)((?:[\\w.-]+:)?${entry})(?:\\s[^<>]*)?>`, "g");
  let tag: string | undefined;
  let unclosed = 0;
  for (let from = 0, size = BATCH_BYTES; ; ) {
    // Latin-1 keeps offsets in bytes, and the tags are ASCII.
    const window = bytes.toString("latin1", from, from + size);
    const isAscii = !/[\x80-\xff]/.test(window);
    const entries: string[] = [];
    let [start, end, reopened] = [-1, 0, 0];
    for (const { 0: mark, 1: slash, 2: name, index } of window.matchAll(marks)) {
      tag ??= name;
      if (name === undefined || name !== tag || mark.endsWith("/>")) continue;
      if (!slash) {
        if (start >= 0) reopened++;
        start = index;
      } else if (start >= 0) {
        end = index + mark.length;
        entries.push(isAscii ? window.slice(start, end) : bytes.toString("utf8", from + start, from + end));
        unclosed += reopened;
        [start, reopened] = [-1, 0];
      }
    }
    if (tag && entries.length > 0) yield { tag, entries };
    if (from + size >= bytes.length) return onEnd(window.slice(end), unclosed + reopened + (start >= 0 ? 1 : 0));
    [from, size] = end > 0 ? [from + end, BATCH_BYTES] : [from, size * 2];
  }
}

/** CDATA becomes escaped text, so that it comes out as written, and no DOCTYPE is left to declare entities. */
function withoutDeclarations(xml: string): string {
  return xml.replace(/<!--[\s\S]*?-->|<!\[CDATA\[([\s\S]*?)\]\]>|<!/g, (found, literal?: string) =>
    found.startsWith("<!--") ? "" : (literal ?? found).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  );
}

/** One malformed entry would swallow those after it, so a batch that does not add up is read entry by entry. */
function parseEntries({ tag, entries }: Batch): Element[] {
  try {
    const parsed = asList(parser.parse(withoutDeclarations(entries.join("")))[tag]);
    if (parsed.length === entries.length) return parsed.map(asRecord);
  } catch {
    // Falls through to single entries, where the bad one counts as having no URL.
  }
  return entries.length === 1 ? [{}] : entries.flatMap((entry) => parseEntries({ tag, entries: [entry] }));
}

function textOf(value: unknown): string | null {
  const first: unknown = Array.isArray(value) ? value[0] : value;
  const text = isRecord(first) ? first["#text"] : first;
  // A slice would keep its whole batch in memory. Slicing a joined string makes V8 copy it.
  return typeof text === "string" && text ? ` ${text.trim()}`.slice(1) : null;
}

function childrenNamed(element: Element, localName: string): unknown[] {
  const children: unknown[] = [];
  for (const key in element) {
    if (key === localName || key.endsWith(`:${localName}`))
      for (const child of asList(element[key])) children.push(child);
  }
  return children;
}

function locationOf(element: Element, format: SitemapFormat, prefix: string): string | null {
  if (format === "rss") return textOf(element[`${prefix}link`]);
  if (format !== "atom") return textOf(element[`${prefix}loc`] ?? element.loc);
  const links = asList(element[`${prefix}link`]).map(asRecord);
  return textOf(links.find((link) => (link["@rel"] ?? "alternate") === "alternate")?.["@href"]);
}

function entryOf(element: Element, url: string, prefix: string): SitemapUrl {
  const field = (name: string): string | null => textOf(element[prefix + name] ?? element[name]);
  const resolve = (value: unknown): string | null => {
    const text = textOf(value);
    return text && normaliseUrl(text, url);
  };
  const entry = bareEntry(url);
  const priority = Number(field("priority") ?? Number.NaN);
  entry.lastmod = field("lastmod") ?? field("updated") ?? field("pubDate");
  entry.changefreq = field("changefreq");
  entry.priority = Number.isFinite(priority) ? priority : null;
  for (const link of childrenNamed(element, "link").map(asRecord)) {
    const hreflang = textOf(link["@hreflang"]);
    const alternate = hreflang && resolve(link["@href"]);
    if (hreflang && alternate) entry.alternates.push({ hreflang, url: alternate });
  }
  for (const image of childrenNamed(element, "image")) {
    const location = resolve(childrenNamed(asRecord(image), "loc"));
    if (location) entry.images.push(location);
  }
  return entry;
}

/** A relative URL is resolved only if it is plainly a path: `example.com/a` is a mistake, not a folder. */
export function resolveLocation(written: string, base: string | undefined): string | null {
  if (isWebAddress(written)) return normaliseUrl(written);
  return /^[\w-]+(?:\.[\w-]+)+\/|^www\.|\s/.test(written) ? null : normaliseUrl(written, base);
}

/** The entries of a UTF-8 document whose root element is `root`. */
export function readXmlEntries(
  bytes: Buffer,
  root: string,
  { format, entry }: { format: SitemapFormat; entry: string },
  base: string | undefined,
): { entries: SitemapUrl[]; errors: string[] } {
  const entries: SitemapUrl[] = [];
  const errors: string[] = [];
  const unusable: string[] = [];
  const onEnd = (rest: string, unclosed: number): void => {
    const name = root.replaceAll(".", "\\.");
    if (!new RegExp(`</${name}\\s*>|<${name}(?:\\s[^<>]*)?/>`).test(rest)) {
      errors.push(`is cut off: it ends before </${root}>. Its complete entries were read`);
    } else if (unclosed > 0) errors.push(`has ${plural(unclosed, `<${entry}> element`)} with no closing tag`);
  };
  for (const batch of batchesOf(bytes, entry, onEnd)) {
    const prefix = batch.tag.slice(0, -entry.length);
    for (const element of parseEntries(batch)) {
      const written = locationOf(element, format, prefix);
      const url = written && resolveLocation(written, base);
      if (url) entries.push(entryOf(element, url, prefix));
      else unusable.push(written ?? "");
    }
  }
  if (unusable.length > 0) {
    const example = unusable.find(Boolean);
    const count = plural(unusable.length, "entry", "entries");
    errors.push(`has ${count} without an http(s) URL${example ? `, such as "${truncate(example, 80)}"` : ""}`);
  }
  return { entries, errors };
}
