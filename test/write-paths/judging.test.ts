import { join } from "node:path";
import { expect, test } from "vitest";
import { runWritePaths } from "../../scripts/write-paths/run.ts";
import { makeProject, writeFiles } from "../support/project.ts";
import { guardedApp } from "./support.ts";

test("merges keep every finding's id, and hand out only the paths that are left", async () => {
  const root = makeProject({
    "app.ts": guardedApp(`import { Pool } from "pg"; const db = new Pool();
app.post("/a", (req) => db.query("delete from notes where id = $1", [req.body.id]));
app.post("/b", () => db.query("delete from tags"));`),
  });
  const merge = (...claims) => {
    writeFiles(root, { ".bearings/answer.json": { claims } });
    return runWritePaths(root, { merge: [join(root, ".bearings/answer.json")] });
  };
  const ids = ({ findings }) => findings.map(({ id, rule }) => `${id} ${rule}`);
  const first = await runWritePaths(root);
  const [a, b] = first.paths.map(({ id, entry }) => ({
    path_id: id,
    file: "app.ts",
    line: entry.line,
    quote: "db.query",
  }));
  const risk = (rule) => ({ ...a, claim: "risk", rule, message: "m", fix: "f" });
  expect(ids(first)).toEqual(["WR-001 missing-validation"]);
  expect((await merge(risk("race-condition"))).todo).toMatchObject([{ task: "judge", paths: 1 }]);
  const last = await merge(risk("cross-tenant-leak"), { ...b, claim: "judged" });
  expect(ids(last)).toEqual(["WR-003 cross-tenant-leak", "WR-002 race-condition", "WR-001 missing-validation"]);
  expect(last.todo).toEqual([]);
  expect(ids(await runWritePaths(root))).toEqual(ids(last));
});

test("the model may correct a guard that was found, but not put one where a finding says there is none", async () => {
  const root = makeProject({
    "app.ts": `import express from "express"; import jwt from "jsonwebtoken"; const db = require("pg").Client(), app = express();
app.post("/a", (req) => { if (req.user) return; jwt.verify(req.query.t); db.query("delete from notes"); });
app.post("/b", () => db.query("delete from tags"));`,
  });
  const { paths } = await runWritePaths(root);
  expect(paths.map(({ auth }) => auth.layer)).toEqual(["jsonwebtoken.verify", null]);
  const claims = paths.map(({ id, entry: { file, line } }) => ({
    claim: "auth",
    path_id: id,
    file,
    line,
    quote: "app.post",
    layer: "gate",
  }));
  writeFiles(root, { ".bearings/answer.json": { claims } });
  const merged = await runWritePaths(root, { merge: [join(root, ".bearings/answer.json")] });
  expect(merged.paths.map(({ auth }) => auth.layer)).toEqual(["gate", null]);
  expect(merged.merge.rejected).toMatchObject([{ path_id: paths[1].id }]);
});
