import { request } from "node:http";
import { expect, test } from "vitest";
import { createAuth } from "../../../scripts/wiki/site/server/auth.ts";
import { linkTo, makeRepository, snapshot, writeFiles } from "../../support/project.ts";
import { page, wikiFiles } from "../support.ts";
import { annotationFile, commentLine, hrefsOf, serve, serveWiki } from "./support.ts";

const PAGES = { "notes/a.md": page("A", "Some words.") };
const HOSTILE = `</script><img src=x onerror=alert(1)>"'`;

test("a write from another origin is 403, before any other check, and changes nothing", async () => {
  const site = await serveWiki(PAGES, { writeFeatures: ["comments"], allowedHosts: ["wiki.example.com"] });
  const before = snapshot(site.root);
  const strangers = [
    "https://other.example",
    "null",
    "http://127.0.0.1:1",
    site.url.replace("http", "https"),
    "https://wiki.example.com:444",
  ];
  for (const headers of [...strangers.map((origin) => ({ origin })), { "sec-fetch-site": "cross-site" }]) {
    expect((await site.api("POST", "comments/notes/a", { body: "x" }, headers)).status).toBe(403);
    expect((await site.api("DELETE", "comments/notes/a/1", {}, headers)).status).toBe(403);
    expect((await site.form("/rules", { title: "Not even turned on" }, headers)).status).toBe(403);
  }
  expect(snapshot(site.root)).toEqual(before);
  for (const headers of [{}, { origin: site.url }, { origin: "https://wiki.example.com" }]) {
    const answer = await site.api("POST", "comments/notes/a", { body: "x" }, headers);
    expect([answer.status, Object.keys(answer.headers).filter((name) => name.startsWith("access-control"))]).toEqual([
      201,
      [],
    ]);
  }
});

test("a Host that is not the site's is 403", async () => {
  const site = await serveWiki(PAGES, { allowedHosts: ["Wiki.example.com"] });
  const statusFor = async (host) => (await site.get("/notes/a", { host })).status;
  for (const host of ["localhost:9", "[::1]:9", "127.0.0.1", "wiki.example.com"])
    expect(await statusFor(host)).toBe(200);
  for (const host of ["other.example", "127.0.0.1.other.example", "other.example@localhost", "x.wiki.example.com"])
    expect(await statusFor(host)).toBe(403);
});

test("users' text stays text everywhere, under a policy that allows no inline script", async () => {
  const body = `${HOSTILE} TODO\n\n## ${HOSTILE}\n\n[[a|${HOSTILE}]] [x](javascript:alert(1)) [y](ftp://h/f) [m](mailto:a@example.com)`;
  const quoted = JSON.stringify(HOSTILE);
  const site = await serveWiki(
    { ...PAGES, "notes/b.md": page(quoted, body, { type: quoted, status: quoted, owner: quoted, slug: "b" }) },
    { title: HOSTILE },
  );
  await site.api("POST", "comments/notes/b", { body: `${HOSTILE} ![](https://example.com/spy.png)`, author: HOSTILE });
  await site.api("POST", "annotations/notes/b", { body: HOSTILE, selector: { exact: HOSTILE, prefix: HOSTILE } });
  const asked = (
    await site.form("/open-questions", { title: HOSTILE, body: HOSTILE, owner: HOSTILE, related: HOSTILE })
  ).headers.location;
  for (const path of [
    "/notes/b",
    "/notes/a",
    "/notes",
    "/log",
    "/comments",
    "/sections",
    "/graph",
    "/open-questions",
    asked,
    `/search?q=${encodeURIComponent(HOSTILE)}`,
  ]) {
    const { $, headers, status } = await site.get(path);
    expect([path, status, $("img, [onerror], script:not([src]), [style]").length]).toEqual([path, 200, 0]);
    expect($("body").text()).toContain(HOSTILE);
    expect(headers["content-security-policy"]).toContain("script-src 'self';");
  }
  expect(hrefsOf((await site.get("/notes/b")).$, "article a")).toEqual(["/notes/a", "mailto:a@example.com"]);
});

