import { load } from "cheerio";
import fc from "fast-check";
import { expect, test } from "vitest";
import { schemaFaults } from "../../../scripts/core/schemas.ts";
import { searchWiki } from "../../../scripts/wiki/search/search.ts";
import { loadSite } from "../../../scripts/wiki/site/content/site.ts";
import { renderMarkdown } from "../../../scripts/wiki/site/markdown/render.ts";
import { siteSettings } from "../../../scripts/wiki/site/settings.ts";
import { openWiki } from "../../../scripts/wiki/wiki.ts";
import { makeRepository, writeFiles } from "../../support/project.ts";
import { daysAgo, makeWiki, page, wikiFiles } from "../support.ts";
import { hrefsOf, serve, serveWiki, textsOf } from "./support.ts";

const PAGES = {
  "index.md": "# Index\n\n- [Refunds](topics/refunds/README.md)\n",
  "topics/refunds/README.md": page("Refunds", "A chargeback is retried. See [[billing-run|the run]] and [[refunds]].", {
    updated: daysAgo(3),
  }),
  "notes/run.md": page("The run", "Back to [refunds](../topics/refunds/), [twice](../topics/refunds/README.md#why).", {
    slug: "billing-run",
    type: "note",
  }),
  "notes/alone.md": page("Alone", "", { type: "field-report", updated: daysAgo(9) }),
  "raw/assets/chart.png": "PNG",
  "raw/source.md": "Words with no heading.",
};

test("an address gives a page, a folder's page, a listing, an asset or 404", async () => {
  const site = await serveWiki({
    ...PAGES,
    "both.md": "# File",
    "both/README.md": "# Folder",
    "x/index.md": "# X index",
    "x/README.md": "# X readme",
    "notes/設計 1.md": "# 設計",
  });
  const titleAt = async (path) => (await site.get(path)).$("main h1").text();
  const expected = {
    "/": "Index",
    "/log": "Log",
    "/topics/refunds": "Refunds",
    "/topics/refunds/": "Refunds",
    "/topics/refunds/README": "Refunds",
    "/both": "File",
    "/x": "X index",
    "/notes": "notes",
    "/raw/source": "source",
    [encodeURI("/notes/設計 1")]: "設計",
  };
  for (const [path, title] of Object.entries(expected)) expect([path, await titleAt(path)]).toEqual([path, title]);
  expect((await site.get("/raw/notes/run.md")).text).toBe(PAGES["notes/run.md"]);
  const source = await site.get("/raw/source.md");
  expect([source.text, source.headers["content-security-policy"]]).toEqual([PAGES["raw/source.md"], "sandbox"]);
  for (const path of ["/raw/assets/chart.png", "/raw/raw/assets/chart.png"])
    expect((await site.get(path)).headers["content-type"]).toBe("image/png");
  expect((await site.get("/api/health")).json).toEqual({ status: "ok" });
  expect([(await site.get("/nothing")).status, (await site.get("/%E0%A4%A")).status]).toEqual([404, 400]);
});

test("a page named like one of our routes can still be reached", async () => {
  const site = await serveWiki({
    "index.md": "[[search]] [[inbox]]",
    "search.md": "# How search works",
    "inbox.md": "# My inbox",
  });
  const links = hrefsOf((await site.get("/")).$, "article a");
  expect(await Promise.all(links.map(async (href) => (await site.get(href)).$("main h1").text()))).toEqual([
    "How search works",
    "My inbox",
  ]);
});

test("a page has GFM, heading ids, contents, badges, backlinks and marked dead links", async () => {
  const body = [
    "## Why\n\n| a | b |\n|:-:|---|\n| [[billing-run\\|run]] | ~~old~~ |\n\n- [x] done\n- [ ] not <b>",
    "### Why\n\nA claim[^1] at https://example.com/x, not setup.py. `[[code]]` [[gone]] [[Refunds#Why not]] ![[chart.png]]",
    "> [!WARNING]\n> Hot.\n\n<!-- a marker -->\n\n```js\nconst a = '<i>';\n```\n\n[^1]: The source.",
  ].join("\n\n");
  const config = { frontmatter: { enumDisplayNames: { type: { topic: "Subject" } } } };
  const site = await serve(makeWiki({ ...PAGES, "notes/all.md": page("All", body) }, config));
  const { $ } = await site.get("/notes/all");
  expect(textsOf($, "h1")).toEqual(["All"]);
  expect(textsOf($, ".title .badge")).toEqual(["Subject", "active"]);
  expect(hrefsOf($, ".contents a")).toEqual(["#why", "#why-1"]);
  expect(hrefsOf($, "article a.internal, article a.external")).toEqual([
    "/notes/run",
    "https://example.com/x",
    "/topics/refunds/README#why-not",
  ]);
  expect(
    [".dead-link", "td s", "td.align-center", ".callout-title", ".code-string"].map((part) => $(part).text()),
  ).toEqual(["gone", "old", "run", "warning", "'<i>'"]);
  expect([$("article input:checked").length, $("article input").length, $("article img").attr("src")]).toEqual([
    1,
    2,
    "/raw/raw/assets/chart.png",
  ]);
  expect($(".footnotes").text()).toContain("The source.");
  expect($("article").text()).not.toContain("a marker");
  expect(textsOf((await site.get("/topics/refunds")).$, ".backlinks a")).toEqual(["Index", "All", "The run"]);
});

