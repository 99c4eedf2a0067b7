import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { movePage } from "../../../scripts/wiki/edit/move.ts";
import { anchor, quoteAt } from "../../../scripts/wiki/site/anchor.ts";
import { openWiki } from "../../../scripts/wiki/wiki.ts";
import { readFile } from "../../support/project.ts";
import { findingsOf, page, UNLINKED } from "../support.ts";
import { annotationFile, commentLine, serveWiki } from "./support.ts";

const PAGES = { "notes/a.md": page("A", "Some words."), "topics/b/README.md": page("B") };
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/;
const fieldsOf = (site, path) => parse(readFile(site.root, `.memex/${path}`).split(/^---$/m)[1]);
const bodiesAt = async (site, path) => (await site.get(encodeURI(`/api/${path}`))).json.map(({ body }) => body);

test("a question becomes a valid page, and resolving files it and keeps its links and comments", async () => {
  const site = await serveWiki(PAGES);
  const asked = await site.form("/open-questions", {
    title: "Why: 429?\r\nstatus: x",
    body: "One\r\n---\r\nTwo",
    author: "ada",
    related: "a, gone.ts",
  });
  expect([asked.status, asked.headers.location]).toEqual([303, "/.open-questions/why-429-status-x"]);
  expect(fieldsOf(site, ".open-questions/why-429-status-x.md")).toMatchObject({
    title: "Why: 429? status: x",
    slug: "why-429-status-x",
    type: "open-question",
    status: "draft",
    owner: "unassigned",
    author: "ada",
    related: "a, gone.ts",
  });
  expect(await findingsOf(site.root, ...UNLINKED, "dormant")).toEqual([]);
  await site.api("POST", `comments${asked.headers.location}`, { body: "Good question" });

  expect((await site.form("/open-questions/why-429-status-x/resolve", { author: "bob" })).status).toBe(303);
  const closed = ".open-questions/.resolved/why-429-status-x";
  expect(fieldsOf(site, `${closed}.md`)).toMatchObject({
    status: "resolved",
    resolved_by: "bob",
    resolved_at: expect.stringMatching(TIME),
  });
  expect((await site.get(`/${closed}`)).$("article a").attr("href")).toBe("/notes/a");
  expect(await bodiesAt(site, `comments/${closed}`)).toEqual(["Good question"]);
  expect((await site.form("/open-questions/why-429-status-x/resolve", {})).status).toBe(404);
  expect(site.log().map((entry) => entry.replace("Why: 429? status: x", "…"))).toEqual([
    "open-question | … (by ada)",
    `comment | ${asked.headers.location.slice(1)} (by anonymous)`,
    "resolved | … (by bob)",
  ]);
});

test("names come from titles in any script, stay within 60 characters and never clash", async () => {
  const site = await serveWiki(PAGES);
  const names = [];
  for (const title of ["x".repeat(80), "x".repeat(80), "設計の方針", "???", "Index", "../../up"]) {
    names.push(
      decodeURI((await site.form("/rules", { title, scope: "src/" })).headers.location).replace("/.rules/", ""),
    );
  }
  expect(names).toEqual(["x".repeat(60), `${"x".repeat(58)}-2`, "設計の方針", "rule", "index-2", "up"]);
  expect(fieldsOf(site, ".rules/up.md")).toMatchObject({ type: "rule", scope: "src/", author: "anonymous" });
});

test("bad input is 400 with a reason, and a feature that is off is 404", async () => {
  const site = await serveWiki(
    { ...PAGES, "notes/shut.md": page("Shut", "", { comments: false }) },
    { writeFeatures: ["comments", "annotations", "rules"], annotations: { allowAnonymous: false } },
  );
  const bad = [
    {},
    { body: " " },
    { body: 5 },
    { body: "x".repeat(8001) },
    { body: "a\0" },
    { body: "x", visibility: "all" },
    { body: "x", replies_to: "none" },
    [],
  ];
  for (const value of bad)
    expect(await site.api("POST", "comments/notes/a", value)).toMatchObject({
      status: 400,
      json: { error: expect.any(String) },
    });
  expect((await site.raw("POST", "/api/comments/notes/a", "{")).status).toBe(400);
  expect((await site.api("POST", "annotations/notes/a", { body: "x", author: "ada" })).status).toBe(400);
  expect((await site.api("POST", "annotations/notes/a", { body: "x", selector: { exact: "Some" } })).status).toBe(401);
  for (const path of ["comments/notes/shut", "comments/none"])
    expect((await site.api("POST", path, { body: "x" })).status).toBe(404);
  expect([
    (await site.form("/open-questions", { title: "x" })).status,
    (await site.get("/open-questions/new")).status,
  ]).toEqual([404, 404]);
  const again = await site.form("/rules", { title: " ", body: "Long thoughts" }, { accept: "text/html" });
  expect([again.status, again.$("textarea").text(), again.$(".error").text()]).toEqual([
    400,
    "Long thoughts",
    "title is empty.",
  ]);
  expect(site.log()).toEqual([]);
});

