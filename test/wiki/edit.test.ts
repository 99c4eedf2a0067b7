import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { createPage } from "../../scripts/wiki/edit/create.ts";
import { mergePages } from "../../scripts/wiki/edit/merge.ts";
import { movePage } from "../../scripts/wiki/edit/move.ts";
import { promote } from "../../scripts/wiki/edit/promote.ts";
import { resolveItem } from "../../scripts/wiki/edit/resolve.ts";
import { resume } from "../../scripts/wiki/resume.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { readFile, snapshot, writeFiles } from "../support/project.ts";
import { daysAgo, findingsOf, makeWiki, page, search, UNLINKED } from "./support.ts";

const read = (root, path) => readFile(root, `.memex/${path}`);
const content = (root) => Object.entries(snapshot(root)).filter(([path]) => !path.includes(".state"));
const fits = (name, result) => expect(schemaFaults(`wiki-${name}`, { schema_version: 1, ...result })).toEqual([]);

describe("new and resolve", () => {
  test("a related file that both the project and the wiki have is the project's", async () => {
    const root = makeWiki({ "../README.md": "# Ours\n", "README.md": "# The wiki\n" });
    await createPage(openWiki(root), { kind: "question", title: "A", related: ["README.md", ".memex/README.md"] });
    expect(read(root, ".open-questions/a.md")).toMatch(
      /\(\.\.\/\.\.\/README\.md\)\n- \[The wiki\]\(\.\.\/README\.md\)/,
    );
  });

  test("a question is filed, refused twice, and closed with its links repaired", async () => {
    const root = makeWiki({ "../src/a.ts": "" });
    const wiki = openWiki(root);
    const request = { kind: "question", title: "Кто платит: мы?", related: ["src/a.ts"] };
    const created = await createPage(wiki, request);
    fits("new", created);
    expect(created.path).toBe(".memex/.open-questions/кто-платит-мы.md");
    expect(await findingsOf(root)).toEqual([]);
    await expect(createPage(wiki, request)).rejects.toThrow("already exists");
    await expect(resolveItem(wiki, created.slug, {})).rejects.toThrow("--note");

    fits("resolve", await resolveItem(wiki, created.slug, { note: "They do.", by: "ops" }));
    const closed = read(root, ".open-questions/.resolved/кто-платит-мы.md");
    expect(closed).toMatch(
      /status: resolved\n.*resolved_by: ops\n.*\(\.\.\/\.\.\/\.\.\/src\/a\.ts\).*## Resolution \(\d+.*\n\nThey do\.\n$/s,
    );
    expect(read(root, "index.md")).toContain(`(.open-questions/.resolved/кто-платит-мы.md) (closed ${daysAgo(0)})`);
    expect(read(root, "log.md")).toMatch(/open-question \| .*open-q-resolved \| /s);
    expect(await findingsOf(root)).toEqual([]);
  });

  test("pages go to their type's place, with a slug of their own, and all reach the index", async () => {
    const root = makeWiki();
    const made = await Promise.all(
      ["topic", "note"].map((kind) => createPage(openWiki(root), { kind, title: "Tax", summary: "What is owed." })),
    );
    expect(made.map(({ path, slug }) => [path, slug])).toEqual([
      [".memex/topics/tax/README.md", "tax"],
      [".memex/notes/tax.md", "tax-note"],
    ]);
    expect(await findingsOf(root, "index-only")).toEqual([]);
    expect(read(root, "index.md")).toContain("## Notes\n\n- [Tax](notes/tax.md) — What is owed.\n");
  });

  test.each([
    [{ kind: "poem", title: "A" }, "no type"],
    [{ kind: "note", title: "???" }, "--slug"],
    [{ kind: "note", title: "A", folder: "junk" }, "top-level"],
    [{ kind: "note", title: "A", folder: "../.." }, "not a place"],
    [{ kind: "action", title: "A", due: "Friday" }, "YYYY-MM-DD"],
    [{ kind: "question", title: "A", related: ["gone.ts"] }, "no such file"],
  ])("%j is refused", async (request, reason) => {
    const root = makeWiki();
    const before = content(root);
    await expect(createPage(openWiki(root), request)).rejects.toThrow(reason);
    expect(content(root)).toEqual(before);
  });

  test("resume gives the note, and what is open with its flags", async () => {
    const root = makeWiki({
      "next-session.md": "Second.",
      "../NEXT-SESSION.md": "First.",
      ".open-questions/a.md": page("A", "", { status: "open", created: daysAgo(20) }),
      ".open-questions/b.md": page("B", "", { status: "open", created: daysAgo(100), owner: "ops" }),
    });
    await createPage(openWiki(root), { kind: "action", title: "Pay", due: daysAgo(1), related: ["index.md"] });
    const result = await resume(openWiki(root));
    fits("resume", result);
    expect(result).toMatchObject({
      note: { path: "NEXT-SESSION.md", text: "First." },
      questions: [
        { title: "B", flags: ["overdue"], age_group: "over 3 months" },
        { title: "A", flags: ["unowned"], age_group: "1 to 4 weeks" },
      ],
      actions: [{ title: "Pay", flags: ["overdue"] }],
    });
  });
});