test("the graph has one edge for each linked pair, by address", async () => {
  const { json } = await (await serveWiki(PAGES)).get("/api/graph");
  expect(json.edges.map(({ source, target }) => `${source} ${target}`)).toEqual([
    "index topics/refunds/README",
    "notes/run topics/refunds/README",
    "topics/refunds/README notes/run",
  ]);
  expect(json.summary).toEqual({
    node_count: 6,
    edge_count: 3,
    orphans: ["notes/alone"],
    hubs: [],
    dead_ends: ["notes/alone"],
  });
  expect(json.nodes).toContainEqual({
    slug: "notes/run",
    title: "The run",
    type: "note",
    is_hidden: false,
    updated: daysAgo(0),
  });
});

test("sections come from the profile, then from types", async () => {
  const sections = ["Topics", { name: "Working notes", slug: "jottings", types: ["note"] }, "Recent Activity"];
  const site = await serve(makeWiki(PAGES, { index: { sections } }));
  expect(textsOf((await site.get("/sections")).$, ".cards a")).toEqual([
    "Topics1",
    "Working notes1",
    "Recent Activity3",
    "Field Reports1",
    "Uncategorised1",
  ]);
  expect(textsOf((await site.get("/sections/jottings/")).$, "main .rows a")).toEqual(["The run"]);
  expect(textsOf((await site.get("/sections/recent-activity")).$, "main .rows a")).toEqual([
    "The run",
    "Refunds",
    "Alone",
  ]);
  expect((await site.get("/sections/none")).status).toBe(404);
});

test("search answers as wiki query does, and edits show at once", async () => {
  const site = await serveWiki(PAGES);
  const found = async (words) => (await site.get(`/api/search?q=${words}`)).json;
  expect(await found("chargebacks+run")).toMatchObject(
    await searchWiki(openWiki(site.root), "chargebacks run", { limit: 20 }),
  );
  expect(schemaFaults("wiki-query", await found("run"))).toEqual([]);
  expect(textsOf((await site.get("/search?q=run&n=1")).$, ".results strong")).toEqual(["The run"]);
  expect((await site.get("/search?q=run&n=x")).status).toBe(400);

  writeFiles(site.root, { ".memex/notes/alone.md": page("Alone", "A zebra. [[billing-run]] [[new]]") });
  expect((await site.get("/notes/alone")).$(".dead-link").text()).toBe("new");
  expect(textsOf((await site.get("/notes/run")).$, ".backlinks a")).toContain("Alone");
  writeFiles(site.root, { ".memex/deep/er/new.md": page("New", "Another zebra."), ".memex/topics/refunds": null });
  expect((await site.get("/deep/er/new")).$(".backlinks a").text()).toBe("Alone");
  expect((await site.get("/topics/refunds")).status).toBe(404);
  expect((await found("zebra+chargeback")).results.map(({ slug }) => slug).sort()).toEqual(["alone", "new"]);
});

test("a change to another page is noticed", async () => {
  const site = await serveWiki(PAGES);
  writeFiles(site.root, { ".memex/notes/alone.md": page("Renamed", "[[billing-run]]") });
  await expect
    .poll(async () => textsOf((await site.get("/notes/run")).$, ".backlinks a"), { timeout: 20_000 })
    .toContain("Renamed");
});

test("the lists show open items oldest first, resolved ones, TODOs, actions, rules and drafts", async () => {
  const site = await serveWiki({
    ".open-questions/README.md": page("Guide"),
    ".open-questions/a.md": page("Newer", "", { status: "open" }),
    ".open-questions/b.md": page("Older", "", { status: "open", created: daysAgo(5) }),
    ".open-questions/.resolved/c.md": page("Settled", "", { "resolved-on": "2026-02-03", "resolved-by": "ada" }),
    ".project-owner-actions/pay.md": page("Pay", "", { status: "pending", target_close_date: daysAgo(1) }),
    ".rules/tabs.md": page("Tabs"),
    ".inbox/2026-01-01T00-00-00Z/oq-resolution-a.md": "# Draft for a\n\nUse <b>retries</b>.",
    "notes/a.md": page("Unfinished", "TODO: the rates.\n\n`TODO` in code."),
  });
  const { $ } = await site.get("/open-questions");
  expect(textsOf($, "main .rows a")).toEqual(["Older", "Newer", "Settled", "Unfinished"]);
  expect($("main").text()).toMatch(/by ada2026-02-03/);
  expect((await site.get("/owner-actions")).$("main .rows li").text()).toMatch(/^Payoverdue/);
  expect(textsOf((await site.get("/rules")).$, "main .rows a")).toEqual(["Tabs"]);
  const [draft] = hrefsOf((await site.get("/inbox")).$, "main .rows a");
  expect((await site.get(draft)).$("article").text()).toContain("Use <b>retries</b>.");
});

