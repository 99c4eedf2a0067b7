import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { linkTo, makeProject } from "../support/project.ts";
import { answer, byPath, crawlSite, links, pathOf, redirect, serve, urlset } from "./support.ts";

const HTML = { "content-type": "text/html" };

test("gives one row for each final URL, asks for each once, and stays on the site", async () => {
  const other = await serve({});
  const { origin, requests } = await serve({
    "/robots.txt": "User-agent: *\nDisallow: /private",
    "/": links(
      "/a",
      "/old",
      "/a?utm_source=x#b",
      "/",
      "/gone",
      "/file.pdf",
      "/private",
      "/sneak",
      "/away",
      other.origin,
    ),
    "/a": `${links("/refresh")}<a href="/hidden" rel="nofollow">x</a>`,
    "/old": redirect("/a"),
    "/refresh": '<meta http-equiv="refresh" content="0; /dir/">',
    "/dir/": answer(200, { ...HTML, "content-encoding": "gzip" }, gzipSync(links("leaf", "/old"))),
    "/dir/leaf": "<title>Leaf</title>",
    "/hidden": "hidden",
    "/file.pdf": (response) => response.writeHead(200, { "content-type": "application/pdf" }).write("never ends"),
    "/sneak": redirect("/private/2"),
    "/away": redirect(`${other.origin}/x`),
  });
  const { pages, skipped, truncated } = await crawlSite(origin);
  expect(pages.map((row) => [pathOf(row.url), row.status, row.in_degree, row.depth])).toEqual([
    ["/", 200, 0, 0],
    ["/a", 200, 2, 1],
    ["/gone", 404, 0, null],
    ["/file.pdf", 200, 0, null],
    ["/sneak", 301, 0, null],
    ["/away", 301, 0, null],
    ["/dir/", 200, 1, 2],
    ["/hidden", 200, 0, null],
    ["/dir/leaf", 200, 1, 3],
  ]);
  expect(byPath(pages)["/a"].redirected_from).toEqual([`${origin}/old`]);
  expect(byPath(pages)["/gone"].linked_from).toEqual([`${origin}/`]);
  expect(skipped.map(({ url, reason }) => `${pathOf(url)} ${reason}`).sort()).toEqual([
    "/private robots",
    "/private/2 robots",
    "/x off-site",
  ]);
  expect([truncated, other.requests, new Set(requests).size]).toEqual([false, [], requests.length]);
});

test("the scope is where the start URL ends", async () => {
  const site = await serve({ "/": links("/a"), "/a": "a" });
  const { pages } = await crawlSite((await serve({ "/": redirect(site.origin) })).origin);
  expect(pages.map(({ url }) => url)).toEqual([`${site.origin}/`, `${site.origin}/a`]);
});

test("slow, dropped, looping and busy URLs each cost only themselves", async () => {
  const { origin, requests } = await serve({
    "/": links("/silent", "/drip", "/drop", "/once", "/loop", "/chain/0", "/busy", "/huge", "/fine"),
    "/silent": () => {},
    "/drip": (response) => response.writeHead(200, HTML).write("<p>"),
    "/drop": (response) =>
      response.writeHead(200, { ...HTML, "content-length": 99 }).write("<p>", () => response.destroy()),
    "/once": (response) =>
      requests.filter((url) => url === "/once").length === 1 ? response.destroy() : answer(200, HTML, "ok")(response),
    "/loop": redirect("/loop2"),
    "/loop2": redirect("/loop"),
    "/busy": answer(429, { "retry-after": "0" }),
    "/huge": answer(
      200,
      { ...HTML, "content-encoding": "gzip" },
      gzipSync(`<title>Huge</title><!--${" ".repeat(16 * 2 ** 20)}`),
    ),
    "/fine": "fine",
    "/robots.txt": answer(403),
    "*": (response, { url }) => redirect(`/chain/${Number(url.split("/")[2]) + 1}`)(response),
  });
  const { pages } = await crawlSite(origin, { timeout: 3 });
  expect(Object.fromEntries(pages.map((row) => [pathOf(row.url), row.error ?? row.status]))).toEqual({
    "/": 200,
    "/silent": "timed out after 3 s",
    "/drip": "timed out after 3 s",
    "/drop": "the connection was reset",
    "/once": 200,
    "/loop": "redirect loop",
    "/chain/0": "more than 10 redirects",
    "/busy": 429,
    "/huge": "is over 15 MB, and was read only that far",
    "/fine": 200,
  });
  expect(["/busy", "/drop"].map((path) => requests.filter((url) => url === path).length)).toEqual([4, 2]);
});