test("raw files and assets are sandboxed and never sniffed", async () => {
  const site = await serveWiki({ ...PAGES, "clip.html": "<script>1</script>", "logo.svg": "<svg/>", "tool.js": "1" });
  for (const path of ["/clip.html", "/raw/clip.html", "/logo.svg", "/raw/notes/a.md"]) {
    expect((await site.get(path)).headers).toMatchObject({
      "x-content-type-options": "nosniff",
      "content-security-policy": "sandbox",
    });
  }
  expect((await site.get("/tool.js")).headers["content-type"]).toMatch(/^text\/plain/);
});

test.each([".memex", "."])(
  "the stores are never pages, assets, hits or nodes (contentRoot %s)",
  async (contentRoot) => {
    const stores = {
      ".comments/notes__a.jsonl": commentLine("1", "walrus", { visibility: "private" }),
      ".annotations/notes/a/2.md": annotationFile("2", "walrus", { visibility: "private" }),
      ".state/sessions/s.md": "walrus",
      ".autopilot/runs/r/SUMMARY.md": "walrus",
      "notes/leak.md": linkTo("../.annotations/notes/a/2.md"),
    };
    const site = await serve(makeRepository(wikiFiles({ ...PAGES, ...stores }, { docsite: { contentRoot } })));
    const top = contentRoot === "." ? "/.memex" : "";
    for (const file of Object.keys(stores)) {
      for (const path of [`${top}/${file}`, `/raw${top}/${file}`, `${top}/${file.replace(/\.md$/, "")}`]) {
        expect([path, (await site.get(path)).status]).toEqual([path, 404]);
      }
    }
    expect((await site.get("/api/search?q=walrus")).json.results).toEqual([]);
    expect((await site.get("/api/graph")).json.nodes).toHaveLength(3);
    expect((await site.get(`${top}/notes/a`)).text).not.toContain("walrus");
  },
);

test("nothing outside the content root is served, by path or by link", async () => {
  const site = await serveWiki({
    ...PAGES,
    "../secret.md": "walrus",
    "out.md": linkTo("../secret.md"),
    up: linkTo(".."),
    "in.md": linkTo("notes/a.md"),
    "later.txt": "plain",
  });
  writeFiles(site.root, { ".memex/later.txt": null });
  writeFiles(site.root, { ".memex/later.txt": linkTo("../secret.md") });
  for (const path of [
    "/later.txt",
    "/../secret",
    "/raw/../secret.md",
    "/raw/%2e%2e%2fsecret.md",
    "/raw/..%5csecret.md",
    "/out",
    "/raw/out.md",
    "/up/secret",
    "/raw/up/secret.md",
    "/a%00",
  ]) {
    expect([path, (await site.get(path)).status]).toEqual([path, 404]);
  }
  expect((await site.get("/in")).status).toBe(200);
});

test("a wider contentRoot serves nothing that git ignores, nor .git or .env", async () => {
  const files = {
    ".gitignore": "local/\n",
    "local/keys.md": "x",
    ".env.example": "x",
    "app/.env": "x",
    "app/main.ts": "x",
    "via.txt": linkTo("app/.env"),
  };
  const site = await serve(makeRepository({ ...wikiFiles(PAGES, { docsite: { contentRoot: "." } }), ...files }));
  for (const path of [
    "/local/keys",
    "/raw/local/keys.md",
    "/.env.example",
    "/raw/app/.env",
    "/.git/config",
    "/raw/.git/HEAD",
    "/via.txt",
  ]) {
    expect([path, (await site.get(path)).status]).toEqual([path, 404]);
  }
  expect((await site.get("/raw/app/main.ts")).status).toBe(200);
});

