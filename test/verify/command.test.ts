import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { staleClaims } from "../../scripts/verify/check.ts";
import { openRepository } from "../../scripts/verify/repository/repository.ts";
import { bearings } from "../support/cli.ts";
import { commit, linkTo, makeProject, makeRepository, runGit, snapshot } from "../support/project.ts";
import { verifyProject } from "../support/results.ts";

const STALE = "See `src/missing.ts`.\n";

test("finds instruction files at any depth, what they import, and a link's file once", async () => {
  const root = makeRepository({
    ".gitignore": "CLAUDE.local.md\n",
    "AGENTS.md": "@docs/more.md",
    "CLAUDE.md": linkTo("AGENTS.md"),
    "CLAUDE.local.md": "",
    "docs/more.md": STALE,
    "docs/other.md": STALE,
    "src/.cursor/rules/a.mdc": "",
    "test/fixtures/AGENTS.md": STALE,
    "templates/app/AGENTS.md": STALE,
    "GEMINI.md": Buffer.from([1, 2, 3, 0, 5, 6, 7, 8]),
  });
  const { files, findings, warnings } = await verifyProject(root);
  expect(files.map(({ path }) => path).sort()).toEqual([
    "AGENTS.md",
    "CLAUDE.local.md",
    "docs/more.md",
    "src/.cursor/rules/a.mdc",
  ]);
  expect(findings.map(({ file }) => file)).toEqual(["docs/more.md"]);
  expect(warnings).toMatchObject([{ file: "GEMINI.md", message: "is not a text file" }]);
});

test("the contract: root, exit codes, JSON, and no writes", () => {
  const root = makeRepository({ "AGENTS.md": STALE, "src/a.ts": "" });
  const { status, json } = bearings(["verify", "--format", "json"], { cwd: join(root, "src") });
  expect(status).toBe(1);
  expect(schemaFaults("verify", json)).toEqual([]);
  expect(json).toMatchObject({
    files: [{ path: "AGENTS.md", bytes: 22, claims: 1 }],
    summary: { ok: 0, stale: 1, unknown: 0 },
  });
  expect(bearings(["verify", "--root", root, "--fail-on", "high"]).status).toBe(0);
  expect(bearings(["verify", "--root", root, "none.md"]).status).toBe(2);
  expect(runGit(root, "status", "--porcelain", "--ignored")).toBe("");
});

test("a named file may lie outside the root, which needs no git", async () => {
  const notes = join(makeProject({ "notes.txt": `\`src/a.ts\` ${STALE}` }), "notes.txt");
  const { summary } = await verifyProject(makeProject({ "src/a.ts": "" }), { files: [notes] });
  expect(summary).toEqual({ ok: 1, stale: 1, unknown: 0 });
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
])("--fix follows a chain of renames and changes no other byte: %s", async (_, save) => {
  const body = "export const thing = 'a long enough line for git to see the rename';";
  const text = (path, guide) => `# Café  \r\n\r\n\`./${path}:thing\` [g](${guide}#top)\r\n\`src/gues.ts\``;
  const root = makeRepository({
    "AGENTS.md": save(text("src/a.ts", "docs/GUIDE.md")),
    "src/a.ts": body,
    "src/guess.ts": "",
    "docs/guide.md": "",
  });
  commit(root, { "src/a.ts": null, "src/b.ts": body });
  commit(root, { "src/b.ts": null, "lib/c.ts": body });
  const before = snapshot(root);
  const { fixed, findings } = await verifyProject(root, { fix: true });
  expect(readFileSync(join(root, "AGENTS.md"))).toEqual(save(text("lib/c.ts", "docs/guide.md")));
  expect([fixed.length, findings.map(({ suggestion }) => suggestion)]).toEqual([2, ["src/guess.ts"]]);
  expect({ ...snapshot(root), "AGENTS.md": "" }).toEqual({ ...before, "AGENTS.md": "" });
});

test("any text gives findings on lines that exist, and no crash", async () => {
  const repository = await openRepository(makeProject({ "src/a.ts": "", "package.json": {}, Makefile: "a:" }));
  const parts = [
    "`",
    "```sh\n",
    "```\n",
    "\n",
    "\r\n",
    " ",
    "src/",
    "b.ts",
    "../",
    "cd ",
    "npm run ",
    "make ",
    "├── ",
    "[x](",
    ")",
    "@",
    "*",
    "{",
    "|",
    "- ",
    "> ",
    "$A_B",
    "'",
    "Node 2",
    "%",
    ":",
    "---\n",
    "\\",
  ];
  const holds = async (pieces) => {
    const text = pieces.join("");
    for (const { line } of await staleClaims(repository, "AGENTS.md", text))
      expect(line).toBeLessThanOrEqual(text.split("\n").length);
  };
  await fc.assert(fc.asyncProperty(fc.array(fc.constantFrom(...parts), { maxLength: 40, size: "max" }), holds), {
    seed: 4,
    numRuns: 500,
  });
});

test("a file of the same name is suggested only if it came as the old one went", async () => {
  const root = makeRepository({
    "AGENTS.md": "`app/a/moved.rb` `app/a/early.rb` `app/a/late.rb`",
    ...Object.fromEntries(
      ["a/moved", "a/early", "a/late", "a/stays", "b/early"].map((name) => [`app/${name}.rb`, name]),
    ),
  });
  commit(root, {
    "app/a/moved.rb": null,
    "app/a/early.rb": null,
    "app/a/late.rb": null,
    "app/b/moved.rb": "rewritten",
  });
  commit(root, { "app/b/late.rb": "unrelated" });
  const { findings } = await verifyProject(root, {});
  expect(findings.map(({ suggestion }) => suggestion)).toEqual(["app/b/moved.rb", null, null]);
});

test("a folder that was split is not renamed by --fix", async () => {
  const filesIn = (folders) => Object.fromEntries(folders.map((folder, at) => [`${folder}/${at}.txt`, `text ${at}`]));
  const root = makeRepository({ "AGENTS.md": "`web/app/`", ...filesIn(["web/app", "web/app", "web/app"]) });
  commit(root, { "web/app": null, ...filesIn(["web/public", "web/public", "web/src"]) });
  expect((await verifyProject(root, {})).findings).toMatchObject([{ suggestion: "web/public", fixable: false }]);
});

test("a variable that stands for any variable is no claim", async () => {
  const root = makeRepository({ "AGENTS.md": "Write `$VAR`, as in `$VAR_DIR`.", "a.js": "process.env.VAR_PATH" });
  expect((await verifyProject(root, {})).findings).toMatchObject([{ rule: "env", evidence: "VAR_DIR" }]);
});
