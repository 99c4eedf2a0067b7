import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { wikiSection } from "../../scripts/survey/sections/wiki.ts";
import { asDot, asMermaid, describeGraph, sizeLines } from "../../scripts/wiki/links/diagram.ts";
import { loadModel } from "../../scripts/wiki/model.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { parseMermaid } from "../support/mermaid.ts";
import { makeProject, makeRepository, readFile, snapshot, writeFiles } from "../support/project.ts";
import { daysAgo, findingsOf, lint, makeWiki, page, search, UNLINKED, wikiFiles } from "./support.ts";

const question = (title, body, fields) =>
  page(title, body, { type: "open-question", status: "open", owner: "unassigned", ...fields });
const RELATED = "## Related files\n\n- [index](../index.md)";

describe("links", () => {
  const targets = {
    "topics/billing/README.md": page("Billing and Tax", "", { slug: "money", aliases: "[invoices]" }),
    "notes/caf\u00e9 menu.md": "",
    "notes/chart.png": "",
    "raw/money.md": "",
    "../src/a.ts": "",
  };
  async function resolved(text) {
    const { byPath } = await loadModel(openWiki(makeWiki({ ...targets, "notes/from.md": text })));
    return byPath.get("notes/from.md").links.map(({ to }) => to.path ?? to.kind);
  }

  test("every way to name a page leads to it", async () => {
    const ways = [
      ...[
        "../topics/billing",
        "../topics/billing/#top",
        "/topics/billing/README",
        "../../.memex/topics/billing/README.md",
      ].map((to) => `[x](${to})`),
      ...["topics/billing", "money", "billing#Tax|label", "billing and tax", "Invoices"].map((to) => `[[${to}]]`),
      "| a |\n|---|\n| [[money\\|label]] |",
      "[x][ref]\n\n[ref]: ../topics/billing/README.md",
    ];
    expect(await resolved(ways.join("\n\n"))).toEqual(ways.map(() => "topics/billing/README.md"));
  });

  test("files, other normal forms, addresses and dead ends", async () => {
    expect(
      await resolved(
        "[a](cafe%CC%81%20menu.md) ![[chart.png]] [c](../../src/a.ts#L3) [d](https://x.org) [e](gone.md) [[gone]]",
      ),
    ).toEqual(["notes/caf\u00e9 menu.md", "notes/chart.png", "../src/a.ts", "external", "dead", "dead"]);
  });

  test("code, comments, footnotes and citations hold no links", async () => {
    const text =
      "`[[a]]` \\[[b]] [[ -f c ]] <!-- [d](d) -->\n\n```\n[e](e)\n```\n\n    [[f]]\n\nSaid[^1].\n\n[^1]: Smith\n\n[unused]: g\n";
    expect(await resolved(text)).toEqual([]);
  });

  test("each dead link is reported at its line, with the likely page", async () => {
    const root = makeWiki({
      ...targets,
      "notes/a.md": page("A", "[x](billing)\n[[nothing]]").replaceAll("\n", "\r\n"),
    });
    const dead = (await lint(root)).findings.filter(({ rule }) => rule === "dead-link");
    expect(dead.map(({ line, evidence }) => [line, evidence])).toEqual([
      [12, "billing"],
      [13, "[[nothing]]"],
    ]);
    expect(dead[0].fix).toBe("Did you mean ../topics/billing/README.md?");
  });
});

