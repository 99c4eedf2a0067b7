import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { erDiagram } from "../../scripts/core/mermaid/er.ts";
import { MERMAID_LIMITS } from "../../scripts/core/mermaid/text.ts";
import { walk } from "../../scripts/scan/walk.ts";
import { dataDictionarySection } from "../../scripts/survey/sections/data-dictionary.ts";
import { mermaidFences, parseMermaid } from "../support/mermaid.ts";
import { makeProject, readFile, snapshot } from "../support/project.ts";
import { dictionaryOf } from "./support.ts";

const columnCounts = async (diagram) =>
  [...(await parseMermaid(diagram)).getEntities().values()].map(({ attributes }) => attributes.length);
const range = (count) => Array.from({ length: count }, (_, at) => at);

test("any names give a diagram with the right entities, columns and edges", async () => {
  const pieces = [
    "to",
    "one",
    "class",
    "style ",
    "end",
    "pk",
    "FK",
    "uk",
    "2",
    " ",
    '"',
    "%%",
    "\\",
    "~a~",
    "é",
    "表",
    ".",
    ",",
    "(",
    "]",
    "{",
    "}",
    ":",
    "#",
    ";",
    "$",
    "<b>",
    "\n",
    "direction TB",
    "`",
    "-",
  ];
  const name = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(""));
  const attribute = fc.record({ name, type: name, keys: fc.subarray(["PK", "FK", "UK"]) });
  const entities = fc.uniqueArray(fc.record({ name, attributes: fc.array(attribute, { maxLength: 4 }) }), {
    minLength: 1,
    maxLength: 4,
    selector: (entity) => entity.name,
  });
  await fc.assert(
    fc.asyncProperty(entities, name, async (all, label) => {
      const diagram = erDiagram(
        all,
        all.map((entity) => ({
          parent: all[0].name,
          child: entity.name,
          label,
          isOptional: true,
          isOneToOne: false,
          isDashed: true,
        })),
      );
      expect(await columnCounts(diagram)).toEqual(all.map(({ attributes }) => attributes.length));
      expect((await parseMermaid(diagram)).getRelationships()).toHaveLength(all.length);
    }),
    { seed: 4, numRuns: 150 },
  );
});

test("a large schema has a core diagram, and every table in full in one other, within Mermaid's limits", async () => {
  const tables = range(60).map(
    (at) =>
      `create table ${["shop", "blog"][at % 2]}_t${at} (id int primary key, hub int not null references hub, cost numeric(10,2));`,
  );
  const wide = `create table wide (id int primary key, ${range(1200).map((at) => `${"c".repeat(40)}${at} int`)});`;
  const { markdown } = await dictionaryOf(`create table hub (id int primary key); ${tables.join("")} ${wide}`);
  const fences = mermaidFences(markdown);
  const counts = [];
  for (const fence of fences) counts.push(await columnCounts(fence));
  const [core, ...domains] = counts;
  expect(core).toHaveLength(10);
  expect(domains.flat().filter(Boolean).sort()).toEqual([1, 1, ...range(60).map(() => 3)]);
  expect(Math.max(...fences.map(({ length }) => length))).toBeLessThan(MERMAID_LIMITS.characters);
  expect(markdown).toContain("Only key columns are shown");
  expect(markdown).toContain("### Domain: shop");
  expect(markdown).toContain('"hub" ||--o{ "shop_t0" : "hub"');
});

const SQL = `create type mood as enum ('no', 'on'); create table "a/../b" (id uuid primary key);
  create table t (id int primary key, m mood, moods mood[], code varchar(2) not null, doc jsonb, other uuid references "a/../b");
  comment on column t.code is E'a | b\\n<script> {{ x }}'`;

test("users' text stays text in the report", async () => {
  expect((await dictionaryOf(SQL)).markdown).toContain(
    "| `code` | `varchar(2)` | no |  | a \\| b \\<script> {{ x }} |",
  );
});

test("JSON Schemas compile in strict ajv, and judge rows", async () => {
  const { root, emitted } = await dictionaryOf(SQL, { emit: ["json-schema"] });
  expect(emitted).toEqual([
    ".bearings/json-schema/public.a_.._b.schema.json",
    ".bearings/json-schema/public.t.schema.json",
  ]);
  const [, fits] = emitted.map((file) => new Ajv({ strict: true }).compile(JSON.parse(readFile(root, file))));
  const row = { id: 1, code: "ab", m: null, moods: ["no"], doc: [1] };
  expect(
    [row, { ...row, m: "x" }, { ...row, code: "abc" }, { ...row, other: "x" }, { id: 1 }].map((each) => fits(each)),
  ).toEqual([true, false, false, false, false]);
});

test("dbt YAML holds tests, and nothing that YAML 1.1 or Jinja would misread", async () => {
  const { root, emitted } = await dictionaryOf(SQL, { emit: ["dbt"] });
  const { columns } = parse(readFile(root, emitted[0]), { version: "1.1" }).models[1];
  expect(columns.map(({ tests }) => tests)).toEqual([
    ["unique", "not_null"],
    [{ accepted_values: { values: ["no", "on"] } }],
    undefined,
    ["not_null"],
    undefined,
    [{ relationships: { to: "ref('a____b')", field: "id" } }],
  ]);
  expect(columns[3].description).toContain("{{ '{{' }} x }}");
});

test("the survey section draws the schema and writes nothing", async () => {
  const root = makeProject({
    "schema.sql": 'create table p (id int primary key); create table "<i>" (p int references p)',
  });
  const before = snapshot(root);
  const section = await dataDictionarySection.run({ root, walk: await walk(root) });
  expect(section).toMatchObject({ status: "ran", summary: "2 tables, 2 columns, 1 relationship, 0 PII columns" });
  expect(section.findings).toHaveLength(2);
  expect(section.html.markup.match(/<svg|<rect|stroke-dasharray|<i>/g)).toEqual([
    "<svg",
    "stroke-dasharray",
    "<rect",
    "<rect",
    "<rect",
    "<rect",
  ]);
  expect(snapshot(root)).toEqual(before);
  const other = makeProject({ "a.csv": "a,b\n1,2\n" });
  expect((await dataDictionarySection.run({ root: other, walk: await walk(other) })).status).toBe("not-applicable");
});