test("an oversized body is refused before the rest of it is sent", async () => {
  const site = await serveWiki(PAGES);
  for (const headers of [{ "content-length": 10 ** 9 }, { "transfer-encoding": "chunked" }]) {
    const unfinished = request(`${site.url}/api/comments/notes/a`, { method: "POST", headers }).on("error", () => {});
    unfinished.write(Buffer.alloc(headers["content-length"] ? 10 : 1.5 * 2 ** 20, "x"));
    expect((await new Promise((resolve) => unfinished.on("response", resolve))).statusCode).toBe(413);
    unfinished.destroy();
  }
  expect(
    (await fetch(`${site.url}/rules`, { method: "POST", body: `title=x&body=${"x".repeat(20 * 2 ** 20)}` })).status,
  ).toBe(413);
  expect(site.log()).toEqual([]);
});

test("token: by header, form field or cookie, and under the server's name for its holder", async () => {
  const site = await serveWiki(PAGES, { auth: "token" }, { MEMEX_DOCSITE_TOKEN: "open sesame;" });
  const comment = async (headers) =>
    (await site.api("POST", "comments/notes/a", { body: "x", author: "forged" }, headers)).status;
  expect([
    await comment({}),
    await comment({ authorization: "Bearer open" }),
    await comment({ cookie: "memex_token=" }),
  ]).toEqual([401, 401, 401]);
  expect([(await site.get("/notes/a")).status, (await site.form("/rules", { title: "No" })).status]).toEqual([
    200, 401,
  ]);
  expect((await site.form("/sign-in", { _memex_token: "wrong" })).status).toBe(401);
  const [cookie] = (await site.form("/sign-in", { _memex_token: "open sesame;" })).headers["set-cookie"];
  expect(cookie).toContain("HttpOnly");
  expect([
    await comment({ authorization: "Bearer open sesame;" }),
    await comment({ cookie: `a=b; ${cookie.split(";")[0]}` }),
  ]).toEqual([201, 201]);
  await site.form("/rules", { title: "Yes", _memex_token: "open sesame;" });
  expect(site.log()).toEqual([
    "comment | notes/a (by writer)",
    "comment | notes/a (by writer)",
    "rule | Yes (by writer)",
  ]);
});

test("proxy: the header names the writer, who alone changes a note and sees a private one", async () => {
  const site = await serveWiki(PAGES, { auth: "proxy" });
  const as = (name) => (name ? { "x-forwarded-user": name } : {});
  expect((await site.api("POST", "comments/notes/a", { body: "x" })).status).toBe(401);
  const ids = [];
  for (const visibility of ["public", "group", "private"])
    ids.push(
      (await site.api("POST", "comments/notes/a", { body: `for ${visibility}`, visibility }, as("ada"))).json.id,
    );
  for (const [name, count] of [
    ["", 1],
    ["bob", 2],
    ["ada", 3],
  ]) {
    expect((await site.get("/api/comments/notes/a", as(name))).json).toHaveLength(count);
    for (const path of ["/notes/a", "/comments"])
      expect((await site.get(path, as(name))).$(".note")).toHaveLength(count);
  }
  const byBob = async (method, id) =>
    (await site.api(method, `comments/notes/a/${id}`, { body: "mine", author: "ada" }, as("bob"))).status;
  expect([await byBob("PATCH", ids[0]), await byBob("DELETE", ids[1]), await byBob("PATCH", ids[2])]).toEqual([
    403, 403, 404,
  ]);
});

test("an unsafe start is refused", () => {
  expect(() => createAuth({ auth: "none", host: "wiki.example.com", writeFeatures: ["rules"] }, {})).toThrow(
    /could write/,
  );
  expect(() => createAuth({ auth: "none", host: "wiki.example.com", writeFeatures: [] }, {})).not.toThrow();
  expect(() =>
    createAuth({ auth: "token", host: "127.0.0.1", writeFeatures: [] }, { MEMEX_DOCSITE_TOKEN: " " }),
  ).toThrow(/is not set/);
});
