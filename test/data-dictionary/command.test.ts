import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { runDictionary } from "../../scripts/data-dictionary/run.ts";
import { bearings } from "../support/cli.ts";
import { makeProject, readFile, snapshot, writeFiles } from "../support/project.ts";
import { dictionaryOf, entryOf } from "./support.ts";

const ORDERS = "create table orders (id int primary key, total int); comment on table orders is 'Ours';";

function merge(root, handBack) {
  writeFiles(root, { "answer.txt": handBack });
  return runDictionary(root, { merge: ["answer.txt"] });
}

test("the result fits its schema, and no output holds a row's value", () => {
  const cwd = makeProject({
    "a.sql": `${ORDERS}\n-- insert into orders values ('ROW0');\ncreate table log (a text);\ninsert into log values ('ROW1' oops);\ncopy log from stdin;\nROW2\n\\.\nnonsense 'ROW3';`,
    "people.csv": "id,contact\n1,ROW4@example.com\n",
    "pets.json": [{ id: 1, person_id: 1, name: "ROW5" }],
  });
  const run = bearings(
    [
      "data-dictionary",
      "a.sql",
      "people.csv",
      "pets.json",
      "--emit",
      "json-schema,dbt",
      "--format",
      "json",
      "--fail-on",
      "medium",
    ],
    { cwd },
  );
  expect([run.status, schemaFaults("data-dictionary", run.json)]).toEqual([1, []]);
  expect(run.json.totals).toEqual({
    tables: 4,
    views: 0,
    columns: 8,
    relationships: 1,
    inferred_relationships: 1,
    pii_columns: 1,
  });
  expect(run.json.warnings).toMatchObject([{ file: "a.sql", line: 8 }]);
  expect(run.stdout + JSON.stringify(snapshot(join(cwd, ".bearings")))).not.toContain("ROW");
});

test("no table is exit 2 and no report", () => {
  const cwd = makeProject({ "a.sql": "select 1" });
  expect(bearings(["data-dictionary", "a.sql"], { cwd })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("no table found in a.sql"),
  });
  expect(existsSync(join(cwd, ".bearings"))).toBe(false);
});

test("--check passes when lines move, and names what changed without writing", async () => {
  const { root, markdown } = await dictionaryOf(ORDERS);
  writeFiles(root, {
    "schema.sql": `\n\n${ORDERS}`,
    ".bearings/data-dictionary.md": markdown.replaceAll("\n", "\r\n"),
  });
  expect((await runDictionary(root, { check: true })).check.matches).toBe(true);
  expect((await runDictionary(root, { check: true, emit: ["dbt"] })).check.differences).toEqual([
    "dbt/schema.yml is missing or has changed",
  ]);
  writeFiles(root, { "schema.sql": `${ORDERS} alter table orders add note text` });
  const run = bearings(["data-dictionary", "--check"], { cwd: root });
  expect(run).toMatchObject({ status: 1, stdout: expect.stringContaining("public.orders + | `note` | `text`") });
  expect(readFile(root, ".bearings/data-dictionary.md")).not.toContain("`note`");
});

test("descriptions are checked, supplement comments, and last while their column does", async () => {
  const { root, todo } = await dictionaryOf(ORDERS);
  expect(todo).toMatchObject([{ tables: ["public.orders"], missing: 2 }]);
  const merged = await merge(root, {
    descriptions: [
      { table: "orders", description: "One purchase.", columns: { total: "In cents.", totl: "x y", id: "The id." } },
      { table: "nope" },
    ],
  });
  expect(merged.merge.rejected.map(({ reason }) => reason)).toEqual([
    "there is no such column. Did you mean total?",
    expect.stringContaining("only repeats"),
    "there is no such table",
  ]);

  writeFiles(root, { "schema.sql": `${ORDERS} alter table orders alter total type bigint` });
  expect(entryOf(await runDictionary(root), "orders")).toMatchObject({
    comment: "Ours",
    description: "One purchase.",
    columns: [{ description: null }, { comment: null, description: "In cents." }],
  });
  writeFiles(root, { "schema.sql": `${ORDERS} alter table orders alter total type text` });
  const changed = await runDictionary(root);
  expect([changed.tables[0].columns[1].description, changed.warnings.length]).toEqual([null, 1]);
  expect(readFile(root, ".bearings/data-dictionary.notes.json")).toContain("In cents.");
});

test("described tables are marked, and stay while their evidence holds", async () => {
  const root = makeProject({ "models.py": "\nclass Pet(Model):\n" });
  const id = { name: "id", type: "bigint" };
  const evidence = { file: "models.py", line: 2, quote: "class Pet" };
  const result = await merge(root, {
    described_tables: [
      { name: "owner", columns: [id], primary_key: ["id"] },
      { name: "pet", evidence, columns: [id, { name: "keeper", type: "bigint", references: { table: "owner" } }] },
      { name: "wrong_line", evidence: { ...evidence, line: 1 }, columns: [id] },
      { name: "outside", evidence: { ...evidence, file: "../x" }, columns: [id] },
      { name: "dangling", columns: [{ ...id, references: { table: "gone" } }] },
    ],
  });
  expect(result.merge.rejected.map(({ target }) => target)).toEqual(["wrong_line", "outside", "dangling"]);
  expect(result).toMatchObject({
    tables: [{ inferred: true }, { inferred: true, line: 2 }],
    relationships: [{ to_columns: ["id"], inferred: true }],
    findings: [],
  });
  writeFiles(root, { "models.py": "" });
  expect(await runDictionary(root)).toMatchObject({ tables: [{ name: "owner" }], warnings: [{ file: "models.py" }] });
});

test("two databases with one table name get two ids", async () => {
  const { tables } = await runDictionary(makeProject({ "a/migrations/1.sql": ORDERS, "b/migrations/1.sql": ORDERS }));
  expect(tables.map(({ id }) => id)).toEqual(["public.orders", "b/migrations:public.orders"]);
});