test("a large folder is cut in the sidebar, and whole across its listing's parts", async () => {
  const site = await serveWiki(
    Object.fromEntries(Array.from({ length: 320 }, (_, at) => [`notes/n${at}.md`, `# Note ${at}`])),
  );
  const { $ } = await site.get("/notes/n200");
  expect([$(".tree ul ul li").length, $(".tree [aria-current]").text(), $(".tree .more").text()]).toEqual([
    41,
    "Note 200",
    "280 more…",
  ]);
  const parts = await Promise.all(hrefsOf((await site.get("/notes")).$, ".pager a").map((href) => site.get(href)));
  expect(new Set(parts.flatMap((part) => textsOf(part.$, "main .rows a"))).size).toBe(320);
});

test("private, ignored and hidden pages stay out of navigation", async () => {
  const pages = {
    ...PAGES,
    "notes/secret.md": page("Secret", "[[billing-run]] chargeback", { private: true }),
    "notes/drafts/x.md": page("Ignored"),
    ".audits/y.md": page("Hidden"),
  };
  const site = await serveWiki(pages, { ignorePatterns: ["drafts/**"], showHidden: false });
  for (const path of ["/notes", "/notes/run", "/api/graph", "/search?q=chargeback", "/sections/topics"]) {
    expect((await site.get(path)).text).not.toMatch(/Secret|Ignored|Hidden/);
  }
  const statuses = await Promise.all(
    ["/notes/secret", "/notes/drafts/x", "/.audits/y"].map(async (path) => (await site.get(path)).status),
  );
  expect(statuses).toEqual([200, 404, 404]);
});

test("with a wider contentRoot, addresses start there and notes stay in the wiki", async () => {
  const files = wikiFiles(PAGES, { docsite: { contentRoot: ".", writeFeatures: ["comments", "open-questions"] } });
  const site = await serve(
    makeRepository({ ...files, "docs/guide.md": "# Guide\n\nOn giraffes: [[billing-run]], [[notes/alone]]" }),
  );
  expect(hrefsOf((await site.get("/docs/guide")).$, "article a")).toEqual(["/.memex/notes/run", "/.memex/notes/alone"]);
  expect((await site.get("/.memex/notes/alone")).$(".backlinks a").text()).toBe("Guide");
  expect((await site.get("/api/search?q=giraffe")).json.results.map(({ path }) => path)).toEqual(["docs/guide.md"]);
  expect([(await site.get("/")).$("main h1").text(), (await site.get("/log")).$("main h1").text()]).toEqual([
    "Index",
    "Log",
  ]);
  expect((await site.form("/open-questions", { title: "Why" })).headers.location).toBe("/.memex/.open-questions/why");
  await site.api("POST", "comments/docs/guide", { body: "Hello" });
  expect(site.log()).toEqual(["open-question | Why (by anonymous)", "comment | docs/guide (by anonymous)"]);
});

test("a wrong setting is refused by name", () => {
  const settings = (docsite) => () => siteSettings(openWiki(makeWiki({}, { docsite })));
  expect(settings({ auth: "tokn" })).toThrow(/docsite\/auth .*none, token, proxy/);
  expect(settings({ contentRoot: "../up" })).toThrow(/outside the project/);
});

test("no Markdown yields an element, attribute or scheme that can run", async () => {
  const wiki = openWiki(makeWiki(PAGES));
  const context = {
    site: await loadSite(wiki, siteSettings(wiki)),
    root: "/",
    isExport: false,
    from: "index.md",
    isPage: true,
  };
  const pieces = [
    "[",
    "]",
    "(",
    ")",
    "[[",
    "]]",
    "|",
    "!",
    "#",
    "\n",
    "\n\n",
    "> [!x] ",
    "- [ ] ",
    "```",
    "html\n",
    '"',
    " ",
    "\t",
    "<script>",
    "<img src=x onerror=1>",
    "javascript:1",
    "JaVa&#115;cript:1",
    "data:text/html,1",
    "<!--",
    "-->",
    "refunds",
    "[^1]",
    ": ",
    "[a](",
    " onclick=",
    "//",
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 14 }), (parts) => {
      const $ = load(renderMarkdown(context, parts.join("")).body.markup);
      for (const { tagName, attribs } of $("*").toArray()) {
        expect(tagName).not.toBe("script");
        expect(Object.keys(attribs).filter((name) => name.startsWith("on"))).toEqual([]);
        expect(attribs.href ?? attribs.src ?? "").toMatch(/^(?:$|[#/]|https?:|mailto:)/);
      }
    }),
    { seed: 9, numRuns: 1500 },
  );
});
