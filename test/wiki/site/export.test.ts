import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { load } from "cheerio";
import { expect, onTestFinished, test } from "vitest";
import { schemaFaults } from "../../../scripts/core/schemas.ts";
import { checkSite } from "../../../scripts/wiki/site/check.ts";
import { exportSite } from "../../../scripts/wiki/site/export/export.ts";
import { checkLines } from "../../../scripts/wiki/site/summaries.ts";
import { openWiki } from "../../../scripts/wiki/wiki.ts";
import { bearings, LAUNCHER } from "../../support/cli.ts";
import { linkTo, makeProject, readFile, snapshot, writeFiles } from "../../support/project.ts";
import { makeWiki, page } from "../support.ts";
import { annotationFile, commentLine } from "./support.ts";

const PAGES = {
  "notes/a.md": page(
    "A",
    `![](../raw/chart.png) [clip](../raw/clip.html) [[b]] [[hush|a page]] [all](../topics/) ghp_${"a".repeat(36)}`,
  ),
  "topics/b/README.md": page("B", "[[a#top]] [[graph]]"),
  "notes/hush.md": page("Walrus", "walrus [[a]] ![](../raw/walrus.png)", { private: true, slug: "hush" }),
  "graph.md": "# On graphs",
  "raw/chart.png": "PNG",
  "raw/clip.html": "<script>1</script>",
  "raw/walrus.png": "PNG",
  ".comments/notes__a.jsonl": commentLine("1", "for all") + commentLine("2", "walrus", { visibility: "group" }),
  ".comments/notes__hush.jsonl": commentLine("3", "walrus"),
  ".annotations/notes/a/4.md": annotationFile("4", "walrus", { visibility: "private" }),
  ".inbox/r/draft.md": "walrus",
};

test("an export's links all lead to its own files, and it holds nothing private", async () => {
  const root = makeWiki(PAGES);
  const out = join(root, "dist");
  expect(await exportSite(openWiki(root))).toEqual({ out: "dist", pages: 5, assets: 2, findings: [] });
  const files = snapshot(out);
  const expected = [
    "",
    "notes/a/",
    "notes/",
    "topics/b/",
    "topics/b/README/",
    "search/",
    "graph/",
    "sections/topics/",
    "open-questions/",
    "log/",
  ];
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining([".bearings-site", "raw/clip.html.txt", ...expected.map((folder) => `${folder}index.html`)]),
  );
  for (const [path, text] of Object.entries(files)) {
    expect(path + text).not.toMatch(/walru|ghp_aaaa/i);
    if (!path.endsWith(".html")) continue;
    const $ = load(text);
    expect($("form[method=post], .note-form")).toHaveLength(0);
    for (const { attribs } of $("[href], [src], [action]").toArray()) {
      const target = (attribs.href ?? attribs.src ?? attribs.action).replace(/#.*/, "");
      if (target)
        expect(
          Object.hasOwn(files, join(dirname(path), decodeURI(target))) && target[0] !== "/",
          `${path}: ${target}`,
        ).toBe(true);
    }
  }
  expect(files["notes/a/index.html"]).toContain("for all");
});

test("build deletes only what it wrote", async () => {
  const root = makeWiki({ "notes/a.md": page("A"), "notes/b.md": page("B") });
  const [out, elsewhere] = [join(root, ".memex/public"), makeProject({ "keep.txt": "mine" })];
  const build = (folder = out) => exportSite(openWiki(root), folder);
  for (const folder of [elsewhere, root, join(root, ".memex")])
    await expect(build(folder)).rejects.toThrow(/is not empty/);
  await build();
  writeFiles(out, { CNAME: "mine", "notes/a/mine.txt": "mine", away: linkTo(elsewhere) });
  appendFileSync(
    join(out, ".bearings-site"),
    `"../index.md"\n"away/keep.txt"\n${JSON.stringify(join(elsewhere, "keep.txt"))}\n`,
  );
  writeFiles(root, { ".memex/notes": null });
  expect((await build()).pages).toBe(2);
  expect(Object.keys(snapshot(out)).filter((path) => /^notes|CNAME/.test(path))).toEqual(["CNAME", "notes/a/mine.txt"]);
  expect([snapshot(elsewhere), existsSync(join(root, ".memex/index.md"))]).toEqual([{ "keep.txt": "mine" }, true]);

  writeFiles(root, { ".memex/about.md": "# About", ".memex/public/about/index.html": "mine" });
  await expect(build()).rejects.toThrow(/about\/index.html: is in the way/);
  expect(readFile(out, "about/index.html")).toBe("mine");
});

