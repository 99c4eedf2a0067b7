import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withWeb } from "../../scripts/site/fetch/web.ts";
import { parseSitemap } from "../../scripts/site/sitemap/parse.ts";
import { readSitemaps } from "../../scripts/site/sitemap/read.ts";
import { makeProject } from "../support/project.ts";
import { answer, BASE, fitting, pathOf, redirect, serve, urlset } from "./support.ts";

const parse = (content) => parseSitemap(Buffer.from(content));
const pathsIn = async (content) => (await parse(content)).entries.map(({ url }) => pathOf(url));
const read = async (source, timeout = 20) =>
  fitting("sitemap_parser", await withWeb(timeout, (web) => readSitemaps(source, web)));
const index = (...urls) =>
  `<sitemapindex>${urls.map((url) => `<sitemap><loc>${url}</loc></sitemap>`).join("")}</sitemapindex>`;
const TWO = urlset([`${BASE}a`, `${BASE}é`]);

test.each([
  ["a urlset", TWO],
  ["gzip, twice over", gzipSync(gzipSync(TWO))],
  ["a byte-order mark and blanks", `\ufeff\n  <?xml version="1.0"?><!-- <url> -->${TWO}`],
  ["UTF-16", Buffer.from(`\ufeff${TWO}`, "utf16le")],
  ["a declared Latin-1", Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${TWO}`, "latin1")],
  ["a prefix", TWO.replace(/<(\/?)/g, "<$1s:")],
  ["text", `${BASE}a\r\n\r\n# remark\r\n ${BASE}é `],
  [
    "RSS",
    `<rss><channel><link>${BASE}</link><item><link>${BASE}a</link></item><item><link>${BASE}é</link></item></channel></rss>`,
  ],
  [
    "Atom",
    `<feed><link href="${BASE}"/><entry><link rel="edit" href="${BASE}x"/><link href="${BASE}a"/></entry><entry><link rel="alternate" href="${BASE}é"/></entry></feed>`,
  ],
])("reads %s", async (_, content) => {
  expect(await pathsIn(content)).toEqual(["/a", "/%C3%A9"]);
  expect((await parse(content)).errors).toEqual([]);
});

test("keeps an entry's fields, and takes no image for a page", async () => {
  const { entries } = await parse(`<urlset><url><image:image><image:loc>${BASE}i.png</image:loc></image:image>
    <loc> ${BASE}A/?utm_source=x&amp;b=%c3%a9#top </loc><lastmod>2024</lastmod><priority>0.0</priority>
    <xhtml:link rel="alternate" hreflang="de" href="${BASE}de/?a=1&amp;b=2"/></url></urlset>`);
  const alternates = [{ hreflang: "de", url: `${BASE}de/?a=1&b=2` }];
  expect(entries).toEqual([
    { url: `${BASE}A/?b=%C3%A9`, lastmod: "2024", changefreq: null, priority: 0, alternates, images: [`${BASE}i.png`] },
  ]);
});

test("decodes entities once, keeps CDATA and a bare ampersand, and expands no DOCTYPE entity", async () => {
  const locations = ["?a&#38;b&#x26;c", "?a&amp;amp;b", "?a&amp;#38;b", "?a=1&copy=2", "?e=&own;"].map(
    (query) => BASE + query,
  );
  const xml = `<!DOCTYPE urlset [<!ENTITY own "expanded">]>${urlset([...locations, `<![CDATA[${BASE}?c&amp;d</url>]]>`])}`;
  expect(await pathsIn(xml)).toEqual([
    "/?a&b&c",
    "/?a&amp;b",
    "/?a&",
    "/?a=1&copy=2",
    "/?e=&own;",
    "/?c&amp;d%3C/url%3E",
  ]);
});

test("a malformed entry costs only itself", async () => {
  const xml = `<urlset><url><loc>${BASE}a</loc><b></url><url><loc>ftp://x</loc></url><url><loc>${BASE}lost</loc><url><loc>${BASE}b</loc></url></urlset>`;
  expect(await pathsIn(xml)).toEqual(["/a", "/b"]);
  expect((await parse(xml)).errors).toEqual([
    expect.stringContaining("no closing tag"),
    expect.stringContaining("ftp://x"),
  ]);
});

test("a file cut anywhere gives its complete entries and an error", async () => {
  const paths = Array.from({ length: 1500 }, (_, at) => `/page-${at}?a&b`);
  const xml = urlset(paths.map((path) => `https://fell.example${path.replace("&", "&amp;")}`));
  const property = fc.asyncProperty(fc.integer({ min: 10, max: xml.length - 1 }), async (length) => {
    const { entries, errors } = await parse(xml.slice(0, length));
    expect(entries.map(({ url }) => pathOf(url))).toEqual(
      paths.slice(0, xml.slice(0, length).split("</url>").length - 1),
    );
    expect(errors).toEqual([expect.stringContaining("cut off")]);
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
  const zipped = await parse(gzipSync(xml).subarray(0, 2000));
  expect([zipped.entries.length > 100, zipped.errors]).toEqual([true, [expect.stringContaining("gzip")]]);
});

test("an oversized file is a finding, and inflating stops at twice the limit", async () => {
  const many = Array.from({ length: 50_001 }, (_, at) => `${BASE}${at}`).join("\n");
  const padding = gzipSync(Buffer.alloc(2 ** 20, " "));
  const bomb = Buffer.concat([gzipSync(`<urlset><url><loc>${BASE}</loc></url>`), ...Array(1000).fill(padding)]);
  const root = makeProject({ "many.txt": many, "bomb.gz": bomb });
  expect((await read(join(root, "many.txt"))).findings.map(({ rule }) => rule)).toEqual(["sitemap-too-many-urls"]);
  const { urls, findings, errors, sitemaps } = await read(join(root, "bomb.gz"));
  expect([urls.length, findings[0].rule, errors.length, sitemaps[0].bytes]).toEqual([
    1,
    "sitemap-too-large",
    1,
    104_857_600,
  ]);
});

test("finds sitemaps through robots.txt, reads each once, and goes on past those that fail", async () => {
  const other = await serve({ "/far.gz": gzipSync(urlset([`${BASE}far`, `${BASE}a`])) });
  const { origin, requests } = await serve({
    "/robots.txt": "User-agent: *\nDisallow: /\nSITEMAP: /moved",
    "/moved": redirect("/index"),
    "/index": index("/index", "/one", "/one", "/gone", "/html", "/slow", `${other.origin}/far.gz`),
    "/one": urlset([`${BASE}a`]),
    "/html": "<!DOCTYPE html><title>Not found</title>",
    "/slow": (response) => response.write(`<urlset><url><loc>${BASE}early</loc></url><url>`),
  });
  const { urls, errors, duplicates } = await read(origin, 1.5);
  expect([urls.map(({ url }) => pathOf(url)), duplicates]).toEqual([["/a", "/early", "/far"], 1]);
  expect(errors.map(({ message }) => message)).toEqual([
    "could not be read (HTTP 404)",
    "is an HTML page, not a sitemap",
    "is cut off: timed out after 1.5 s",
  ]);
  expect(new Set(requests).size).toBe(requests.length);
});

test("tries the usual places, stops five levels down, and refuses a site with no sitemap", async () => {
  const site = await serve({ "*": answer(404), "/sitemap_index.xml": index("/1") });
  for (let level = 1; level < 9; level++) site.routes[`/${level}`] = index(`/${level + 1}`);
  expect((await read(site.origin)).errors).toEqual([
    { url: `${site.origin}/6`, message: expect.stringContaining("5 levels") },
  ]);
  await expect(read((await serve({})).origin)).rejects.toThrow("has no sitemap");
});