test("fifty simultaneous writes all land, once each", async () => {
  const site = await serveWiki(PAGES);
  const { id } = (await site.api("POST", "comments/notes/a", { body: "first" })).json;
  const writers = [
    (at) => site.api("POST", "comments/notes/a", { body: `comment ${at}` }),
    (at) => site.api("POST", "annotations/notes/a", { body: `note ${at}`, selector: { exact: "words" } }),
    () => site.form("/open-questions", { title: "The same title" }),
    (at) => site.api("PATCH", `comments/notes/a/${id}`, { body: `edit ${at}` }),
  ];
  const answers = await Promise.all(writers.flatMap((write) => Array.from({ length: 50 }, (_, at) => write(at))));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([201, 303, 200]));
  expect(new Set(await bodiesAt(site, "comments/notes/a")).size).toBe(51);
  expect(new Set(await bodiesAt(site, "annotations/notes/a")).size).toBe(50);
  expect(readdirSync(join(site.root, ".memex/.open-questions"))).toHaveLength(50);
  expect(site.log()).toHaveLength(151);
});

test("memex's comments open whole under all their names, and an edit touches one line", async () => {
  const kept = `${commentLine("1", "by folder", { pinned: true })}{torn\r\n`;
  const site = await serveWiki({
    ...PAGES,
    "notes/café au lait.md": page("Café"),
    "notes/設計.md": page("Design"),
    "notes/設計-a.md": page("Design a"),
    ".comments/topics__b.jsonl": kept + commentLine("3", "last", { created: "2026-03-01T00:00:00Z" }).trim(),
    ".comments/topics__b__README.jsonl": `\ufeff${commentLine("2", "by file", { created: "2026-03-01T05:00:00+05:30", replies_to: "1" })}`,
    ".comments/notes__caf-au-lait.jsonl": commentLine("4", "old name"),
    ".comments/notes__a.jsonl": commentLine("5", "about a").trim(),
  });
  for (const path of ["topics/b", "topics/b/README"])
    expect(await bodiesAt(site, `comments/${path}`)).toEqual(["by folder", "by file", "last"]);
  expect((await site.get("/api/comments/topics/b")).json[0]).toEqual(JSON.parse(kept.split("\n")[0]));
  expect([await bodiesAt(site, "comments/notes/café au lait"), await bodiesAt(site, "comments/notes/設計-a")]).toEqual([
    ["old name"],
    [],
  ]);

  expect((await site.api("DELETE", "comments/topics/b/3", { author: "ada" })).json).toMatchObject({
    status: "deleted",
    body: "_(deleted)_",
  });
  expect(readFile(site.root, ".memex/.comments/topics__b.jsonl")).toMatch(
    new RegExp(`^${kept.replaceAll("{", "\\{")}.*deleted`),
  );
  await site.api("POST", "comments/notes/a", { body: "after no line end" });
  expect(await bodiesAt(site, "comments/notes/a")).toEqual(["about a", "after no line end"]);
  const made = (await site.api("POST", encodeURI("comments/notes/設計"), { body: "よい" })).json;
  expect(JSON.parse(readFile(site.root, ".memex/.comments/notes__設計.jsonl"))).toEqual(made);
  expect(made).toEqual({
    id: expect.stringMatching(/^[0-9a-f]{16}$/),
    author: "anonymous",
    visibility: "public",
    created: expect.stringMatching(TIME),
    updated: null,
    body: "よい",
    replies_to: null,
    status: "active",
  });
});