test.each([
  ["frontmatter", { "topics/a/README.md": "# Bare", "notes/b.md": "# Bare" }, ["topics/a/README.md"]],
  ["duplicate-slug", { "notes/a.md": page("A"), "notes/b.md": page("A"), "raw/README.md": page("A") }, ["notes/b.md"]],
  ["top-level", { "junk/a.md": "", "junk/b.md": "", ".DS_Store": "" }, ["junk/a.md"]],
  ["name", { "notes/A b.md": "" }, ["notes/A b.md"]],
  ["readme-first", { "topics/a/b.md": "", "topics/c/.gitkeep": "" }, ["topics/a/b.md"]],
  [
    "yaml-loose",
    { "notes/a.md": page("A: b"), "notes/b.md": page('"B: c"'), "notes/c.md": "---\nJust a rule\n---\n" },
    ["notes/a.md"],
  ],
  [
    "inline-todo",
    { "notes/a.md": "FIXME soon", "notes/b.md": "`TODO` and TODO items\n## Open questions\n### One\nTBD" },
    ["notes/a.md"],
  ],
  [
    "ambiguous-link",
    { "notes/x/same.md": "", "notes/y/same.md": "", "notes/a.md": "[[same]]", "notes/x/b.md": "[[same]]" },
    ["notes/a.md"],
  ],
  [
    "source-not-ingested",
    {
      "raw/a.md": "[x](gone) TODO",
      "raw/b.pdf": "",
      "raw/c.md": "",
      "notes/a.md": page("A", "[b](../raw/b.pdf)", { source: "raw/c.md" }),
    },
    ["raw/a.md"],
  ],
  [
    "stale",
    {
      "notes/a.md": page("A", "", { updated: daysAgo(182) }),
      "notes/b.md": page("B", "", { updated: daysAgo(178) }),
      "notes/c.md": page("C", "", { status: "draft", updated: daysAgo(400) }),
    },
    ["notes/a.md"],
  ],
  [
    "deprecated-linked",
    {
      "notes/old.md": page("Old", "", { status: "deprecated" }),
      "notes/a.md": "[[old]]",
      "notes/b.md": "Supersedes [[old]].",
      "index.md": "[[old]]",
    },
    ["notes/a.md"],
  ],
  [
    "related-files",
    {
      ".open-questions/a.md": question("A", "[i](../index.md)\n## Related files\nnone"),
      ".open-questions/b.md": question("B", "## Scope\n[i](../index.md)"),
      ".open-questions/README.md": page("About"),
    },
    [".open-questions/a.md"],
  ],
  [
    "question-unowned",
    {
      ".open-questions/a.md": question("A", RELATED, { created: daysAgo(32) }),
      ".open-questions/b.md": question("B", RELATED, { created: daysAgo(28) }),
    },
    [".open-questions/a.md"],
  ],
  [
    "question-overdue",
    {
      ".open-questions/a.md": question("A", RELATED, { created: daysAgo(92), owner: "ops" }),
      ".open-questions/.resolved/b.md": question("B", "", { created: daysAgo(92) }),
    },
    [".open-questions/a.md"],
  ],
  [
    "action-overdue",
    {
      ".project-owner-actions/a.md": page("A", "## What this blocks\n[i](../index.md)", {
        status: "pending",
        target_close_date: daysAgo(1),
      }),
    },
    [".project-owner-actions/a.md"],
  ],
  [
    "resolved-not-moved",
    { ".open-questions/a.md": question("A", "", { status: "resolved-by-design" }) },
    [".open-questions/a.md"],
  ],
  [
    "owner-format",
    { "notes/a.md": page("A", "", { owner: "n/a" }), "notes/b.md": page("B", "", { owner: '"@ops"' }) },
    ["notes/a.md"],
  ],
  ["log-format", { "log.md": `# Log\n## Tuesday\n## [${daysAgo(1)}] init | [[gone]]\n` }, ["log.md"]],
  ["dormant", { "log.md": `## [${daysAgo(32)}] init | x\n` }, ["log.md"]],
])("%s, and nothing else", async (rule, pages, files) => {
  expect(await findingsOf(makeWiki(pages), ...UNLINKED)).toEqual(files.map((file) => `${rule} ${file}`));
});

test("config faults are findings, and the rest of lint still runs", async () => {
  const config = { readmeRequired: ["elsewhere/*"], search: { maxContextPages: "3" }, naming: { filePattern: "(" } };
  expect(await findingsOf(makeWiki({}, config))).toEqual(Array(3).fill("config memex.config.json"));
});

test("orphans, hubs and dead ends", async () => {
  const spokes = Object.fromEntries([1, 2, 3, 4, 5].map((at) => [`notes/s${at}.md`, "[[hub]] [[hub]] [[s1]]"]));
  const root = makeWiki({
    ...spokes,
    "notes/hub.md": "[[hub]]",
    "index.md": "[[s1]] [[s2]] [[s3]] [[s4]]",
    "log.md": "[[s5]]",
    ".rules/a.md": "",
  });
  expect((await lint(root)).graph).toEqual({
    orphans: [".memex/notes/s5.md"],
    hubs: [".memex/notes/hub.md", ".memex/notes/s1.md"],
    dead_ends: [".memex/notes/hub.md"],
  });
  const indexOnly = [2, 3, 4].map((at) => `index-only notes/s${at}.md`);
  expect(await findingsOf(root)).toEqual([
    ...indexOnly,
    "not-indexed notes/hub.md",
    "not-indexed notes/s5.md",
    "orphan notes/s5.md",
  ]);
});

test("mapped code: a missing page, missing code, and code committed since", async () => {
  const pages = {
    "notes/pay.md": page("Pay", "", { updated: daysAgo(3) }),
    "notes/mail.md": page("Mail"),
    "notes/gone.md": page("Gone"),
  };
  const files = wikiFiles(pages, { codeToDocMapping: [{ codePattern: "src/*/", requiresDoc: "notes/{1}.md" }] });
  const root = makeRepository({
    ...files,
    "src/pay/a.ts": "",
    "src/mail/a.ts": "",
    "src/new/a.ts": "",
    "src/new/b.ts": "",
  });
  expect(await findingsOf(root, ...UNLINKED)).toEqual([
    "doc-required src/new/a.ts",
    "doc-without-code notes/gone.md",
    "stale notes/pay.md",
  ]);
});

