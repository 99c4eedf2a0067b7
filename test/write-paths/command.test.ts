import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { writePathsSection } from "../../scripts/survey/sections/write-paths.ts";
import { joinRoute } from "../../scripts/write-paths/frameworks/entry.ts";
import { parseIgnoreFile } from "../../scripts/write-paths/ignore-file.ts";
import { runWritePaths } from "../../scripts/write-paths/run.ts";
import { bearings } from "../support/cli.ts";
import { mermaidFences, parseMermaid } from "../support/mermaid.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";
import { guardedApp, mapOf, outline } from "./support.ts";

const APP = {
  "migrations/1.sql": `create table "end" (id int); create table log (id int);
    create function f() returns trigger language plpgsql as $$ begin insert into log values (1); return new; end $$;
    create trigger t after delete on "end" for each row execute function f();`,
  "app.js": `const app = require("express")(), db = require("pg").Client();
app.delete("/a;b/:id", () => db.query('delete from "end"'));
app.post("/later", () => registry().store.save(1));`,
};

test("the command's JSON fits its schema, --fail-on gates, and every diagram parses", async () => {
  const cwd = makeProject(APP);
  const run = bearings(["write-paths", "--format", "json", "--fail-on", "critical"], { cwd });
  expect(run.status).toBe(1);
  expect(schemaFaults("write-paths", run.json)).toEqual([]);
  expect(schemaFaults("write-paths", JSON.parse(readFile(cwd, ".bearings/write-path-map.json")))).toEqual([]);
  expect(run.json.completeness).toMatchObject({ coverage: 50, depth: 50, overall: 45, tier: "INSUFFICIENT" });
  const report = readFile(cwd, ".bearings/write-path-map.md");
  expect(report.match(/^## \d+\./gm)).toHaveLength(11);
  expect(mermaidFences(report)).toHaveLength(5);
  for (const diagram of mermaidFences(report)) await parseMermaid(diagram);
}, 60_000);

test("SARIF places each finding at its file and line", () => {
  const [{ results }] = bearings(["write-paths", "--format", "sarif"], { cwd: makeProject(APP) }).json.runs;
  expect(results.find(({ ruleId }) => ruleId === "unauth-write")).toMatchObject({
    level: "error",
    locations: [{ physicalLocation: { artifactLocation: { uri: "app.js" }, region: { startLine: 2 } } }],
  });
});

test("a read-only project gives an empty map, and an unsupported one says so", async () => {
  expect(await mapOf({ "app.ts": guardedApp(`app.get("/", () => 1);`) })).toMatchObject({
    paths: [],
    completeness: { overall: 100 },
  });
  expect(await mapOf({ "lib/router.ex": "defmodule R do end" })).toMatchObject({
    paths: [],
    stack: { unsupported: ["Elixir"] },
    completeness: { overall: 0 },
  });
});

test("recursion, import cycles and a file that does not parse end cleanly", async () => {
  const files = {
    "a.ts": `import { b } from "./b"; export * from "./b"; export function a(db) { b(db); a(db); }`,
    "b.ts": `import { a } from "./a"; export * from "./a"; export function b(db) { a(db); pool.query("delete from t"); }`,
    "broken.ts": "export function ((( {",
    "app.ts": guardedApp(
      `import { a } from "./a"; import { save } from "./broken"; app.post("/a", a); app.post("/b", () => save());`,
    ),
  };
  expect(await outline(files)).toEqual(["POST /a [auth] t", "POST /b [auth] ?"]);
});

test("the ignore file hides findings and paths, and warns of its own faults", async () => {
  const [{ id }] = (await mapOf(APP)).paths;
  const map = await mapOf({
    ...APP,
    ".write-path-ignore": `\ufeff${id}:unauth-write  # internal\r\n*.js:POST\r\nnothing # stale\r\n`,
  });
  expect([map.paths.length, map.findings.length, map.suppressed.length]).toEqual([1, 0, 2]);
  expect(map.warnings.map(({ line }) => line)).toEqual([2, 3]);
});

test("a merge keeps true claims, rejects false ones, and drops those that stop holding", async () => {
  const root = makeProject(APP);
  const cited = { path_id: (await runWritePaths(root)).paths[1].id, file: "app.js", line: 3, quote: "store.save(1)" };
  const claims = [
    { ...cited, claim: "target", kind: "unknown", target: "store", in_transaction: false },
    { ...cited, claim: "resolved", reason: "It saves to the store." },
    { ...cited, claim: "risk", rule: "race-condition", message: "m", fix: "f", quote: "not there" },
  ];
  writeFiles(root, { ".bearings/answer.json": { claims } });
  const { merge } = await runWritePaths(root, { merge: [join(root, ".bearings/answer.json")] });
  expect(merge).toMatchObject({ accepted: 2, rejected: [{ reason: "the quotation is not in app.js" }] });
  expect((await runWritePaths(root)).completeness.overall).toBe(100);
  writeFiles(root, { "app.js": APP["app.js"].replace("save(1)", "save(2)") });
  expect((await runWritePaths(root)).paths[1].persistence_targets).toEqual([]);
});

test("the survey section lists the paths, and leaves at once where there is no server", async () => {
  const run = async (files) => {
    const scan = await scanProject(makeProject(files));
    return writePathsSection.run({ root: scan.root, walk: scan.walk, scan });
  };
  expect((await run(APP)).html.markup).toContain("DELETE /a;b/{id}");
  expect((await run({ "a.ts": "" })).status).toBe("not-applicable");
});

test("any text gives a well-formed route, and ignore patterns without their comments", () => {
  const check = (text) => {
    expect(joinRoute(text, text)).toMatch(/^\/(?:[^/]+(?:\/[^/]+)*)?$/);
    for (const { pattern } of parseIgnoreFile(text)) expect(pattern).not.toMatch(/^#|\s#/);
  };
  fc.assert(fc.property(fc.string(), check), { seed: 1 });
});
