import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { verifySection } from "../../scripts/survey/sections/verify.ts";
import { survey } from "../../scripts/survey/survey.ts";
import { SHOP } from "../context/projects.ts";
import { bearings } from "../support/cli.ts";
import {
  linkTo,
  makeProject,
  makeRepository,
  readFile,
  runGit,
  scratchFolder,
  snapshot,
  writeFiles,
} from "../support/project.ts";

const STALE = { ...SHOP, "AGENTS.md": "Run `pnpm run gone`.\n" };

test("it reports every section, and changes nothing outside its folder", () => {
  const root = makeRepository(STALE);
  const before = snapshot(root);
  const { status, json } = bearings(["survey", root, "--format", "json"]);
  expect(status).toBe(0);
  expect(schemaFaults("survey", json)).toEqual([]);
  expect(json).toMatchObject({ project: { name: "shop" }, report: ".bearings/survey.html" });
  expect(json.sections.slice(0, 2)).toMatchObject([
    { name: "scan-project", status: "ran" },
    { name: "verify", status: "ran" },
  ]);
  expect(json.sections.filter((section) => section.status === "failed")).toEqual([]);
  expect(json.findings[0]).toMatchObject({ section: "verify", rule: "script", file: "AGENTS.md", line: 1 });
  expect(json.next_steps).toContain("bearings verify");
  expect(readFile(root, json.report)).toContain("has no script <code>gone</code>");
  expect([snapshot(root), runGit(root, "status", "--porcelain")]).toEqual([before, ""]);
  expect(bearings(["survey"], { cwd: root }).stdout).toMatch(
    /^shop: Sells things\.[\s\S]*Fix first[\s\S]*Report: \.bearings\/survey\.html\n$/,
  );
});

test("a second survey gives the same report, and a third sees an edit", () => {
  const root = makeRepository({ ...STALE, "db/schema.sql": "create table a (id int primary key);" });
  const run = () => [bearings(["survey", root, "--format", "json"]).json, readFile(root, ".bearings/survey.html")];
  expect(run()).toEqual(run());
  writeFiles(root, { "db/schema.sql": "create table b (id int primary key); create table c (id int primary key);" });
  expect(run()[0].sections.find(({ name }) => name === "data-dictionary").summary).toMatch(/^2 tables/);
});

test("as a gate it fails on findings, or with a baseline on new ones only", () => {
  const [root, out] = [makeRepository(STALE), scratchFolder()];
  const gate = (...more) => bearings(["survey", root, "--out", out, "--fail-on", "high", ...more]);
  const { status, json } = gate("--format", "json");
  expect([status, existsSync(join(root, ".bearings"))]).toEqual([1, false]);
  writeFiles(out, { "baseline.json": json });
  writeFiles(root, { "AGENTS.md": "Moved down.\n\nRun `pnpm run gone`.\n" });
  expect(gate("--baseline", join(out, "baseline.json")).status).toBe(0);
  writeFiles(root, { "AGENTS.md": "Run `pnpm run gone`, then `pnpm run lost`.\n" });
  const next = gate("--baseline", join(out, "baseline.json"), "--format", "sarif");
  expect([next.status, next.json.version]).toEqual([1, "2.1.0"]);
  expect(gate("--baseline", join(root, "package.json")).stderr).toContain("is not the result of a survey");
});

test("a section that fails does not stop the others", async () => {
  const broken = { name: "broken", title: "Broken", run: () => Promise.reject(new Error("no luck")) };
  const { sections } = await survey(await scanProject(makeProject(STALE)), [broken, verifySection]);
  expect(sections).toMatchObject([{ status: "failed", summary: "no luck" }, { status: "ran" }]);
});

test.each([
  ["an empty folder", {}],
  [
    "a mess",
    {
      loop: linkTo("loop"),
      "a/up": linkTo(".."),
      "a.ts": "const = ;",
      "b.bin": Buffer.alloc(2_000_000),
      "package.json": "{",
      "AGENTS.md": linkTo("AGENTS.md"),
    },
  ],
])("%s gives a result", (_, files) => {
  const { status, stderr, json } = bearings(["survey", makeProject(files), "--format", "json"]);
  expect([status, stderr, json.sections.filter((section) => section.status === "failed")]).toEqual([0, "", []]);
});

test("a target that cannot take the report gets one line with the way out", () => {
  const { status, stderr } = bearings(["survey", makeProject({ ".bearings": "a file" })]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^bearings: [^\n]*\.bearings[^\n]*--out[^\n]*\n$/);
});
