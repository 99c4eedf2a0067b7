import { join } from "node:path";
import { expect, test } from "vitest";
import { RULES } from "../../scripts/site/audit/rule-table.ts";
import { sampleUrls } from "../../scripts/site/audit/sample.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";
import { auditSite, BASE, filler, links, page, pathOf, redirect, serve, urlset } from "./support.ts";

const text = (length, word = "tent ") => `${word.repeat(length).slice(0, length - 1)}s`;
const images = (described, bare) => '<img alt="x">'.repeat(described) + "<img src=y.png>".repeat(bare);
const description = (length) => `<meta name="description" content="${text(length)}">`;
const canonical = (href) => `<link rel="canonical" href="${href}">`;
const SOUND = {
  title: `<title>${text(55)}</title>`,
  description: description(155),
  canonical: canonical("/"),
  schema: '<script type="application/ld+json">{"@type":"WebSite"}</script>',
  og: ["title", "description", "image"].map((tag) => `<meta property="og:${tag}" content="x">`).join(""),
  twitter: '<meta name="twitter:card" content="summary">',
  h1: "<h1>Café tents</h1>",
  link: '<p><a href="/other">other</a></p>',
  text: filler(97),
};

async function findingsWith(changes, options) {
  const root = makeProject({
    "index.html": Object.values({ ...SOUND, ...changes }).join(""),
    "other.html": page("Other"),
  });
  return (await auditSite(root, options)).findings.filter(({ url }) => url === BASE);
}

test.each([
  [{}, []],
  ...[[29, "medium"], [30, "low"], [49, "low"], [50], [60], [61, "low"], [65, "low"], [66, "medium"]].map(
    ([length, severity]) => [{ title: `<title>${text(length)}</title>` }, severity ? [`title-length ${severity}`] : []],
  ),
  ...[[69, "medium"], [70, "low"], [149, "low"], [150], [160], [161, "low"], [175, "low"], [176, "medium"]].map(
    ([length, severity]) => [{ description: description(length) }, severity ? [`description-length ${severity}`] : []],
  ),
  [{ title: `<title>${"山".repeat(27)}</title>` }, []],
  [{ title: "<title> </title>" }, ["title-missing critical"]],
  [{ description: "" }, ["description-missing high"]],
  [{ more: '<meta name="robots" content="noindex">' }, ["noindex critical"]],
  [{ h1: "" }, ["h1-missing high"]],
  [{ more: "<h1>Again</h1>" }, ["h1-multiple high"]],
  [{ more: "<h3>a</h3><footer><h6>b</h6></footer>" }, ["heading-skip low"]],
  [{ more: "<h3>a</h3><h5>b</h5><h2>c</h2>" }, ["heading-skip medium"]],
  [{ link: `<nav>${links("/other")}</nav>${links("#top")}` }, ["link-density high"]],
  [{ text: filler(248) }, ["link-density low"]],
  [{ more: links("/gone", "/gone#again") }, ["broken-link high"]],
  [{ more: images(9, 1) }, []],
  [{ more: images(3, 1) }, ["image-alt medium"]],
  [{ more: images(2, 1) }, ["image-alt high"]],
  [{ canonical: "" }, ["canonical-missing medium"]],
  [{ canonical: canonical("/index.html") + canonical("/index.html") }, []],
  [{ canonical: canonical("/other") }, ["canonical-other info"]],
  ...[canonical("/gone"), canonical("http://"), canonical("/") + canonical("/other")].map((tags) => [
    { canonical: tags },
    ["canonical-invalid high"],
  ]),
  [{ schema: "" }, ["schema-missing medium"]],
  [{ schema: '<script type="application/ld+json">{,}</script>' }, ["schema-invalid high"]],
  [{ og: "", twitter: "" }, ["og-missing medium", "twitter-card low"]],
  [{ text: "<script src=app.js></script>" }, ["js-rendered info"]],
  [{}, ["keyword-title high"], { keyword: "CAFE tent" }],
  [{}, ["keyword-title high", "keyword-h1 medium"], { keyword: "ent" }],
  [{}, [], { medianWords: 125 }],
  [{}, ["word-count low"], { medianWords: 126 }],
  [{}, ["word-count medium"], { medianWords: 143 }],
  [{ text: filler(5000) }, ["link-density low", "word-count info"]],
  [{ og: "", twitter: "" }, ["og-missing medium"], { mode: "lenient" }],
])("case %# finds just what is wrong", async (changes, expected, options) => {
  expect((await findingsWith(changes, options)).map(({ rule, severity }) => `${rule} ${severity}`)).toEqual(expected);
});

test("fixes quote the page", async () => {
  const opening = "Peg the windward side first, and keep the poles low until the fly is on and tight.";
  const findings = await findingsWith({
    description: "",
    h1: `<h2>tent</h2><p>${opening}</p>`,
    more: links("www.fell.example"),
  });
  expect(findings.map(({ fix }) => fix)).toEqual([
    expect.stringContaining('write "https://www.fell.example"'),
    expect.stringContaining(`content="${opening}"`),
    'Change "tent" from <h2> to <h1>.',
  ]);
  expect(findings[2]).toMatchObject({ file: "index.html", found: "none", expected: "exactly one" });
});