describe("mv", () => {
  const pages = {
    "topics/billing/README.md": page(
      "Money",
      "[n](../../notes/a.md) ![c](chart.png) [s](../../../src/a.ts) [top](#money)",
      { slug: "billing", updated: daysAgo(9) },
    ),
    "topics/billing/chart.png": "",
    "notes/a.md":
      '\ufeff[x](../topics/billing/README.md#tax "Title")\r\n[[billing#Tax|label]] [[Money]] `[[billing]]` ![[topics/billing/chart.png]]\r\n[y][r]\r\n\r\n[r]: <../topics/billing>\r\n',
    "raw/b.md": "[x](../topics/billing/README.md)",
    "../src/a.ts": "",
  };

  test("a folder moves with every link to and from it, and no other byte changes", async () => {
    const root = makeWiki(pages);
    const result = await movePage(openWiki(root), "topics/billing", "notes/deep/payments");
    fits("mv", result);
    expect(result.not_rewritten).toEqual([".memex/raw/b.md"]);
    expect(read(root, "notes/a.md")).toBe(
      '\ufeff[x](deep/payments/README.md#tax "Title")\r\n[[payments#Tax|label]] [[Money]] `[[billing]]` ![[notes/deep/payments/chart.png]]\r\n[y][r]\r\n\r\n[r]: <deep/payments/README.md>\r\n',
    );
    expect(read(root, "notes/deep/payments/README.md")).toBe(
      page("Money", "[n](../../a.md) ![c](chart.png) [s](../../../../src/a.ts) [top](#money)", {
        slug: "payments",
        updated: daysAgo(0),
      }),
    );
    expect(await search(root, "money")).toContain("notes/deep/payments/README.md");
  });

  test.each([
    ["notes/a.md", "raw/b.md", "already exists"],
    ["notes/a.md", "notes/Bad Name.md", "[wiki:name]"],
    ["notes/a.md", "../../out.md", "not a place"],
    ["topics/billing", "topics/billing/inner", "inside what is moved"],
    ["log.md", "notes/log.md", "cannot be moved"],
    ["topics/billing", "topics/payments", "read-only"],
  ])("%s to %s is refused, and nothing changes", async (from, to, reason) => {
    const root = makeWiki(pages);
    chmodSync(join(root, ".memex/notes/a.md"), 0o444);
    const before = content(root);
    await expect(movePage(openWiki(root), from, to)).rejects.toThrow(reason);
    expect(content(root)).toEqual(before);
  });

  test("a merge that a legacy encoding cannot hold is refused, and nothing changes", async () => {
    const root = makeWiki({ "notes/a.md": "請求", "notes/b.md": Buffer.from("Café", "latin1") });
    const before = content(root);
    await expect(mergePages(openWiki(root), "a", "b")).rejects.toThrow("Save it as UTF-8");
    expect(content(root)).toEqual(before);
  });

  test("a merge keeps both texts and the earlier date, and redirects links", async () => {
    const root = makeWiki({
      "index.md": "- [A](notes/a.md)\n- [B](topics/b/README.md)\n- [C](notes/c.md)\n",
      "notes/a.md": page("A", "Alpha, see [c](c.md).", { created: "2020-01-01", owner: "ops" }),
      "topics/b/README.md": page("B", "Beta."),
      "notes/c.md": "[[a]]",
    });
    await mergePages(openWiki(root), "a", "b");
    expect(read(root, "topics/b/README.md")).toMatch(
      /created: 2020-01-01.*Beta\.\n\n## Merged from A.*owner: ops.*- \[A\]\(notes\/a\.md\).*Alpha, see \[c\]\(\.\.\/\.\.\/notes\/c\.md\)/s,
    );
    expect([read(root, "notes/c.md"), read(root, "index.md")]).toEqual([
      "[[b]]",
      "- [B](topics/b/README.md)\n- [C](notes/c.md)\n",
    ]);
    expect(await findingsOf(root)).toEqual([]);
  });
});