test("check names each dead link at its line and each page that cannot be shown, and writes nothing", async () => {
  const root = makeWiki({
    "notes/a.md": page(
      "A",
      "Fine: [code](../../memex.config.json) `[[x]]`\nthen [[gone]]\n\n| a |\n|---|\n| [y](no%20such.md) |",
    ).replaceAll("\n", "\r\n"),
    "notes/huge.md": "x".repeat(3 * 2 ** 20),
    ".comments/notes__a.jsonl": `${commentLine("1", "x")}=======\n`,
    "raw/source.md": "[elsewhere](other.md)",
  });
  const before = snapshot(root);
  expect(
    (await checkSite(openWiki(root))).findings.map(({ rule, severity, file, line, evidence }) => [
      rule,
      severity,
      file,
      line,
      evidence,
    ]),
  ).toEqual([
    ["dead-link", "high", ".memex/notes/a.md", 13, "[[gone]]"],
    ["dead-link", "high", ".memex/notes/a.md", 17, "no such.md"],
    ["render-error", "high", ".memex/notes/huge.md", null, ""],
    ["damaged-comment", "medium", ".memex/.comments/notes__a.jsonl", 2, ""],
    ["dead-link", "info", ".memex/raw/source.md", 1, "other.md"],
  ]);
  expect(snapshot(root)).toEqual(before);
});

test("the commands keep their exit codes and schemas", async () => {
  const cwd = makeWiki({ "notes/a.md": page("A", "[[gone]]") });
  const [checked, built] = [["check"], ["build", "--out", "site"]].map((args) =>
    bearings(["wiki", ...args, "--format", "json"], { cwd }),
  );
  expect([
    checked.status,
    schemaFaults("wiki-check", checked.json),
    built.status,
    schemaFaults("wiki-build", built.json),
  ]).toEqual([1, [], 0, []]);
  expect(
    bearings(["wiki", "serve", "--port", "0"], { cwd: makeWiki({}, { docsite: { enabled: false } }) }).status,
  ).toBe(1);

  const server = spawn(process.execPath, [LAUNCHER, "wiki", "serve", "--port", "0"], { cwd });
  onTestFinished(() => server.kill());
  const url = String(await once(server.stdout, "data")).trim();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect((await fetch(`${url}/static/site.js`)).status).toBe(200);
  expect(bearings(["wiki", "serve", "--port", new URL(url).port], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in use"),
  });
  server.kill("SIGTERM");
  expect(await once(server, "exit")).toEqual([0, null]);
});

test("check names the pages whose HTML is shown as text", async () => {
  const root = makeWiki({
    "notes/table.md": "# Table\n\n<table><tr><td>1</td></tr></table>\n",
    "notes/code.md": "# Code\n\nA List<T> and `<b>x</b>`.\n\n<!-- <b>x</b> -->\n\n```html\n<p>x</p>\n```\n",
  });
  const checked = await checkSite(openWiki(root));
  expect(checked.findings).toMatchObject([
    { rule: "raw-html", severity: "info", file: ".memex/notes/table.md", line: 3 },
  ]);
  expect(checkLines(checked).slice(1)).toEqual([
    "Raw HTML is shown as text, for safety, on 1 page, such as .memex/notes/table.md:3.",
  ]);
});