test("a sitemap's audit fetches only its URLs, and ranks pages and rules by weight", async () => {
  const site = await serve({
    "/a": page("Same", { body: links("/unlisted") }),
    "/b": page("Same"),
    "/old": redirect("/c"),
    "/c": page("Same", { head: '<meta name="robots" content="none">' }),
    "/d": page("Same", { head: canonical("/a") }),
  });
  site.routes["/map"] = urlset(["/a", "/b", "/old", "/d", "/gone"].map((path) => site.origin + path));
  const { pages, rules, findings } = await auditSite(`${site.origin}/map`);
  const where = (rule) => findings.filter((finding) => finding.rule === rule).map(({ url }) => pathOf(url));
  expect(site.requests).not.toContain("/unlisted");
  expect(["title-duplicate", "fetch-failed", "redirect"].map(where)).toEqual([["/a", "/b"], ["/gone"], ["/c"]]);
  expect(pages.map(({ url, score }) => [pathOf(url), score])).toEqual([
    ["/c", 29],
    ["/b", 21],
    ["/a", 17],
    ["/d", 17],
    ["/gone", 10],
  ]);
  expect(rules[0]).toMatchObject({ rule: "description-missing", pages: 4, systemic: true, impact: 20 });
  expect(rules.find(({ rule }) => rule === "title-duplicate").systemic).toBe(false);
});

test("a sample is repeatable and meets every folder", () => {
  const urls = [...Array.from({ length: 200 }, (_, at) => `${BASE}blog/${at}/post`), `${BASE}shop/a`, `${BASE}help/a`];
  expect(sampleUrls(urls, 4)).toEqual(expect.arrayContaining([`${BASE}shop/a`, `${BASE}help/a`]));
  expect(sampleUrls(urls.toReversed(), 4).sort()).toEqual(sampleUrls(urls, 4).sort());
});

test("rewrites are checked, and last while their quotation does", async () => {
  const quote = "Peg the windward side first";
  const root = makeProject({
    "index.html": page("Pitch", { body: `<p>${quote}.</p>` }),
    "b.html": page(text(52, "peg ")),
  });
  const cwd = makeProject({
    "answer.json": {
      rewrites: [
        { url: BASE, title: ["Too short", text(55)], description: text(140), quote },
        { url: BASE, title: text(56), quote: "Words that the page lacks" },
        { url: BASE, title: text(52, "peg "), quote },
        { url: `${BASE}none`, title: text(57), quote },
      ],
    },
  });
  const { merge, findings } = await auditSite(root, { cwd, merge: [join(cwd, "answer.json")] });
  expect(merge.accepted).toBe(1);
  expect(merge.rejected.map(({ reason }) => reason)).toEqual(
    ["Add 10 to 20 characters", "quote is not in", "already that of", "not a page"].map((part) =>
      expect.stringContaining(part),
    ),
  );
  expect(findings.find(({ rule }) => rule === "title-length").fix).toContain(`written by a model: "${text(55)}"`);
  expect((await auditSite(root, { cwd })).rewrites).toEqual([{ url: BASE, title: text(55), quote }]);
  writeFiles(root, { "index.html": page("Pitch") });
  expect((await auditSite(root, { cwd })).rewrites).toEqual([]);
});

test("the manual names every rule", () => {
  const manual = readFile(PLUGIN_ROOT, "docs/page-audit.md");
  expect(Object.keys(RULES).filter((rule) => !manual.includes(`\`${rule}\``))).toEqual([]);
});

test("a file that answers at / and /index.html has its faults reported once", async () => {
  const home = page("Home", { nav: ["index.html", "a/", "a/index.html"] });
  const site = await serve({ "/": home, "/index.html": home, "/a/": page("A"), "/a/index.html": page("Other") });
  const cwd = makeProject();
  const { findings } = await auditSite(site.origin, { crawl: true, cwd });
  const at = (path) => findings.filter(({ url }) => pathOf(url) === path);
  expect(
    at("/index.html")
      .map(({ rule, fix }) => [rule, fix])
      .sort(),
  ).toEqual([
    ["canonical-missing", `Add ${canonical(`${site.origin}/`)} to <head>.`],
    ["title-duplicate", expect.stringContaining("/ and /index.html are one file")],
  ]);
  for (const path of ["/", "/a/index.html"]) expect(at(path).map(({ rule }) => rule)).toContain("description-missing");
  const packet = JSON.parse(readFile(cwd, ".bearings/page-audit/packet.json"));
  expect(packet.pages.map(({ url }) => pathOf(url)).sort()).toEqual(["/", "/a/", "/a/index.html"]);
});

test.each([
  ["www.moor.example", "https://www.moor.example"],
  ["maps.moor.ac.uk/peaks/", "https://maps.moor.ac.uk/peaks/"],
  ["”https://moor.example/a”", "https://moor.example/a"],
  ["(https://moor.example/a", "https://moor.example/a"],
  ["ranger@moor.example", "mailto:ranger@moor.example"],
  ["/docs/socket.io/", undefined],
  ["node.js/intro", undefined],
  ["logo@2x.png", undefined],
])("the broken link %s was meant as %s", async (href, meant) => {
  const findings = await findingsWith({ more: links(href) });
  expect(/write "(.*)"/.exec(findings.find(({ rule }) => rule === "broken-link").fix)?.[1]).toBe(meant);
});
