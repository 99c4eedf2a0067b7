import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readConfig } from "../../scripts/wiki/config.ts";
import { datedName, isDatedName } from "../../scripts/wiki/dates.ts";
import { withEntries } from "../../scripts/wiki/edit/index-entries.ts";
import { readHead, setFields } from "../../scripts/wiki/fields.ts";
import { outlineOf } from "../../scripts/wiki/links/outline.ts";
import { createResolver } from "../../scripts/wiki/links/resolver.ts";
import { appendLog, readLog } from "../../scripts/wiki/log.ts";
import { isKebabCase, slugify } from "../../scripts/wiki/names.ts";
import { parsePage } from "../../scripts/wiki/pages.ts";
import { linkFrom, sectionName } from "../../scripts/wiki/sections.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { makeWiki, page } from "./support.ts";

const SEEDED = { seed: 4, numRuns: 120 };
const textOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 8 }).map((parts) => parts.join(""));
const awkward = textOf(..."aZ9é語 :#'\"[](){}-,&*!|%$\\<>_`?", "true", "null", "1.10", "$&");

test("front matter reads as YAML does, whichever reader takes it", () =>
  fc.assert(
    fc.asyncProperty(awkward, async (value) => {
      const head = await readHead(`---\nkey: ${value}\n---\n`);
      const asYaml = () =>
        parse(`key: ${value}\n`, { schema: "failsafe", customTags: ["bool", "null"], logLevel: "error" });
      if (head.isLoose) expect(asYaml).toThrow();
      else expect(head.fields).toEqual(asYaml());
    }),
    SEEDED,
  ));

test("a field that is set reads back, and no other line changes", () =>
  fc.assert(
    fc.asyncProperty(awkward, fc.constantFrom("\n", "\r\n"), async (value, ending) => {
      const lines = (title) => ["---", "# note", title, "meta:", "  title: inner", "---", "title: body"].join(ending);
      const text = setFields(lines(`title: >${ending}  folded`), { title: value });
      expect((await readHead(text)).fields).toEqual({ title: value, meta: { title: "inner" } });
      expect(text.replace(/^title: .*/m, "X")).toBe(lines("X"));
    }),
    SEEDED,
  ));

test("a link that we write leads to its page, and its target's place is known", () =>
  fc.assert(
    fc.property(awkward, awkward, (name, title) => {
      const path = `b/${name.replaceAll("\\", "")}.md`;
      const text = `Before ${linkFrom("a/from.md", path, title)} after`;
      const links = outlineOf(text).links.filter(({ form }) => form === "markdown");
      const resolve = createResolver({ pages: [{ path, slug: "", title: "", aliases: [] }], rootPath: ".memex" });
      expect(links.map((link) => resolve("a/from.md", link).path)).toEqual([path]);
      expect(text.slice(links[0].start, links[0].end)).toBe(links[0].target);
    }),
    SEEDED,
  ));

test("adding an index entry keeps every line, and the entry is a link", () =>
  fc.assert(
    fc.property(
      textOf(
        "## Notes\n",
        "## Other\n",
        "- item\n",
        "* star\n",
        "text\n",
        "*My note.*\n",
        "\n",
        "### Sub\n",
        "```\n## Notes\n```\n",
      ),
      (index) => {
        const text = withEntries(index, [
          { section: "New", line: "- [n](n.md)" },
          { section: "Notes", line: "- [a](a.md)" },
        ]);
        const kept = (lines) => lines.split("\n").filter((line) => line && !/\.md\)|## N/.test(line));
        expect(kept(text)).toEqual(kept(index));
        const { links, sections } = outlineOf(text);
        const under = links.map(
          ({ target, start }) => `${target} ${sections.findLast((section) => section.start < start).title}`,
        );
        expect(under.sort()).toEqual(["a.md Notes", "n.md New"]);
      },
    ),
    SEEDED,
  ));