test("dead references: cited code that is gone, on pages about today's code", async () => {
  const body =
    "See `src/pay.ts:charge`, `src/pay.ts:refund` and\nsrc/gone.ts, `and/or`, [`src/old.ts`](../../src/old.ts).";
  const pages = {
    "notes/a.md": page("A", body),
    "notes/plan.md": page("Plan", "`src/future.ts`", { type: "rfc" }),
    "notes/old.md": page("Old", "`src/gone.ts`", { status: "deprecated" }),
    "raw/source.md": "`src/gone.ts`",
    "notes/CHANGELOG.md": "`src/gone.ts`",
  };
  const root = makeRepository({ ...wikiFiles(pages), "src/pay.ts": "export function charge() {}" });
  const found = (await lint(root)).findings.filter(({ rule }) => rule.startsWith("dead-"));
  expect(found.map(({ rule, line, evidence }) => [rule, line, evidence])).toEqual([
    ["dead-link", 13, "../../src/old.ts"],
    ["dead-reference", 12, "src/pay.ts:refund"],
    ["dead-reference", 13, "src/gone.ts"],
  ]);
});

test("a folder narrows the report, and an unreadable page costs only itself", async () => {
  const huge = "x".repeat(2 * 1024 * 1024 + 1);
  const root = makeWiki({ "notes/a.md": "[[huge]] [[gone]]", "notes/huge.md": huge, "topics/b/README.md": "" });
  const result = await lint(root, { folder: "notes" });
  expect([result.pages, result.skipped.map(({ file }) => file)]).toEqual([2, [".memex/notes/huge.md"]]);
  expect(result.findings.filter(({ severity }) => severity === "high").map(({ evidence }) => evidence)).toEqual([
    "[[gone]]",
  ]);
  await expect(lint(root, { folder: "nowhere" })).rejects.toThrow("no such folder");
});

test("--fix adds entries and links, keeps all other text, and has nothing to do a second time", async () => {
  const root = makeWiki({
    "index.md": "# Index\r\n\r\nMine.\r\n\r\n## Topics\r\n\r\n*None.*\r\n\r\n## Notes\r\n\r\n- kept\r\n\r\nAlso mine.",
    "topics/a/README.md": page("A [1]", "First. Second."),
    "notes/b.md": "# B",
    "raw/README.md": "",
    ".open-questions/q.md": question(
      "Q",
      "src/a.ts\n\n## Related files\n\n- `src/a.ts` does it\n- notes/b.md.\n- src/gone.ts\n\n```\nsrc/a.ts\n```",
    ),
    "../src/a.ts": "",
  });
  expect((await lint(root, { fix: true })).findings.filter(({ severity }) => severity !== "info")).toEqual([]);
  expect(readFile(root, ".memex/index.md")).toBe(
    "# Index\r\n\r\nMine.\r\n\r\n## Topics\r\n\r\n- [A \\[1\\]](topics/a/README.md) — First.\r\n\r\n## Notes\r\n\r\n- kept\r\n- [B](notes/b.md)\r\n\r\nAlso mine.",
  );
  expect(readFile(root, ".memex/.open-questions/q.md")).toContain(
    "src/a.ts\n\n## Related files\n\n- [`src/a.ts`](../../src/a.ts) does it\n- [notes/b.md](../notes/b.md).\n- src/gone.ts\n\n```\nsrc/a.ts\n```",
  );
  expect((await lint(root, { fix: true })).fixed).toEqual([]);
});

test("a model's findings are checked, marked, saved, and last while their quotations do", async () => {
  const root = makeWiki({
    "notes/a.md": "Intro.\n\nRetries stop\nafter three. [[b]]",
    "notes/b.md": "Retries stop after five.",
  });
  const [a, b] = [
    { file: ".memex/notes/a.md", quote: "stop after three" },
    { file: ".memex/notes/b.md", quote: "stop after five" },
  ];
  const claim = (rule, ...quotes) => ({ rule, message: "They differ | much.", fix: "Ask.", quotes });
  const findings = [
    claim("contradiction", a, b),
    claim("contradiction", a, { ...b, quote: "never stop" }),
    claim("contradiction", a),
    claim("missing-cross-reference", a, b),
  ];
  writeFiles(root, { "judged.json": { findings } });
  const result = await lint(root, { merge: join(root, "judged.json"), save: true });
  expect(schemaFaults("wiki-lint", { schema_version: 1, ...result })).toEqual([]);
  expect(result.rejected.map(({ index }) => index)).toEqual([1, 2, 3]);
  expect(result.findings.filter(({ origin }) => origin === "model")).toMatchObject([
    { rule: "contradiction", line: 3 },
  ]);
  expect(readFile(root, result.report)).toContain("contradiction (judged by a model) | They differ \\| much.");
  expect(await findingsOf(root, ...UNLINKED)).toEqual(["contradiction notes/a.md"]);
  writeFiles(root, { ".memex/notes/b.md": "Retries stop after three." });
  expect(await findingsOf(root, ...UNLINKED)).toEqual([]);
});

