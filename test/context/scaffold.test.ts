import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openProject } from "../../scripts/context/project.ts";
import { remember } from "../../scripts/context/scaffold/remember.ts";
import { bearings } from "../support/cli.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";
import { apply, rejections, run } from "./commands.ts";
import { MONOREPO, SHOP } from "./projects.ts";

const primitive = (name) => `.claude/primitives/${name}.md`;

test("a first run lists every script, even one whose file is gone", async () => {
  const root = makeProject(SHOP);
  expect((await run("scaffold", root)).mode).toBe("first");
  const text = readFile(root, primitive("local-dev"));
  for (const line of [
    "`pnpm test`: `vitest`",
    "`pnpm run lint`: `eslint .`",
    "`pnpm run typecheck`",
    "`pnpm run dev`",
    "`pnpm run db:seed`",
  ])
    expect(text).toContain(line);
  expect(text).not.toContain("Port");
  expect(readFile(root, ".claude/rules/project-context.md").trim().split("\n")).toHaveLength(3);
});

test.each([
  [
    { "package.json": { scripts: { dev: "next dev -p 4000" }, dependencies: { next: "15" } } },
    "local-dev",
    "Port: 4000, set in `package.json`",
  ],
  [{ "package.json": { dependencies: { next: "15" } } }, "local-dev", "Port: 3000 is the default of `next`"],
  [{ "go.mod": "module a\ngo 1.24\nrequire gorm.io/gorm v1.25.0" }, "stack", "Database: `gorm.io/gorm` at `v1.25.0`"],
  [{ Gemfile: 'gem "rails"', ".ruby-version": "3.4.1" }, "stack", "Needs ruby, at `3.4.1`"],
])("facts of %j", async (files, name, fact) => {
  const root = makeProject(files);
  await run("scaffold", root);
  expect(readFile(root, primitive(name))).toContain(fact);
});

test("an existing index keeps its rows and sections, and gains the project's skills", async () => {
  const mine =
    "# Mine\n\n## Orient Here\n\n| Need | Read |\n|---|---|\n| Deploy | the runbook |\n\n## Runbook\n\nCall first.\n";
  const root = makeProject({
    ...SHOP,
    ".claude/AGENTS.md": mine,
    ".claude/skills/ship/SKILL.md": "---\ndescription: Ships it: fast\n---",
  });
  await run("scaffold", root);
  expect(readFile(root, ".claude/AGENTS.md")).toMatch(
    /stack\.md[\s\S]*\| Deploy \| the runbook \|[\s\S]*ship\/SKILL\.md`: Ships it: fast[\s\S]*## Runbook\n\nCall first\.\n$/,
  );
});

test("a review refreshes facts, flags stale prose, and never touches the active context", async () => {
  const root = makeProject(SHOP);
  await apply("scaffold", root, { "Error Handling": "- See `src/store.ts:Store`." });
  writeFiles(root, {
    [primitive("active-context")]: "mine",
    "src/store.ts": "export class Depot {}",
    "package.json": { ...SHOP["package.json"], dependencies: { express: "^6.0.0" } },
  });
  const { mode, refreshed, findings } = await run("scaffold", root);
  expect([mode, readFile(root, primitive("active-context"))]).toEqual(["review", "mine"]);
  expect(refreshed.find(({ file }) => file === primitive("stack")).added).toContain(
    "- Framework: `express` at `^6.0.0`",
  );
  expect(findings).toMatchObject([{ rule: "symbol", file: primitive("conventions") }]);
});

test("optional primitives: advised, made on request, and a glossary never empty", async () => {
  const root = makeProject(MONOREPO);
  expect((await run("scaffold", root)).todo.at(-1).task).toContain("--with architecture");
  await run("scaffold", root, { with: ["architecture", "glossary"] });
  expect(["architecture", "glossary"].map((name) => existsSync(join(root, primitive(name))))).toEqual([true, false]);
  await apply("scaffold", root, { Terms: "- Button: `packages/ui/src/index.ts:Button`." });
  expect(readFile(root, ".claude/AGENTS.md")).toMatch(/glossary\.md[\s\S]*architecture\.md/);
});

test("an empty project gets questions", async () => {
  expect((await run("scaffold", makeProject())).questions).toHaveLength(5);
});

test("remember files a fact outside the blocks, replaces what it contradicts, and refuses a false one", async () => {
  const root = makeProject(SHOP);
  const file = async (fact, more) => remember(await openProject(root), { fact, primitive: "local-dev", ...more });
  await expect(file("Early.")).rejects.toThrow('Run "bearings scaffold" first');
  await run("scaffold", root);
  await file("Staging keeps its data.", { section: "Deployment" });
  expect(bearings(["remember", "Fridays are frozen.", "--section", "Deployment"], { cwd: root }).status).toBe(0);
  await file("Staging is reset nightly.", { replaces: "keeps its data" });
  expect(readFile(root, primitive("local-dev"))).toContain(
    "end scaffold-deployment -->\n\n- Staging is reset nightly.\n- Fridays are frozen.\n\n## Common",
  );
  expect((await file("Fridays are frozen.")).documents[0].action).toBe("unchanged");
  expect(rejections(await file("Run `pnpm run invented` first."))).toEqual(["script"]);
  await expect(file("Other.", { replaces: "pnpm install" })).rejects.toThrow("That line is measured");
  expect((await run("scaffold", root, { check: true })).failed).toBe(false);
});
