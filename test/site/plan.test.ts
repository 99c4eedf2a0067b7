import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { makeProject, writeFiles } from "../support/project.ts";
import { brokenInvariants } from "./invariants.ts";
import { BASE, byPath, links, page, pathOf, planSite, serve, urlset } from "./support.ts";

const pairs = (plan) => plan.recommendations.map((link) => `${pathOf(link.source_url)} ${pathOf(link.target_url)}`);
const linkOf = (plan, pair) => plan.recommendations[pairs(plan).indexOf(pair)];
const groups = (plan) =>
  plan.clusters
    .map(({ id }) =>
      plan.pages
        .filter(({ cluster }) => cluster === id)
        .map(({ url }) => pathOf(url))
        .join(" "),
    )
    .sort();
const flatSite = (names, more = {}) => ({
  "index.html": page("Home", { nav: names.map((_, at) => `p${at}`) }),
  ...Object.fromEntries(names.map((name, at) => [`p${at}.html`, page(name)])),
  ...more,
});

const CAMP = {
  "index.html": page("Fell Kit", { nav: ["tents/", "copy", "tag/x/", "draft"] }),
  "tents/index.html": page("Family Camping Tents", {
    body: `<h2>Care</h2><p>Read on. Start with seam sealing in spring.</p>${links("pegs", "poles")}`,
  }),
  "tents/pegs.html": page("Choosing Pegs", {
    words: 20,
    body: '<p>See <a href="/">family camping tents</a> or <code>family camping tents</code> now.</p>',
  }),
  "tents/poles.html": page("Mending Poles", { body: "<p>Most family camping tents have three.</p>" }),
  "tents/seams.html": page("Seam Sealing", { body: "<p>All Family Camping Tents leak in time.</p>" }),
  "copy.html": page("Copy", { head: '<link rel="canonical" href="/tents/poles.html">' }),
  "tag/x/index.html": page("X"),
  "draft.html": page("Draft", { head: '<meta name="robots" content="noindex">' }),
  "press.html": page("Press", { nav: ["island"] }),
  "island.html": page("Island"),
};

test("measures the graph, and words links from the source's own sentences", async () => {
  const plan = await planSite(
    makeProject({ ...CAMP, "sitemap.xml": urlset([BASE, `${BASE}tents`, `${BASE}island.html`, `${BASE}tents/pegs`]) }),
  );
  expect(plan.pages.map((row) => [pathOf(row.url), row.role, row.in_degree, row.depth, row.depth_after])).toEqual([
    ["/", "standalone", 1, 0, 0],
    ["/copy.html", "excluded", 0, null, null],
    ["/draft.html", "excluded", 1, 1, 1],
    ["/island.html", "standalone", 1, null, 2],
    ["/press.html", "standalone", 0, null, 1],
    ["/tag/x/", "excluded", 1, 1, 1],
    ["/tents/", "hub", 1, 1, 1],
    ["/tents/pegs.html", "spoke", 1, 2, 2],
    ["/tents/poles.html", "spoke", 2, 1, 1],
    ["/tents/seams.html", "spoke", 0, null, 2],
  ]);
  expect([plan.orphans, plan.islands, plan.not_in_sitemap].map((urls) => urls.map(pathOf))).toEqual([
    ["/press.html", "/tents/seams.html"],
    ["/island.html"],
    ["/tents/poles.html"],
  ]);
  expect(plan.hub_lists).toEqual([{ source_url: BASE, targets: [`${BASE}press.html`] }]);
  expect(linkOf(plan, "/tents/ /tents/seams.html")).toMatchObject({
    suggested_anchor: "seam sealing",
    sentence: "Start with seam sealing in spring.",
    placement: "Care",
    priority: 1,
  });
  expect(
    ["pegs", "poles", "seams"]
      .map((name) => linkOf(plan, `/tents/${name}.html /tents/`))
      .map((link) => [link.anchor_source, link.anchor_type]),
  ).toEqual([
    ["draft", "descriptive"],
    ["sentence", "exact"],
    ["sentence", "partial"],
  ]);
});