test("a 429 pauses the whole host, and Crawl-delay spaces the requests", async () => {
  const times = [];
  const { origin } = await serve({
    "/robots.txt": "User-agent: *\nCrawl-delay: 0.3",
    "/": links("/a", "/b", "/c"),
    "*": (response) =>
      (times.push(Date.now()) === 1 ? answer(429, { "retry-after": "1" }) : answer(200, HTML, "ok"))(response),
  });
  expect((await crawlSite(origin)).pages.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  // Only lower bounds, which a slow machine cannot break.
  expect(times[3] - times[0]).toBeGreaterThanOrEqual(1250);
});

test("no more requests are open than --concurrency allows", async () => {
  const held = [];
  let most = 0;
  const { origin } = await serve({
    "/robots.txt": "",
    "/": links(..."abcdef"),
    "*": (response) => {
      most = Math.max(most, held.push(response));
      if (held.length === 3) setTimeout(() => held.splice(0).map(answer(200, HTML, "ok")), 50);
    },
  });
  expect([(await crawlSite(origin, { concurrency: 3 })).pages.length, most]).toEqual([7, 3]);
});

test("an endless calendar does not crowd out the real pages", async () => {
  const chain = [..."abcdefgh"];
  const { origin } = await serve({
    "/robots.txt": "",
    "/": links("/calendar?day=1", "/a"),
    ...Object.fromEntries(chain.map((name, at) => [`/${name}`, links(`/${chain[at + 1] ?? ""}`)])),
    "*": (response, { url }) => answer(200, HTML, links(...[1, 2, 3, 4, 5].map((step) => `${url}${step}`)))(response),
  });
  const { pages, truncated, skipped } = await crawlSite(origin, { maxPages: 40 });
  expect([pages.length, truncated, byPath(pages)["/h"].depth, skipped[0].reason]).toEqual([40, true, 8, "max-pages"]);
});

test("a host that keeps refusing is given up", async () => {
  const { origin } = await serve({
    "/robots.txt": "",
    "/": links(...Array(99).keys()),
    "*": answer(503, { "retry-after": "0" }),
  });
  const { pages, skipped, truncated } = await crawlSite(origin);
  expect([pages.length < 30, truncated, skipped[0].reason]).toEqual([true, true, "host-failing"]);
});

test("an unreadable robots.txt forbids all, unless it is ignored", async () => {
  const { origin, requests } = await serve({ "/robots.txt": answer(500), "/": "home" });
  await expect(crawlSite(origin)).rejects.toThrow("--ignore-robots");
  expect(requests).toEqual(["/robots.txt"]);
  expect((await crawlSite(origin, { ignoreRobots: true })).pages).toHaveLength(1);
});

test("a sitemap that lists only another site is not followed there without --home", async () => {
  const live = await serve({ "/": "home" });
  const { origin } = await serve({ "/map": urlset([`${live.origin}/`]) });
  await expect(crawlSite(`${origin}/map`)).rejects.toThrow(`--home ${live.origin}/`);
  expect(live.requests).toEqual([]);
  expect((await crawlSite(`${origin}/map`, { home: live.origin })).pages).toHaveLength(1);
});

test("a build folder answers as a static host does, and nothing outside it is read", async () => {
  const outside = makeProject({ "secret.html": "secret" });
  const root = makeProject({
    "index.html": links(
      "a",
      "/b",
      "b/index.html?x=1",
      "caf%C3%A9%20%231.html",
      "logo.png",
      "none",
      "out.html",
      "..%2Fsecret.html",
    ),
    "a.html": "a",
    "b/index.html": links("../index.html"),
    "café #1.html": "c",
    "lone.html": "",
    "logo.png": "png",
    "out.html": linkTo(`${outside}/secret.html`),
  });
  const { pages } = await crawlSite(root);
  expect(pages.map((row) => [pathOf(row.url), row.file, row.status, row.in_degree])).toEqual([
    ["/", "index.html", 200, 1],
    ["/a.html", "a.html", 200, 1],
    ["/b/", "b/index.html", 200, 1],
    ["/caf%C3%A9%20%231.html", "café #1.html", 200, 1],
    ["/lone.html", "lone.html", 200, 0],
    ["/logo.png", "logo.png", 200, 0],
    ["/none", null, 404, 0],
    ["/out.html", null, 404, 0],
    ["/..%2Fsecret.html", null, 404, 0],
  ]);
});
