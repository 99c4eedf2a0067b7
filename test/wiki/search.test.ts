import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { searchWiki } from "../../scripts/wiki/search/search.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { linkTo, makeProject, writeFiles } from "../support/project.ts";
import { makeWiki, page, search } from "./support.ts";

const INDEX = ".memex/.state/bearings/search-index.bin";

test.each([
  ["retrying payments", "A payment is retried."],
  ["税", "消費税計算"],
  ["计算", "消费税计算方法"],
  ["결제", "결제를 처리합니다"],
  ["ชำระ", "การชำระเงินล่าช้า"],
  ["ΠΛΗΡΩΜΉ", "η πληρωμή"],
  ["الدفع", "نظام الدفع"],
  ["भुगतान", "भुगतान प्रणाली"],
  ["ａｐｉ", "The API—v2."],
  ["cafe", "Le cafe\u0301."],
  ["timeout", "Set `headersTimeout`."],
  ["HTTP/2", "Set http2 on."],
  ["constructor", "The constructor runs."],
])("%s finds %s", async (query, body) => {
  expect(await search(makeWiki({ "notes/a.md": body, "notes/b.md": "Other words." }), query)).toEqual(["notes/a.md"]);
});

test("names rank over headings over body; sources and retired pages sink; private pages, index and log are out", async () => {
  const outside = makeProject({ "secret.md": "ledger" });
  const root = makeWiki({
    "index.md": "ledger",
    "log.md": "ledger",
    ".inbox/a.md": "ledger",
    "notes/linked.md": linkTo(`${outside}/secret.md`),
    "notes/private.md": page("Ledger", "", { private: true }),
    "notes/body.md": page("One", "ledger"),
    "notes/heading.md": page("Two", "## Ledger"),
    "notes/alias.md": page("Six", "word", { aliases: "[ledger]" }),
    "notes/old.md": page("Ten", "ledger", { status: "deprecated" }),
    "raw/source.md": page("Raw", "ledger"),
  });
  expect(await search(root, "ledger")).toEqual([
    "notes/alias.md",
    "notes/heading.md",
    "notes/body.md",
    "notes/old.md",
    "raw/source.md",
  ]);
});

test.each([3, 40])("a query sees the files as they are now, after %i are added", async (count) => {
  const root = makeWiki({ "notes/a.md": "alpha", "notes/b.md": "alpha" });
  expect(await search(root, "alpha")).toHaveLength(2);
  const added = Array.from({ length: count }, (_, at) => [`.memex/notes/n${at}.md`, `word${at}`]);
  writeFiles(root, { ".memex/notes/a.md": "gamma", ".memex/notes/b.md": null, ...Object.fromEntries(added) });
  expect([await search(root, "alpha"), await search(root, "gamma"), await search(root, "word2")]).toEqual([
    [],
    ["notes/a.md"],
    ["notes/n2.md"],
  ]);
});

test.each([
  ["empty", () => ""],
  ["cut short", (bytes) => bytes.subarray(0, -9)],
  ["overwritten in the middle", (bytes) => bytes.fill("x", 4200)],
])("an index that is %s is rebuilt", async (_, damage) => {
  const root = makeWiki({ "notes/a.md": "alpha" });
  await search(root, "alpha");
  const whole = readFileSync(join(root, INDEX));
  writeFiles(root, { [INDEX]: damage(Buffer.from(whole)) });
  expect(await search(root, "alpha")).toEqual(["notes/a.md"]);
  expect(readFileSync(join(root, INDEX))).toEqual(whole);
});

test("a wiki whose state cannot be saved is searched from memory", async () => {
  expect(await search(makeWiki({ "notes/a.md": "alpha", ".state": "a file" }), "alpha")).toEqual(["notes/a.md"]);
});

test("the snippet is the passage that matches", async () => {
  const root = makeWiki({
    "notes/a.md": page("A", `Intro.\n\n${"Filler words. ".repeat(40)}The [ledger](b.md) is **closed**.`),
  });
  const { results } = await searchWiki(openWiki(root), "ledger", { limit: 1 });
  expect(results[0].snippet).toMatch(/^….*The ledger is closed\.$/);
});

describe("qmd", () => {
  afterEach(() => vi.unstubAllEnvs());
  async function withQmd(script) {
    const pages = {
      "notes/a.md": "alpha",
      "topics/b/README.md": "beta",
      "../out.md": "",
      "../qmd": `#!/bin/sh\n${script}\n`,
    };
    const root = makeWiki(pages, { search: { engine: "qmd" } });
    chmodSync(join(root, "qmd"), 0o755);
    vi.stubEnv("MEMEX_QMD_BIN", join(root, "qmd"));
    const { engine, results } = await searchWiki(openWiki(root), "-alpha", { limit: 8 });
    return [engine, ...results.map(({ slug }) => slug)];
  }

  test.each([
    '[{"file":"qmd://wiki/topics/b/readme.md"},{"file":"../out.md"}]',
    '{"results":[{"filepath":"topics/b/README.md"}]}',
    '{"hits":[{"path":".memex/topics/b/README.md"}]}',
  ])("reads %s", async (answer) => {
    expect(await withQmd(`[ "$*" = "query --json -n 8 -- -alpha" ] && echo '${answer}'`)).toEqual(["qmd", "b"]);
  });

  test.each(["exit 3", "echo nonsense"])("falls back on %s", async (script) => {
    expect(await withQmd(script)).toEqual(["bm25", "a"]);
  });
});

test("hits on the wiki's guides are marked", async () => {
  const root = makeWiki({ "README.md": page("Map", "Pelicans go here."), "notes/pelicans.md": page("Pelicans") });
  const { results } = await searchWiki(openWiki(root), "pelicans", { limit: 8 });
  expect(results.map(({ is_guide }) => is_guide)).toEqual([undefined, true]);
});