test("the invariants hold on any graph", async () => {
  const paths = ["", "a/", "a/1", "a/2", "a/3", "a/4", "b/1", "b/2", "b/c/", "b/c/1", "x", "y", "tag/t"].map(
    (path) => BASE + path,
  );
  const node = fc.constantFrom(...paths);
  const property = fc.asyncProperty(
    fc.array(fc.tuple(node, node), { minLength: 1, maxLength: 40 }),
    fc.integer({ min: 1, max: 3 }),
    async (edges, cap) => {
      const root = makeProject({ "urls.txt": paths.join("\n"), "links.csv": edges.join("\n") });
      const plan = await planSite(join(root, "urls.txt"), {
        noCrawl: true,
        links: join(root, "links.csv"),
        maxPerPage: cap,
      });
      const existing = new Set(edges.filter(([source, target]) => source !== target).map((edge) => edge.join(" ")));
      expect(brokenInvariants(plan, existing, cap)).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a description that opens off its subject gives no anchor", async () => {
  const hub = (description) => page("Tents", { head: `<meta name="description" content="${description}">` });
  const anchorsWith = async (description) => {
    const plan = await planSite(
      makeProject({ "t/index.html": hub(description), "t/a.html": page("Pegs"), "t/b.html": page("Poles") }),
    );
    return plan.recommendations.filter(({ kind }) => kind === "spoke-to-hub").map((link) => link.suggested_anchor);
  };
  expect(await anchorsWith("Updated in early May: all new.")).toEqual(["Tents", "more on Tents"]);
  expect(await anchorsWith("Light tents for two. All new.")).toEqual(["Tents", "Light tents for two"]);
});

test("a flat folder splits by topic, within each language", async () => {
  const names = [
    "Tent pegs",
    "Pitching a tent",
    "Tent repair kits",
    "Stove fuel",
    "Cleaning a gas stove",
    "Stove safety",
    "Our story",
  ];
  const french = { "fr/index.html": page("Accueil"), "fr/tent.html": page("Tent pegs") };
  expect(groups(await planSite(makeProject(flatSite(names, french))))).toEqual([
    "/fr/ /fr/tent.html",
    "/p0.html /p1.html /p2.html",
    "/p3.html /p4.html /p5.html",
  ]);
});

test("a table of contents in a flat folder is its cluster's hub", async () => {
  const files = flatSite(["Weather"], {
    "p0.html": page("Weather", { body: '<ul><li><a href="rain">1. Rain</a><li><a href="snow">2. Snow</a></ul>' }),
    "rain.html": page("Rain", { nav: ["p0"] }),
    "snow.html": page("Snow", { nav: ["p0"] }),
  });
  expect((await planSite(makeProject(files))).clusters).toMatchObject([
    { hub: `${BASE}p0.html`, basis: "contents", spokes: 2, completeness: 1 },
  ]);
});

const UNRELATED = ["Otters", "Jazz", "Granite", "Sourdough", "Comets", "Chess"];

test("a flat site gets its tag pages as hubs, unless the user excludes them", async () => {
  const root = makeProject(flatSite(UNRELATED, { "tag/fun/index.html": page("Fun", { body: links("/p1", "/p5") }) }));
  expect(await planSite(root)).toMatchObject({ flat: true, clusters: [{ hub: `${BASE}tag/fun/`, spokes: 2 }] });
  const plan = await planSite(root, { exclude: ["/tag/*", "p0.html"] });
  expect([plan.clusters, byPath(plan.pages)["/p0.html"].role]).toEqual([[], "excluded"]);
});

test("an over-linked site gets findings in place of links", async () => {
  const body = `<p>See ${UNRELATED.map((name, at) => `<a href="p${at}">${at ? name : "click here"}</a>`).join(", ")} <a href="/">Fell</a></p>`;
  const plan = await planSite(
    makeProject(
      flatSite(
        UNRELATED,
        Object.fromEntries(UNRELATED.map((name, at) => [`p${at}.html`, page(name, { body, words: 30 })])),
      ),
    ),
  );
  expect([plan.over_linked, plan.recommendations]).toEqual([true, []]);
  expect(new Set(plan.findings.map(({ rule }) => rule))).toEqual(
    new Set(["over-linked", "anchor-repeated", "vague-anchor"]),
  );
});

test("backlinks weigh in authority, and make a deep page or an orphan urgent", async () => {
  const chain = Object.fromEntries(
    UNRELATED.map((name, at) => [`p${at}.html`, page(name, { nav: at < 4 ? [`p${at + 1}`] : [] })]),
  );
  const root = makeProject({
    ...chain,
    "index.html": page("Home", { nav: ["p0"] }),
    "in.csv": 'url;backlinks\nhttp://www.fell.example/p4.html;"1.200"\n/p5;3',
  });
  const plan = await planSite(root, { backlinks: join(root, "in.csv") });
  expect(byPath(plan.pages)["/p4.html"]).toMatchObject({ backlinks: 1200, authority: 10, depth: 5, depth_after: 1 });
  expect(byPath(plan.pages)["/p5.html"].authority).toBeCloseTo((4 * Math.log(4)) / Math.log(1201));
  expect([linkOf(plan, "/ /p4.html").priority, plan.findings[0].rule, plan.findings[0].severity]).toEqual([
    1,
    "orphan",
    "critical",
  ]);
});

test("a large folder splits by topic, also when a hand-off takes some of its pages", async () => {
  const urls = ["tent", "stove", "boot"].flatMap((topic) =>
    [..."bcdefghjklmnopqrv"].map((mark) => `${BASE}blog/${topic}-${topic[0]}${mark}x`),
  );
  const root = makeProject({
    "urls.txt": urls.join("\n"),
    "page_map.csv": `url,cluster_id\n${urls[0]},own\n${urls[1]},own`,
  });
  const plan = await planSite(join(root, "urls.txt"), { noCrawl: true, clusters: root });
  expect(plan.clusters.map(({ id, spokes }) => [id, spokes])).toEqual([
    ["boot", 16],
    ["stove", 16],
    ["tent", 14],
    ["own", 1],
  ]);
});

test("both kinds of hand-off come before folders", async () => {
  const root = makeProject(CAMP);
  const mapped = makeProject({
    "page_map.csv": `url,cluster_id,role\n${BASE}press.html,7,spoke\n${BASE}tents/pegs.html,7,spoke\n${BASE}tents/poles.html,,orphan`,
    "cluster_summary.csv": `cluster_id,parent_topic,hub_url\n7,News,${BASE}island.html`,
  });
  const plan = await planSite(root, { clusters: mapped });
  expect(groups(plan)).toEqual(["/island.html /press.html /tents/pegs.html", "/tents/ /tents/seams.html"]);
  expect(plan.clusters[0]).toMatchObject({ id: "7", label: "News", hub: `${BASE}island.html` });
  const keywords = makeProject({
    "keyword_page_map.csv":
      "keyword,recommended_url,page_similarity_score,cluster_label\nx,/press,0.9,Other\npress kit,/press,0.6,Media\nlogos,/press,0.5,Media\nisle,/island,0.8,Media\nno,/tents/pegs,0.39,Media",
    "cluster_summary.csv": "cluster_id,cluster_label\n3,Media",
  });
  const byKeyword = await planSite(root, { clusters: keywords });
  expect(byKeyword.clusters.find(({ id }) => id === "3")).toMatchObject({ hub: `${BASE}island.html`, spokes: 1 });
  expect(linkOf(byKeyword, "/island.html /press.html").suggested_anchor).toBe("press kit");
});

const [A, B, C] = ["a/", "a/b,1", "a/c"].map((path) => BASE + path);
const quoted = (rows, delimiter = ",") =>
  rows.map((row) => row.map((cell) => `"${cell}"`).join(delimiter)).join("\r\n");
const EDGES = [
  [BASE, A],
  [A, B],
];

test.each([
  ["no header", quoted(EDGES)],
  ["semicolons", quoted([["Target_URL", "SOURCE_URL"], ...EDGES.map((edge) => edge.toReversed())], ";")],
  [
    "Screaming Frog",
    `\ufeff${quoted([["All Inlinks"], ["Type", "Source", "Destination", "Follow", "Target"], ...EDGES.map((edge) => ["Hyperlink", ...edge, "TRUE", "_blank"]), ["Image", A, C, "true", ""], ["AHREF", A, C, "FALSCH", ""]])}`,
  ],
  [
    "Ahrefs Site Audit",
    quoted([
      ["Link type", "Is nofollow", "Source URL", "Target URL"],
      ...EDGES.map((edge) => ["Href link", "false", ...edge]),
      ["Canonical", "false", A, C],
      ["Href link", "true", A, C],
    ]),
  ],
  [
    "Ahrefs Site Explorer",
    Buffer.from(
      `\ufeff${quoted([["Referring page URL", "Target URL", "Type", "Nofollow"], ...EDGES.map((edge) => [...edge, "text", "false"]), [A, C, "text", "true"]], "\t")}`,
      "utf16le",
    ),
  ],
])("an export with %s gives the plain one's plan", async (_, saved) => {
  const root = makeProject({
    "urls.txt": [BASE, A, B, C].join("\n"),
    "plain.csv": quoted([["source_url", "target_url"], ...EDGES]),
    "saved.csv": saved,
  });
  const [plain, other] = await Promise.all(
    ["plain.csv", "saved.csv"].map((name) =>
      planSite(join(root, "urls.txt"), { noCrawl: true, links: join(root, name) }),
    ),
  );
  expect(plain.orphans).toEqual([C]);
  expect(other).toEqual(plain);
});

test("with no crawl nothing is requested, and with no links the graph is unknown", async () => {
  const { origin, requests } = await serve({});
  const root = makeProject({
    "urls.csv": `Address,Status\n${origin}/a/,200\n${origin}/a/b,200`,
    "de.csv": "Quelle;Ziel\n/a/;/a/b",
  });
  const plan = await planSite(join(root, "urls.csv"), { noCrawl: true });
  expect([requests, plan.orphans, pairs(plan)]).toEqual([[], [], ["/a/ /a/b", "/a/b /a/"]]);
  expect(plan.pages[0]).toMatchObject({
    in_degree: null,
    depth: null,
    depth_after: null,
    pagerank: null,
    pagerank_after: null,
  });
  await expect(planSite(join(root, "urls.csv"), { noCrawl: true, links: join(root, "de.csv") })).rejects.toThrow(
    '"Quelle" and "Ziel"',
  );
});

test("a crawl starts from home too, and its orphans are unconfirmed if it stops early", async () => {
  const site = await serve({ "/": page("Home", { nav: ["/a"] }), "/a": page("A", { nav: ["/b"] }), "/b": page("B") });
  site.routes["/map"] = urlset([`${site.origin}/b`]);
  expect(await planSite(`${site.origin}/map`)).toMatchObject({ orphans: [], orphans_confirmed: true });
  const cut = await planSite(`${site.origin}/map`, { maxPages: 2 });
  expect([cut.orphans_confirmed, cut.findings[0].message]).toEqual([false, expect.stringContaining("Unconfirmed")]);
});

test("a model's anchors are checked, and last while their sentence does", async () => {
  const item = (name, anchor, more) => ({
    source_url: `${BASE}tents/${name}.html`,
    target_url: `${BASE}tents/`,
    anchor,
    ...more,
  });
  const anchors = [
    item("poles", "camping tents", { sentence: "Most family camping tents have three." }),
    item("pegs", "click here"),
    item("pegs", "tents", { sentence: "An invented line on tents." }),
    item("pegs", "camping tents", { sentence: "See family camping tents or family camping tents now." }),
    item("pegs", "our tents", { new_sentence: "Something else." }),
    item("pegs", "family camping tents"),
    item("seams", "Family camping tents"),
    item("nowhere", "tents"),
  ];
  const [root, cwd] = [makeProject(CAMP), makeProject({ "answer.json": { anchors } })];
  const { merge } = await planSite(root, { cwd, merge: [join(cwd, "answer.json")] });
  expect(merge.rejected.map(({ reason }) => reason)).toEqual(
    ["does not say", "not in the source", "outside its links", "does not contain", "exact phrase", "not a link"].map(
      (part) => expect.stringContaining(part),
    ),
  );
  const byModel = async () =>
    (await planSite(root, { cwd })).recommendations
      .filter((link) => link.written_by_model)
      .map((link) => link.suggested_anchor);
  expect(await byModel()).toEqual(["family camping tents", "camping tents"]);
  writeFiles(root, { "tents/poles.html": page("Mending Poles") });
  expect(await byModel()).toEqual(["family camping tents"]);
});
