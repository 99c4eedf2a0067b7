// What holds for all the context documents alike.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { bearings } from "../support/cli.ts";
import {
  commit,
  makeProject,
  makeRepository,
  readFile,
  scratchFolder,
  snapshot,
  writeFiles,
} from "../support/project.ts";
import { survivesIn } from "../support/results.ts";
import { COMMANDS, inHome, runAll } from "./commands.ts";
import { MONOREPO, SHOP } from "./projects.ts";

describe.each([
  ["a project", () => makeRepository(SHOP)],
  ["a monorepo", () => makeRepository(MONOREPO)],
  [
    "Python with no git",
    () => makeProject({ "pyproject.toml": '[project]\nname = "till"', "till/__init__.py": "class Till:\n  pass\n" }),
  ],
  ["an empty folder", () => makeProject()],
])("in %s", (_, make) => {
  test("they are true, and no run changes what another wrote", async () => {
    const [root, home] = [make(), inHome()];
    await runAll(root);
    const { json } = bearings(["verify", "--root", root, "--format", "json"], { env: { HOME: home } });
    expect([json.findings, json.warnings]).toEqual([[], []]);
    if (existsSync(join(root, ".git"))) commit(root);
    const before = [snapshot(root), snapshot(home)];
    const actions = (await runAll(root)).flatMap(({ documents }) => documents.map(({ action }) => action));
    expect(new Set(actions)).toEqual(new Set(["unchanged"]));
    expect([snapshot(root), snapshot(home)]).toEqual(before);
    expect(JSON.stringify([{ ...before[0], ".env": "" }, before[1]])).not.toMatch(/hunter2|undefined|NaN|\[object/);
  });
});

test("the user's text survives new facts, with CRLF, a mark and a fake heading", async () => {
  const root = makeRepository(SHOP);
  inHome();
  await runAll(root);
  const paths = [
    "docs/shop.md",
    ".agent/local/PROJECT-KNOWLEDGE.md",
    ".claude/AGENTS.md",
    ".claude/primitives/stack.md",
    "agent_artefacts/repo_context/REPO_CONTEXT.md",
  ];
  const mine = "\n## Mine  \n\n```\n## Runtime\n<!-- bearings:begin x -->\n```\n".replaceAll("\n", "\r\n");
  for (const path of paths)
    writeFiles(root, { [path]: `\ufeff${readFile(root, path).replaceAll("\n", "\r\n")}${mine}` });
  commit(root, {
    "package.json": { ...SHOP["package.json"], version: "2.0.0", dependencies: { express: "^6.0.0" } },
    "src/new.ts": "export class New {}",
  });
  await runAll(root);
  expect(readFile(root, "docs/shop.md")).toContain("| Version | 2.0.0 |");
  for (const text of paths.map((path) => readFile(root, path))) {
    expect([text.startsWith("\ufeff"), survivesIn(mine, text), text.endsWith(mine), /[^\r]\n/.test(text)]).toEqual([
      true,
      true,
      true,
      false,
    ]);
  }
});

test.each(Object.keys(COMMANDS).slice(1))("%s: --check writes nothing, and the JSON fits its schema", (command) => {
  const [root, home] = [makeRepository(SHOP), scratchFolder()];
  const run = (...args) => bearings([command, root, "--format", "json", ...args], { env: { HOME: home } });
  const before = snapshot(root);
  expect(run("--check").status).toBe(1);
  expect([snapshot(root), snapshot(home), existsSync(join(root, ".bearings"))]).toEqual([before, {}, false]);
  const { status, json } = run();
  expect([status, schemaFaults("context-result", json)]).toEqual([0, []]);
  const made = Object.keys(snapshot(root)).filter((path) => !(path in before));
  expect(made.sort()).toEqual(json.documents.map(({ path }) => path).sort());
  expect(run("--check").status).toBe(0);
});

test("verify holds each computed number to be exact", async () => {
  const [root, home] = [makeRepository(SHOP), inHome()];
  await runAll(root);
  writeFiles(root, { "src/routes/route-k.ts": SHOP["src/routes/route-a.ts"] });
  const { findings } = bearings(["verify", "--root", root, "--format", "json"], { env: { HOME: home } }).json;
  expect(new Set(findings.map(({ rule }) => rule))).toEqual(new Set(["count"]));
  expect(findings.map(({ file }) => file)).toEqual(
    expect.arrayContaining(["PROJECT-GENOME.yaml", "docs/shop.md", ".agent/local/PROJECT-KNOWLEDGE.md"]),
  );
});