test("promotion copies, relinks, marks the source unless it is raw, and refuses a second time", async () => {
  const root = makeWiki({ "raw/talk.md": "# Talk\n" });
  writeFiles(root, { "docs/Retry Design.md": "# Retries\n\nSee [code](../src/a.ts).", "src/a.ts": "" });
  const wiki = openWiki(root);
  fits("promote", await promote(wiki, "docs/Retry Design.md", "topic"));
  expect(read(root, "topics/retry-design/README.md")).toMatch(
    /status: active.*\[code\]\(\.\.\/\.\.\/\.\.\/src\/a\.ts\)/s,
  );
  expect(readFile(root, "docs/Retry Design.md")).toBe(
    `# Retries\n\nSee [code](../src/a.ts).\n\n> Promoted on ${daysAgo(0)} to [Retries](../.memex/topics/retry-design/README.md).\n`,
  );
  await promote(wiki, "raw/talk.md", "note");
  expect(read(root, "raw/talk.md")).toBe("# Talk\n");
  expect(await findingsOf(root, ...UNLINKED)).toEqual([]);
  await expect(promote(wiki, "raw/talk.md", "note")).rejects.toThrow("already exists");
});

test("a rename leaves no link resting on a title that repeated the old name", async () => {
  const root = makeWiki({
    "topics/queues/README.md": page("Queues"),
    "notes/a.md": page("A", "[[queues]] and [[Queues#retry|more]]"),
  });
  await movePage(openWiki(root), "topics/queues", "topics/job-queues");
  expect(readFile(root, ".memex/notes/a.md")).toContain("[[job-queues]] and [[job-queues#retry|more]]");
});

test("a move follows references in front matter and HTML, and leaves code and comments", async () => {
  const text = (name) =>
    page(
      "A",
      `<a class="x" href="${name}.md#top">it</a> \`<a href="old.md">\`\n\n<!-- <a href="old.md"> -->\n\n    <a href="old.md">`,
      {
        parent: `"[[${name}]]"`,
        sibling: `"[[notes/${name === "old" ? "old.md" : name}]]"`,
        far: "../../../elsewhere/x.md",
        see: `[notes/${name}.md, ".memex/notes/${name}.md", notes/gone.md]`,
        summary: "About notes/old.md and more",
      },
    );
  const root = makeWiki({ "notes/old.md": page("Old"), "notes/a.md": text("old") });
  await movePage(openWiki(root), "notes/old.md", "notes/new.md");
  expect(readFile(root, ".memex/notes/a.md")).toBe(text("new"));
});

test("a merge keeps each page's footnotes and reference links leading where they did", async () => {
  const sources = (name) =>
    `[1]: https://${name}.example/\n[spec]: https://${name}.example/spec\n[c]: c.md\n\n[^1]: By ${name}\n`;
  const prose = "[Paper][1], [spec], [spec][], [c], `[1]`, claim[^1].\n\n";
  const root = makeWiki({ "notes/a.md": prose + sources("a"), "notes/b.md": prose + sources("b"), "notes/c.md": "" });
  await mergePages(openWiki(root), "a", "b");
  expect(read(root, "notes/b.md")).toBe(
    `${prose}${sources("b")}\n## Merged from a\n\n` +
      "[Paper][1-2], [spec][spec-2], [spec][spec-2], [c], `[1]`, claim[^1-2].\n\n" +
      "[1-2]: https://a.example/\n[spec-2]: https://a.example/spec\n[c]: c.md\n\n[^1-2]: By a\n",
  );
});

test("a move follows a link in a footnote, and renames a wikilink's definition with it", async () => {
  const root = makeWiki({
    "notes/tags.md": "",
    "notes/a.md": "[[tags]], [[tags]][^1]\n\n[^1]: [Tags](tags.md)\n\n[tags]: tags.md 'Tags'\n",
    "notes/b.md": "[[tags]] or [tags]\n\n[tags]: tags.md\n",
    "notes/c.md": "[[tags]] [labels]\n\n[tags]: tags.md\n[labels]: https://a.example/\n",
  });
  await movePage(openWiki(root), "notes/tags.md", "notes/labels.md");
  expect(read(root, "notes/c.md")).toContain("[tags]: labels.md\n[labels]: https://a.example/");
  expect([read(root, "notes/a.md"), read(root, "notes/b.md")]).toEqual([
    "[[labels]], [[labels]][^1]\n\n[^1]: [Tags](labels.md)\n\n[labels]: labels.md 'Tags'\n",
    "[[labels]] or [tags]\n\n[tags]: labels.md\n",
  ]);
});
