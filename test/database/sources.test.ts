import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { projectSchemas } from "../../scripts/database/project.ts";
import { compareNaturally } from "../../scripts/database/sources/chains.ts";
import { namedSchemas } from "../../scripts/database/sources/named.ts";
import { walk } from "../../scripts/scan/walk.ts";
import { makeProject, makeRepository } from "../support/project.ts";
import { columnsOf, keysOf } from "./support.ts";

const USERS = "create table users (id int, a int);";
const find = async (files, options) => projectSchemas(await walk(makeProject(files)), options);
const labels = ({ schemas }) => schemas.map(({ label, dialect }) => `${label} ${dialect}`);

test("natural order", () => {
  for (const order of [
    ["2_b.sql", "10_a.sql"],
    ["V1__z.sql", "V1_2__b.sql", "V1.3__b.sql", "V1_10__a.sql", "V2__a.sql", "R__a.sql"],
    ["0_init/migration.sql", "0_init_more/migration.sql"],
  ]) {
    expect(order.toReversed().sort(compareNaturally)).toEqual(order);
  }
});

test("migrations win over a dump, and rollbacks, fixtures and a bad file stay out", async () => {
  const found = await find({
    "db/migrations/1_a.up.sql": USERS,
    "db/migrations/1_a.down.sql": "drop table users",
    "db/migrations/2_thumbs_down.sql.gz": gzipSync(
      "alter table users add b int;\n-- migrate:down\nalter table users drop b",
    ),
    "db/migrations/3_bad.sql": Buffer.from([0, 0, 0, 0, 1, 2]),
    "db/migrations/U2__undo.sql": "drop table users",
    "db/migrations/schema.sql": USERS,
    "db/dump.sql": USERS,
    "test/fixtures/other.sql": "create table other (id int)",
  });
  expect(found.schemas.flatMap(({ tables }) => tables.map(columnsOf))).toEqual([
    ["id integer", "a integer", "b integer"],
  ]);
  expect(found.schemas[0].warnings).toMatchObject([{ file: "db/migrations/3_bad.sql" }]);
  expect(found.setAside.map(({ source }) => source).sort()).toEqual(["db/dump.sql", "db/migrations/schema.sql"]);
});

test("of dialect twins one is read, and the flag picks which", async () => {
  const files = Object.fromEntries(
    ["mysql", "postgres", "sqlite", "oracle"].map((name) => [`sql/${name}/1.sql`, USERS]),
  );
  expect(labels(await find(files))).toEqual(["sql/postgres postgres"]);
  expect(labels(await find(files, { dialect: "sqlite" }))).toEqual(["sql/sqlite sqlite"]);
  expect(labels(await namedSchemas(makeProject(files), ["sql/sqlite"]))).toEqual(["sql/sqlite sqlite"]);
});

test("a full schema wins over upgrade scripts that lack their base", async () => {
  const upgrades = `${USERS} alter table a add x int; alter table b add x int; alter table c add x int`;
  expect(labels(await find({ "sql/upgrades/2020.sql": upgrades, "sql/initial.sql": USERS }))).toEqual([
    "sql/initial.sql postgres",
  ]);
});

test("unnumbered folders of objects run in the order that they need", async () => {
  const { schemas } = await find({
    "db/constraints/users.sql": "alter table users add primary key (id)",
    "db/tables/users.sql": "create table users (id int, m mood)",
    "db/types/mood.sql": "create type mood as enum ('ok')",
  });
  expect(schemas).toMatchObject([
    { warnings: [], tables: [{ columns: [{ nullable: false }, { userType: { name: "mood" } }] }] },
  ]);
});

test("two services are two databases", async () => {
  expect(labels(await find({ "price-oracle/migrations/1.sql": USERS, "shop/migrations/1.sql": USERS }))).toEqual([
    "price-oracle/migrations postgres",
    "shop/migrations postgres",
  ]);
});

test("Prisma's provider gives the dialect, and its schema the relations that no key holds", async () => {
  const { schemas } = await find({
    "prisma/migrations/0_init/migration.sql":
      "create table A (id int primary key); create table B (id int primary key, owner int)",
    "prisma/schema.prisma":
      'datasource db {\n provider = "mysql"\n relationMode = "prisma"\n}\nmodel A {\n id Int @id\n}\nmodel B {\n id Int @id\n owner Int\n a A @relation(fields: [owner], references: [id])\n}',
  });
  expect(schemas).toMatchObject([
    { dialect: "mysql", tables: [{ modelName: "A" }, { foreignKeys: [{ inferred: true }] }] },
  ]);
  expect(keysOf(schemas[0].tables[1])).toEqual(["owner > A(id) restrict"]);
});

test.each([
  ["supabase/migrations/1.sql", ".", true],
  ["supabase/migrations/1.sql", "supabase", true],
  ["supabase/shop/db/1.sql", "supabase/shop", false],
])("%s, read from %s, is Supabase: %s", async (file, cwd, isSupabase) => {
  expect((await namedSchemas(join(makeProject({ [file]: USERS }), cwd), [])).schemas).toMatchObject([{ isSupabase }]);
});