test("pages whose names differ only by what a file name drops keep their own notes", async () => {
  const site = await serveWiki({ "a b.md": "one", "a-b.md": "two" });
  for (const kind of ["comments", "annotations"]) {
    for (const name of ["a b", "a-b"])
      await site.api("POST", encodeURI(`${kind}/${name}`), { body: name, selector: { exact: "x" } });
    expect([await bodiesAt(site, `${kind}/a b`), await bodiesAt(site, `${kind}/a-b`)]).toEqual([["a b"], ["a-b"]]);
  }
});

test("memex's annotations open whole, keep their other fields through an edit, and follow a move", async () => {
  const id = "0123456789012345";
  const site = await serveWiki({
    ...PAGES,
    [`.annotations/notes/a/${id}.md`]: annotationFile(id, "One.\n\n---\n\nTwo."),
  });
  expect((await site.get("/api/annotations/notes/a")).json).toMatchObject([
    {
      id,
      author: "ada",
      body: "One.\n\n---\n\nTwo.",
      selector: { exact: "retried: three times", prefix: "café is ", suffix: ".\n" },
      position: { start: 8, end: 28 },
      replies_to: null,
    },
  ]);
  await site.api("PATCH", `annotations/notes/a/${id}`, { body: "Mended.", author: "ada" });
  await site.api("POST", "annotations/notes/a", { body: "A reply.", replies_to: id });
  expect(fieldsOf(site, `.annotations/notes/a/${id}.md`)).toMatchObject({
    reactions: 2,
    title: "Mended.",
    selector: { prefix: "café is " },
  });
  await movePage(openWiki(site.root), ".memex/notes/a.md", "notes/moved.md");
  expect(await bodiesAt(site, "annotations/notes/moved")).toEqual(["Mended.", "A reply."]);
});

test("any note and quote come back as they were sent", async () => {
  const site = await serveWiki(PAGES);
  const text = fc
    .array(
      fc.constantFrom("a", " ", "\n", "---", "'", '"', "\\", ": ", "#", "null", "1", "\u2028", "\u0085", "😀", "\t"),
      { maxLength: 30 },
    )
    .map((parts) => parts.join(""));
  for (const [exact, prefix, body] of fc.sample(fc.tuple(text, text, text), { seed: 9, numRuns: 25 })) {
    const sent = { body: `x${body}x`, selector: { exact: `${exact}x`, prefix, suffix: "" } };
    const { id } = (await site.api("POST", "annotations/notes/a", sent)).json;
    await site.api("PATCH", `annotations/notes/a/${id}`, { visibility: "public" });
    expect((await site.get("/api/annotations/notes/a")).json.find((note) => note.id === id)).toMatchObject(sent);
    expect(fieldsOf(site, `.annotations/notes/a/${id}.md`).selector).toMatchObject(sent.selector);
  }
});

const TEXT =
  "The worker retries a failed charge three times before it gives up. The mailer retries once, and then logs the address.";
const quoteOf = (words, from = 0) =>
  quoteAt(TEXT, { start: TEXT.indexOf(words, from), end: TEXT.indexOf(words, from) + words.length });

test.each([
  ["text put before it", quoteOf("three times"), `New opening. ${TEXT}`, "charge [three times] before"],
  [
    "the second of two, after a swap",
    quoteOf("retries", 50),
    TEXT.split(/(?<=up\.) /)
      .reverse()
      .join(" "),
    "mailer [retries] once, ",
  ],
  [
    "a changed word inside it",
    quoteOf("retries a failed charge three times before"),
    TEXT.replace("three", "four"),
    "worker [retries a failed charge four times before] it giv",
  ],
  ["a short quote whose sentence is gone", quoteOf("retries"), TEXT.replace(/^.*?up\./, "Charges fail."), null],
  [
    "a quote that was rewritten",
    quoteOf("retries a failed charge three times before"),
    TEXT.replace("retries a failed charge three", "never sends the invoice two"),
    null,
  ],
])("anchoring: %s", (_, quote, edited, expected) => {
  const span = anchor(edited, quote);
  expect(
    span &&
      `${edited.slice(span.start - 7, span.start)}[${edited.slice(span.start, span.end)}]${edited.slice(span.end, span.end + 7)}`,
  ).toBe(expected);
});
