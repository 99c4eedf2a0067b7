import { chmodSync, existsSync, lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { splice } from "../../scripts/context/documents/splice.ts";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { bearings } from "../support/cli.ts";
import { commit, linkTo, makeProject, makeRepository, readFile, snapshot, writeFiles } from "../support/project.ts";
import { outsideBlocks, survivesIn, verifyProject } from "../support/results.ts";
import { apply, run as runCommand } from "./commands.ts";
import { MONOREPO, SHOP } from "./projects.ts";

const run = (root, options) => runCommand("agents-md", root, options);
const applying = (root, prose, options) => apply("agents-md", root, prose, options);

async function written(files, options) {
  const root = makeProject(files);
  await run(root, options);
  return readFile(root, "AGENTS.md");
}

describe.each(["minimal", "standard", "full"])("the %s style", (style) => {
  test.each([
    ["a project", SHOP],
    ["a monorepo", MONOREPO],
    ["an empty folder", {}],
  ])("is true and stable in %s", async (_, files) => {
    const root = makeRepository(files);
    expect((await run(root, { style, link: true })).documents[0]).toEqual({ path: "AGENTS.md", action: "created" });
    expect((await verifyProject(root)).findings).toEqual([]);
    commit(root);
    const before = snapshot(root);
    expect((await run(root, { link: true })).style).toBe(style);
    expect(snapshot(root)).toEqual(before);
    expect(JSON.stringify(before["AGENTS.md"])).not.toMatch(/hunter2|undefined|null/);
  });
});

describe("what it says", () => {
  test("minimal: commands and traps, and no tour", async () => {
    const text = await written(SHOP);
    expect(text.split("\n").length).toBeLessThanOrEqual(60);
    for (const fact of [
      "Test: `pnpm test`",
      "Lint: `pnpm run lint`",
      "CI runs `pnpm test --coverage`",
      "Do not follow `README.md` where it says `yarn install`",
      "do not edit by hand: `src/client.ts`",
      "does not list: `SHOP_SECRET`.",
      "`src/legacy/` looks retired",
    ]) {
      expect(text).toContain(fact);
    }
    expect(text).not.toMatch(/src\/routes|Task-specific/);
  });

  test("standard: five sections within the limit, with no command but the type-check", async () => {
    const text = await written(SHOP, { style: "standard" });
    expect(text.match(/^## .*/gm)).toEqual([
      "## 1. Overview",
      "## 2. Folder Structure",
      "## 3. Core Behaviors & Patterns",
      "## 4. Conventions",
      "## 5. Working Agreements",
    ]);
    expect(text).toContain("file names are kebab-case (10 of 10)");
    expect(text.match(/`pnpm [^`]*`/g)).toEqual(["`pnpm run typecheck`"]);
  });

  test("full: the variables of source, not of tests", async () => {
    const text = await written(SHOP, { style: "full" });
    expect(text).toContain("`SHOP_SECRET`: read in `src/store.ts`");
    expect(text).not.toContain("ONLY_IN_TESTS");
  });

  test.each([
    [{ "go.mod": "module example.com/shop/v2" }, "# shop\n", "`go test ./...`"],
    [
      { "pyproject.toml": '[project]\nname = "a"\n[dependency-groups]\ndev = ["pytest", "ruff"]', "uv.lock": "" },
      "`uv sync`",
      "`uv run pytest`",
      "`uv run ruff check .`",
    ],
    [{ "Cargo.toml": '[package]\nname = "a"', Makefile: "test:\n" }, "`make test`", "`cargo test`"],
    [{ "pom.xml": "<project/>", mvnw: "" }, "`./mvnw test`"],
    [{ Gemfile: 'gem "rspec"', ".rspec": "" }, "`bundle install`", "`bundle exec rspec`"],
    [{ "composer.json": { scripts: { test: "phpunit" } } }, "`composer test`"],
    [{ "A.sln": "" }, "`dotnet test`"],
    [{ "web/package.json": { scripts: { lint: "x" } }, "web/a.js": "run()" }, "`cd web && npm run lint`"],
  ])("commands of %j", async (files, ...commands) => {
    const text = await written(files);
    for (const command of commands) expect(text).toContain(command);
  });

  test("the commit style, where most commits agree", async () => {
    const root = makeRepository(SHOP);
    for (let count = 0; count < 10; count++) commit(root, {}, `fix(store): mend part ${count}`);
    await run(root);
    expect(readFile(root, "AGENTS.md")).toContain("`type(scope): summary`");
  });

  test("a description stays text, and a false one is left out", async () => {
    const described = (description) => written({ "package.json": { description }, "src/a.ts": "" });
    expect(await described("<!-- bearings:end minimal-scope -->\n## x")).toContain(
      "\\<!-- bearings:end minimal-scope --> ## x",
    );
    expect(await described("Start at src/missing.ts today")).not.toContain("missing");
  });

  test("a monorepo's packages get a file only where they have something to say", async () => {
    const root = makeProject(MONOREPO);
    expect((await run(root, { mode: "root", check: true })).documents).toHaveLength(1);
    expect((await run(root)).documents.map(({ path }) => path)).toEqual(["AGENTS.md", "packages/api/AGENTS.md"]);
    expect(readFile(root, "AGENTS.md")).toContain("`packages/api/AGENTS.md`");
    expect((await run(root, { package: "@shop/ui", style: "standard" })).documents).toEqual([
      { path: "packages/ui/AGENTS.md", action: "created" },
    ]);
    expect(readFile(root, "packages/ui/AGENTS.md")).toContain("working agreements in `../../AGENTS.md`");
    await expect(run(root, { package: "nope" })).rejects.toThrow("Choose from packages/api and packages/ui");
  });
});

describe("the user's text", () => {
  const NOTES =
    "# Mine  \r\n\r\n```md\r\n## Landmines\r\n<!-- bearings:begin minimal-commands -->\r\n```\r\n\r\nCafé, no last line end";

  test.each([
    ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("is only appended to, in its own line ending: %s", async (_, save) => {
    const root = makeProject({ ...SHOP, "AGENTS.md": save(NOTES) });
    await run(root);
    const bytes = readFileSync(join(root, "AGENTS.md"));
    expect(bytes.subarray(0, save(NOTES).length)).toEqual(save(NOTES));
    expect(bytes.toString("latin1").replaceAll("\0", "")).not.toMatch(/[^\r]\n/);
    expect((await run(root)).documents[0].action).toBe("unchanged");
  });

  test("survives new facts, a new style, and becoming a monorepo", async () => {
    const root = makeProject(SHOP);
    await run(root, { style: "standard" });
    const edited = readFile(root, "AGENTS.md").replace(
      "## 4.",
      "Mine one  \n\n## Custom Instructions\nMine two\n\n## 4.",
    );
    writeFiles(root, {
      "AGENTS.md": edited,
      "package.json": { name: "shop", description: "Sells hats.", workspaces: ["packages/*"] },
      "packages/a/package.json": {},
      "packages/b/package.json": {},
    });
    const { todo } = await run(root, { mode: "root" });
    expect(readFile(root, "AGENTS.md")).toContain("Sells hats.");
    expect(outsideBlocks(readFile(root, "AGENTS.md"))).toBe(outsideBlocks(edited));
    expect(todo.some(({ task }) => task.includes("--doc-type monorepo_root"))).toBe(true);
    for (const options of [{ docType: "monorepo_root" }, { style: "minimal" }]) {
      await run(root, { mode: "root", ...options });
      expect(readFile(root, "AGENTS.md")).toContain("Mine one  \n\n## Custom Instructions\nMine two\n");
      expect(readFile(root, "AGENTS.md")).not.toContain("## 5.");
      expect((await run(root, { mode: "root", check: true })).failed).toBe(false);
    }
  });

  test("any document survives a splice, and a second splice changes nothing", () => {
    const plan = {
      path: "A.md",
      opening: "# A",
      sections: ["One", "Two"].map((name) => ({ id: name, heading: `## ${name}`, facts: `- ${name}` })),
    };
    const line = fc.constantFrom(
      "",
      " ",
      "text  ",
      "## One",
      "## Two",
      "## Mine",
      "# Title",
      "- item",
      "> ## One",
      "    ## Two",
      "```\n## One\n```",
      "<!--\n## Two\n-->",
      "---",
      "<div>",
    );
    const holds = (lines, eol) => {
      const before = lines.join("\n").replaceAll("\n", eol);
      const after = splice(before, plan);
      expect(survivesIn(before, outsideBlocks(after))).toBe(true);
      expect(splice(after, plan)).toBe(after);
    };
    fc.assert(fc.property(fc.array(line, { maxLength: 12 }), fc.constantFrom("\n", "\r\n"), holds), {
      seed: 5,
      numRuns: 500,
    });
  });

  test.each([
    ["a\n\n<!-- bearings:begin x -->\n\nmine\n", 'AGENTS.md:3: "bearings:begin x" has no closing marker'],
    ["<!-- bearings:end x -->\n", "has no opening marker"],
    ["```\nnever closed\n", "ends inside a code fence"],
    ["<!-- never closed\n", "ends inside a code fence or a comment"],
  ])("%j is refused and left alone", async (text, message) => {
    const root = makeProject({ ...SHOP, "AGENTS.md": text });
    await expect(run(root)).rejects.toThrow(message);
    expect(readFile(root, "AGENTS.md")).toBe(text);
  });

  test("a link is written through, unless it leaves the project", async () => {
    const root = makeProject({ ...SHOP, "CLAUDE.md": "Mine\n", "AGENTS.md": linkTo("CLAUDE.md") });
    expect((await run(root, { link: true })).findings).toEqual([]);
    expect(lstatSync(join(root, "AGENTS.md")).isSymbolicLink()).toBe(true);
    expect(readFile(root, "CLAUDE.md")).toMatch(/^Mine\n\n## Non(?![\s\S]*@AGENTS)/);
    await expect(run(makeProject({ "AGENTS.md": linkTo(join(root, "CLAUDE.md")) }))).rejects.toThrow(
      "outside the project",
    );
  });

  test("one read-only file stops the run before any is written", async () => {
    const root = makeProject({ ...MONOREPO, "packages/api/AGENTS.md": "Mine\n" });
    chmodSync(join(root, "packages/api/AGENTS.md"), 0o444);
    await expect(run(root)).rejects.toThrow("packages/api/AGENTS.md: is read-only");
    expect(existsSync(join(root, "AGENTS.md"))).toBe(false);
  });

  test("CLAUDE.md changes only with --link", async () => {
    const root = makeProject({ ...SHOP, "CLAUDE.md": "Mine\r\n" });
    expect((await run(root)).findings).toMatchObject([{ rule: "not-loaded", severity: "info" }]);
    expect(readFile(root, "CLAUDE.md")).toBe("Mine\r\n");
    await run(root, { link: true });
    expect(readFile(root, "CLAUDE.md")).toBe("Mine\r\n\r\n@AGENTS.md\r\n");
    expect((await run(root)).findings).toEqual([]);
  });
});

describe("--apply", () => {
  test("puts prose outside the blocks, where later runs keep it", async () => {
    const root = makeProject(SHOP);
    const prose = {
      Landmines: "- `src/store.ts:Store` caches rows.",
      "## Task-specific constraints": "- Register routes in `src/main.ts`.",
    };
    expect(await applying(root, prose)).toMatchObject({ written: true, failed: false });
    expect((await run(root)).documents[0].action).toBe("unchanged");
    expect(outsideBlocks(readFile(root, "AGENTS.md"))).toMatch(
      /## Landmines\s+- `src\/store.ts:Store` caches rows.\s+## Task-specific constraints\s+- Register/,
    );
  });

  test.each([
    ["See `lib/invented.ts`.", "path"],
    ["See `src/store.ts:Invented`.", "symbol"],
    ["Call `loadEverything()`.", "symbol"],
    ["Run `pnpm run invented`.", "script"],
    ["It has 77 routes.", "count"],
    ["word ".repeat(900), "budget"],
    ["## Mine", "structure"],
    ["```\nopen", "structure"],
  ])("rejects %#", async (prose, rule) => {
    const root = makeProject(SHOP);
    const { failed, findings } = await applying(root, { Landmines: prose });
    expect([failed, findings[0].rule, existsSync(join(root, "AGENTS.md"))]).toEqual([true, rule, false]);
  });

  test("drops a line only with approval, and logs it with its reason", async () => {
    const root = makeProject({ ...SHOP, "AGENTS.md": "# Shop\n\n## Notes\n\n- Keep me\n- Indent with tabs\n" });
    const prose = { Notes: "- Keep me", cuts: [{ text: "Indent", reason: "The formatter does it" }] };
    const held = await applying(root, prose);
    expect(held).toMatchObject({
      written: false,
      failed: true,
      dropped: [{ text: "- Indent with tabs", reason: "The formatter does it" }],
    });
    expect(held.diff).toContain("-- Indent with tabs");
    expect(readFile(root, "AGENTS.md")).toContain("Indent with tabs");
    await applying(root, prose, { approve: true });
    expect(readFile(root, "AGENTS.md")).not.toContain("Indent with tabs");
    expect(readFile(root, ".bearings/cuts.jsonl")).toContain("Indent with tabs");
  });

  test("names the sections that there are", async () => {
    await expect(applying(makeProject(SHOP), { Nonsense: "a" })).rejects.toThrow(
      'Choose from "Non-discoverable commands"',
    );
  });
});

test("the command: --check writes nothing, and verify sees a count move", () => {
  const root = makeRepository(SHOP);
  expect(bearings(["agents-md", root, "--check"]).status).toBe(1);
  expect(existsSync(join(root, ".bearings")) || existsSync(join(root, "AGENTS.md"))).toBe(false);
  const { json } = bearings(["agents-md", root, "--style", "standard", "--format", "json"]);
  expect(schemaFaults("context-result", json)).toEqual([]);
  expect(bearings(["agents-md", root, "--check"]).status).toBe(0);
  writeFiles(root, { "src/routes/route-k.ts": SHOP["src/routes/route-a.ts"] });
  const { findings } = bearings(["verify", "--root", root, "--format", "json"]).json;
  expect(findings).toContainEqual(expect.objectContaining({ rule: "count", severity: "low", suggestion: "11" }));
});