test("a folder that git ignores is read when it is named", async () => {
  const root = makeRepository({ ".gitignore": "dumps\n", "dumps/a.sql": USERS });
  expect(labels(await namedSchemas(root, ["dumps"]))).toEqual(["dumps/a.sql postgres"]);
  expect(labels(await namedSchemas(root, []))).toEqual([]);
});

test("a connection string that cannot be used is not repeated", async () => {
  await expect(namedSchemas(makeProject(), ["mysql://root:hunter2@db/app"])).rejects.toThrow(
    /^only postgres:\/\/ URLs[^2]*$/,
  );
});

test("a date sorts by its value, however it is spelt", () => {
  const order = [
    "00000000000000_setup/up.sql",
    "20170102131034_a/up.sql",
    "2017-08-31-230457_b/up.sql",
    "20170901000000_c/up.sql",
    "2017_09_02_000001_d/up.sql",
    "2017-09-03_e/up.sql",
    "2017-09-03-101010-0000_f/up.sql",
  ];
  expect(order.toReversed().sort(compareNaturally)).toEqual(order);
});

test("a migration that names no engine joins the chain of each that is named", async () => {
  const files = {
    "db/1_users.up.sql": USERS,
    "db/2_b.up.sql": "alter table users add b int",
    "db/2_b.postgres.up.sql": "alter table users add b jsonb",
    "db/3_c.mysql.up.sql": "alter table users add c int",
    "db/4_d.up.sql": "alter table users add d int",
  };
  const columns = async (options) => (await find(files, options)).schemas.map(({ tables }) => columnsOf(tables[0]));
  expect(await columns()).toEqual([["id integer", "a integer", "b jsonb", "d integer"]]);
  expect(await columns({ dialect: "mysql" })).toEqual([["id int", "a int", "b int", "c int", "d int"]]);
});

test("a LATEST script is the state after the upgrades beside it", async () => {
  const found = await find({
    "store/LATEST.sql": `${USERS} create table posts (id int)`,
    "store/0.2/00__a.sql": "alter table users drop a; alter table users add b int",
  });
  expect(found.schemas.map(({ tables }) => columnsOf(tables[0]))).toEqual([["id integer", "a integer"]]);
});

test("declarations named by version describe the database that the migrations build", async () => {
  const found = await find({
    "migrations/1.sql": USERS,
    "sql/schema/v1.sql": USERS,
    "sql/schema/stubs.sql": "create type mood as enum ('a')",
  });
  expect(labels(found)).toEqual(["migrations postgres"]);
});

test.each([
  ["use shop; create table log (a int);", "use crm; create table log (b int);", 2],
  ["create table a (x int);\ncreate table b (x int);", "create table a (y int);\ncreate table b (y int);", 2],
  [
    "create table a (x int);\ncreate table b (x int);",
    "drop table a, b;\ncreate table a (y int);\ncreate table b (y int);",
    1,
  ],
])("scripts in one folder: %j and %j make %i databases", async (first, second, count) => {
  const lines = (sql) => sql.replace("; ", ";\n");
  const { schemas } = await find({ "sql/one.sql": lines(first), "sql/two.sql": lines(second) });
  expect(schemas.map(({ warnings }) => warnings)).toEqual(Array(count).fill([]));
});

test.each(["${schema}", '"${flyway:defaultSchema}"', '{{ index .Options "Namespace" }}', ':"app"', "@extschema@"])(
  "%s before a name stands for the default schema",
  async (placeholder) => {
    const { schemas } = await find({
      "db/1.sql": `create table ${placeholder}.t (a text default '\${kept}.b');
        do $$ begin alter table ${placeholder}.t add c int; end $$`,
    });
    expect(schemas).toMatchObject([
      { tables: [{ schema: "public", columns: [{ default: "'${kept}.b'" }, { name: "c" }] }], warnings: [{ line: 1 }] },
    ]);
  },
);

test.each([
  ["create table auth.users (id int, password_hash text)", false],
  ["create table auth.users (id int, encrypted_password text)", true],
  ["create table auth.users (id int, password text); create table t (a uuid default auth.uid())", true],
  ["create table t (a uuid references auth.users)", true],
])("%s is Supabase: %s", async (sql, isSupabase) => {
  expect((await find({ "db/1.sql": sql })).schemas).toMatchObject([{ isSupabase }]);
});

test("a loose script is not the last migration", async () => {
  const { schemas } = await find({ "migrations/1_a/up.sql": USERS, "migrations/backfill.sql": "select 1" });
  expect(schemas).toMatchObject([{ lastMigration: "migrations/1_a/up.sql" }]);
});

test("a template in a dump's rows is no placeholder", async () => {
  const dump = `${USERS}\ncopy users from stdin;\n1\tHello {{name}}.Thanks\n\\.\n`;
  expect((await find({ "dump.sql": dump })).schemas).toMatchObject([{ warnings: [] }]);
});