test("a log entry reads back as one entry", () => {
  const wiki = openWiki(makeWiki({ "log.md": "# Log\r\n\r\nno last newline" }));
  let count = 0;
  fc.assert(
    fc.property(awkward, (text) => {
      appendLog(wiki, "note", `a\n${text}{date}`, "## [2020-01-01] forged | entry");
      const entries = readLog(wiki);
      expect([entries.length, entries.at(-1).subject]).toEqual([++count, `a ${text}{date}`.replace(/ +/g, " ")]);
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

test("a slug passes the name guard", () =>
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 90 }), fc.boolean(), (title, asciiOnly) => {
      const slug = slugify(title, asciiOnly);
      expect(slug === "" || (isKebabCase(slug, asciiOnly) && [...slug].length <= 60)).toBe(true);
    }),
    SEEDED,
  ));

test("a dated name is valid in its own format", () => {
  const time = new Date(2026, 1, 3, 4, 45);
  expect(["DDMMYYYY-HHMM", "YYYY-MM-DD", "YYYYMM"].map((format) => datedName(format, time))).toEqual([
    "03022026-0445",
    "2026-02-03",
    "202602",
  ]);
  expect(["2026-02-03", "2026-02-30", "2026-2-3"].map((name) => isDatedName("YYYY-MM-DD", name))).toEqual([
    true,
    false,
    false,
  ]);
});

test("objects merge into the defaults, arrays replace them, and wrong types give way", () => {
  const config = readConfig(
    { frontmatter: { required: ["title"], enum: { type: ["a"] } }, search: null, log: 3 },
    "config",
  );
  expect(config.frontmatter).toMatchObject({
    required: ["title"],
    enum: { type: ["a"], status: ["draft", "active", "deprecated"] },
  });
  expect([config.search.maxContextPages, config.log.path]).toEqual([3, "log.md"]);
});

test.each([
  ["analysis", "x/a.md", "Analyses"],
  ["plot-thread", "x/a.md", "Plot Threads"],
  ["summary", "x/a.md", "Chapter Summaries"],
  ["prd", "planning/prds/a.md", "Planning"],
  ["entity", "planning/a.md", "People"],
  ["literature-review", "x/a.md", "Literature Reviews"],
  [null, "x/a.md", "Uncategorised"],
])("a %s in %s is listed under %s", (type, path, name) => {
  const sections = [
    "Planning",
    "Analyses",
    "Entities",
    "Plot Threads",
    "Chapter Summaries",
    { name: "People", types: ["entity"] },
  ];
  expect(sectionName(readConfig({ index: { sections } }, "config"), { type, path })).toBe(name);
});

test("dates and numbers stay as typed", async () => {
  const { fields } = await readHead(page("A", "", { slug: "007", updated: "2026-01-02T03:04:05Z", tags: "[1.10]" }));
  expect(fields).toMatchObject({ slug: "007", updated: "2026-01-02T03:04:05Z", tags: ["1.10"] });
});

test.each([
  ["*No entities yet.*", false],
  ["*No summaries yet. Ingest a source to add one.*", false],
  ["_(none)_", false],
  ["*Runbooks will appear here.*", false],
  ["*Ask the platform team before adding anything here.*", true],
  ["*No customer data may be pasted into these pages.*", true],
  ["*(Owned by the platform team)*", true],
  ["*These will move to the handbook in May.*", true],
])("under a new entry, the italic line %s stays: %s", (line, stays) => {
  const text = withEntries(`## Notes\n\n${line}\n`, [{ section: "Notes", line: "- [a](a.md)" }]);
  expect(text).toBe(`## Notes\n\n${stays ? `${line}\n\n` : ""}- [a](a.md)\n`);
});

test("footnotes hold links, however short they are and in later paragraphs too", () => {
  const text = "A[^1] b[^n].\n\n[^1]: [Talk](a.md)\n[^n]: Word\n\n    See [b](b.md).\n\n        [code](c.md)\n";
  expect(outlineOf(text).links.map(({ line, start, end }) => [line, text.slice(start, end)])).toEqual([
    [3, "a.md"],
    [6, "b.md"],
  ]);
});

test.each([
  ["Tide tables\r\n====\r\n", "Tide tables"],
  ["<!-- markdownlint-disable -->\n\n# Tide tables ##\n", "Tide tables"],
  ["# Notes on C#\n", "Notes on C#"],
  ["<!-- a -->\nText <!-- b -->\n# Later\n", "tides"],
])("the title of %j is %s", async (text, title) => {
  expect((await parsePage("tides.md", text)).title).toBe(title);
});