test("outlines that were saved give the same findings, and give way to a changed page or a damaged file", async () => {
  const pages = Array.from({ length: 60 }, (_, at) => [`notes/p${at}.md`, `[[p${at + 1}]] \`TODO\``]);
  const root = makeWiki(Object.fromEntries(pages));
  const cache = ".memex/.state/bearings/outlines-2.json";
  const first = await lint(root);
  expect(readFile(root, cache)).toContain("notes/p59.md");
  expect(await lint(root)).toEqual(first);
  writeFiles(root, { ".memex/notes/p3.md": "[[nowhere]]" });
  const dead = ["dead-link notes/p3.md", "dead-link notes/p59.md"];
  expect(await findingsOf(root, ...UNLINKED)).toEqual(dead);
  writeFiles(root, { [cache]: readFile(root, cache).slice(0, 999) });
  expect(await findingsOf(root, ...UNLINKED)).toEqual(dead);
});

test("diagrams keep titles as text, and Mermaid's limits", async () => {
  const links = (at) => Array.from({ length: 20 }, (_, step) => `[[p${(at + step) % 40}]]`).join(" ");
  const pages = Array.from({ length: 40 }, (_, at) => [`notes/p${at}.md`, `# Say "end" <b>\\ ${at}\n${links(at)}`]);
  const graph = describeGraph(await loadModel(openWiki(makeWiki(Object.fromEntries(pages)))));
  const source = asMermaid(graph);
  expect(source).toMatch(/\d+ of 40 pages shown/);
  expect((await parseMermaid(source)).getEdges().length).toBeGreaterThan(300);
  expect(asDot(graph)).toContain('[label="Say \\"end\\" <b>\\\\ 0"');
  expect(asDot(graph).match(/ -> /g)).toHaveLength(760);
});

test("the survey's section lints, escapes and writes nothing", async () => {
  const run = async (root) => wikiSection.run({ root });
  expect((await run(makeProject())).status).toBe("not-applicable");
  const root = makeWiki({ "notes/a.md": "[[b]]", "notes/b.md": "# <script>" });
  const before = snapshot(root);
  const section = await run(root);
  expect(section).toMatchObject({
    status: "ran",
    summary: "4 pages in .memex/: 3 medium.",
    nextSteps: [{ command: "bearings wiki lint --fix" }],
  });
  expect(section.html.markup).toContain("&#60;script&#62;");
  expect(snapshot(root)).toEqual(before);
});

test("empty sections are listed", async () => {
  const body = "## Bare\n\n## Hinted\n\n<!-- Say why. -->\n\n## Parent\n\n### Child\n\n`code`";
  const { empty_sections } = await lint(makeWiki({ "notes/a.md": page("A", body) }));
  expect(empty_sections.map(({ title, line }) => `${line} ${title}`)).toEqual(["12 Bare", "14 Hinted"]);
});

test("a saved report is neither found nor drawn, and the graph counts what it draws", async () => {
  const root = makeWiki({ "index.md": "[[a]]", "notes/a.md": page("A", "[[b]]"), "notes/b.md": page("B") });
  await lint(root, { save: true });
  expect(await search(root, "lint report")).toEqual([]);
  const graph = describeGraph(await loadModel(openWiki(root)));
  expect(asDot(graph)).not.toContain("lint-report");
  expect(sizeLines(graph)).toEqual(["2 pages, 1 link", expect.stringContaining("(3 pages, 1 link)")]);
});

test("an export inside the wiki is no part of it", async () => {
  const root = makeWiki({ "Site/.bearings-site": "", "Site/README/index.html": "" });
  expect(await findingsOf(root)).toEqual([]);
});

test("a dead link to an image names the one file of that name", async () => {
  const root = makeWiki({ "notes/a.md": "![](chart.png#wide)", "raw/assets/chart.png": "" });
  const { findings } = await lint(root);
  expect(findings.find(({ rule }) => rule === "dead-link").fix).toBe("Did you mean ../raw/assets/chart.png?");
});

test("a marker in an address is no loose end", async () => {
  const root = makeWiki({ "notes/a.md": "[x](https://a.example/?q=TODO) <https://a.example/p#FIXME>\n\nSoon #TODO\n" });
  const { findings } = await lint(root);
  expect(findings.filter(({ rule }) => rule === "inline-todo").map(({ line }) => line)).toEqual([3]);
});
