import { expect, test } from "vitest";
import { piiOf } from "../../scripts/data-dictionary/analysis/pii.ts";
import { RULES } from "../../scripts/data-dictionary/rules/all.ts";
import { runDictionary } from "../../scripts/data-dictionary/run.ts";
import { newColumn } from "../../scripts/database/model.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";
import { dictionaryOf } from "./support.ts";

test.each([
  ["things", "company", null],
  ["users", "username", "name"],
  ["mail_servers", "username", null],
  ["teams", "access_code", "credential"],
  ["things", "cardPAN", "financial"],
  ["things", "ip_address", "technical"],
  ["things", "email_address", "email"],
  ["things", "address2", "address"],
  ["things", "name", null],
  ["app_users", "name", "name"],
  ["user_roles", "name", null],
  ["things", "email_count", null],
  ["things", "password_changed_at", null],
  ["things", "hotel", null],
])("%s.%s is %s", (table, name, type) => expect(piiOf(table, newColumn(name, "text"))?.type ?? null).toBe(type));

test.each([
  ["password_iter", "integer", null],
  ["email_quota", "integer", null],
  ["emailVerified", "timestamp(3)", null],
  ["reset_password_sent", "date", null],
  ["password_version", "text", null],
  ["avatar_color", "text", null],
  ["zip_sha256", "bytea", null],
  ["mobile_banner_url", "text", null],
  ["mobile_number", "text", "phone"],
  ["passcode", "integer", "credential"],
  ["phone_no", "bigint", "phone"],
  ["zip_code", "integer", "address"],
  ["dob", "date", "birth_date"],
])("%s of type %s is %s", (name, type, kind) => expect(piiOf("t", newColumn(name, type))?.type ?? null).toBe(kind));

test("booleans and keys are not PII", () => {
  expect([piiOf("t", newColumn("email_ok", "boolean")), piiOf("t", newColumn("address_id", "integer"), true)]).toEqual([
    null,
    null,
  ]);
});

test("relationships: cardinality, inference and its near misses", async () => {
  const { relationships } =
    await dictionaryOf(`create table people (id int primary key); create table categories (id uuid primary key); create table pair (a int, b int, primary key (a, b));
    create table passport (owner int not null unique references people);
    create table part (owner int references people, a int, b int, foreign key (a, b) references pair); create unique index on part (owner) where a = 1;
    create table guess ("personId" bigint, category_id int, pair_id int, nothing_id int); create table poly (person_id int, person_type text)`);
  expect(
    relationships.map((link) => `${link.from_table} ${link.from_columns} ${link.cardinality} ${link.inferred}`),
  ).toEqual([
    "public.guess personId one-to-many true",
    "public.part owner one-to-many false",
    "public.part a,b one-to-many false",
    "public.passport owner one-to-one false",
  ]);
});

test("classes and patterns", async () => {
  const result =
    await dictionaryOf(`create table users (id int primary key, email text); create table tags (id int primary key, name text, slug text);
    create table posts (id int primary key, team_id int, parent_id int references posts, inserted_at timestamp, is_archived bool, status text check (status in ('a', 'b')), like_count int);
    create table post_tags (post int references posts, tag int references tags, primary key (post, tag));
    create table audit_logs (id int primary key, item_type text, item_id int); create table settings (key text primary key, value jsonb)`);
  expect(Object.fromEntries(result.tables.map((table) => [table.name, table.class]))).toEqual({
    users: "identity",
    tags: "reference",
    posts: "transactional",
    post_tags: "junction",
    audit_logs: "audit",
    settings: "configuration",
  });
  expect(result.many_to_many).toEqual([{ tables: ["public.posts", "public.tags"], through: "public.post_tags" }]);
  expect(result.patterns.map(({ name, tables }) => `${name}: ${tables.flatMap(({ columns }) => columns)}`)).toEqual([
    "creation time only: inserted_at",
    "soft delete: is_archived",
    "tenancy: team_id",
    "slug: slug",
    "polymorphic: item_type,item_id",
    "hierarchy: parent_id",
    "enumerated values: status",
    "JSON columns: value",
    "lifecycle: status",
    "cached total: like_count",
  ]);
});

const FLAWED = `create table "user" (id int primary key, login uuid references auth.users, password text default 'hunter2', password_hash text, unique (login));
create policy own on "user" using (true);
create table closed (id int primary key, user_id int); alter table closed enable row level security;
create table app.pairs (a int, b int, primary key (a, b));
create table app.lines (a int, b int, c int references "user", d int references "user", foreign key (a, b) references app.pairs);
create index on app.lines (b, a, c); create index on app.lines (c) where a > 0; create index on app.lines (d);
create index twin on app.lines (d ASC); create index on app.lines using hash (d);`;

test("each rule fires once, beside its near misses", async () => {
  const { findings, markdown } = await dictionaryOf(FLAWED);
  expect(
    findings.map(({ severity, rule, table, columns, line }) => `${severity} ${rule} ${table} ${columns} ${line}`),
  ).toEqual([
    "critical rls-disabled public.user  1",
    "medium sensitive-column public.user password 1",
    "medium no-primary-key app.lines  5",
    "low missing-foreign-key public.closed user_id 3",
    "low unindexed-foreign-key app.lines c 5",
    "low duplicate-index app.lines d 7",
    "info rls-no-policy public.closed  3",
  ]);
  expect(markdown).not.toContain("hunter2");
});

test("the SQL in the fixes mends what was found", async () => {
  const fixes = (await dictionaryOf(FLAWED)).findings.flatMap(
    ({ fix }) => /(?:ALTER TABLE|CREATE INDEX|DROP INDEX) [^;]*;/.exec(fix) ?? [],
  );
  const mended = await dictionaryOf(FLAWED + fixes.join("\n"));
  expect(mended.warnings).toEqual([]);
  // The new foreign key lacks an index in its turn.
  expect(mended.findings.map(({ rule, table }) => `${rule} ${table}`)).toEqual([
    "sensitive-column public.user",
    "unindexed-foreign-key public.closed",
    "rls-no-policy public.closed",
  ]);
});

test("RLS is expected only of Supabase, and MySQL indexes its own keys", async () => {
  const sql =
    "-- like auth.users\ncreate table p (id int primary key); create table c (id int primary key, p int, foreign key (p) references p (id))";
  expect((await dictionaryOf(sql)).findings.map(({ rule }) => rule)).toEqual(["unindexed-foreign-key"]);
  expect((await dictionaryOf(sql, { dialect: "mysql" })).findings).toEqual([]);
});

test("the manual has every rule", () => {
  for (const { id, severity } of RULES)
    expect(readFile(PLUGIN_ROOT, "docs/data-dictionary.md")).toMatch(new RegExp(`\`${id}\` +\\| ${severity} `));
});

test("a row's own id is not polymorphic, and a creation time alone is no audit trail", async () => {
  const { patterns } = await dictionaryOf(`
    create table alerts (alert_id int primary key, alert_type text, created_at date);
    create table pins (pin_id int primary key, pin_type text, target_id int, created_at date, updated_at date);
    create table votes (post_type text, post_id int, primary key (post_type, post_id));`);
  expect(patterns.map(({ name, tables }) => `${name}: ${tables.map(({ columns }) => columns).join(" ")}`)).toEqual([
    "audit trail: created_at,updated_at",
    "creation time only: created_at",
    "polymorphic: pin_type,target_id post_type,post_id",
  ]);
});

test("advice on a guessed relationship starts with a check and deletes nothing", async () => {
  const { findings, markdown } = await dictionaryOf(
    "create table shops (id int primary key); create table visits (id int primary key, shop_id int);",
  );
  expect(findings[0].fix).toMatch(/^Check in the code.*p\.id = c\.shop_id\); Only if.*ALTER TABLE/);
  expect(findings[0].fix).not.toMatch(/remove|delete/i);
  expect(markdown).toMatch(/`public.visits` \(`shop_id`\).*many-to-one/);
});

test("relations that Prisma keeps are one recommendation, and its schema is said to be their source", async () => {
  const root = makeProject({
    "prisma/migrations/001_init/migration.sql":
      'create table "Shop" (id int primary key); create table "Sale" (id int primary key, seller int, buyer int);',
    "prisma/schema.prisma": [
      'datasource db {\n provider = "postgresql"\n relationMode = "prisma"\n}',
      "model Shop {\n id Int @id\n}",
      "model Sale {\n id Int @id\n seller Int\n buyer Int",
      ' from Shop @relation("a", fields: [seller], references: [id])',
      ' to Shop @relation("b", fields: [buyer], references: [id])\n}\n',
    ].join("\n"),
  });
  const { findings, report } = await runDictionary(root, {});
  const markdown = readFile(root, report);
  expect(findings.map(({ rule }) => rule)).toEqual(["missing-foreign-key", "missing-foreign-key"]);
  expect(markdown.match(/missing-foreign-key.*/g)).toEqual([expect.stringContaining("2 relations in 1 table")]);
  expect(markdown).toContain("only its unenforced relations were taken");
});

test("the model can mark a column as sensitive, and the mark lasts", async () => {
  const { root } = await dictionaryOf("create table doors (id int primary key, knock text default 'rat-a-tat');");
  const sensitive = { knock: "credential", nock: "name" };
  writeFiles(root, { "answer.json": { descriptions: [{ table: "doors", sensitive }] } });
  const { merge } = await runDictionary(root, { merge: [`${root}/answer.json`] });
  expect(merge).toMatchObject({ accepted: 1, rejected: [{ target: "public.doors.nock" }] });
  const { tables, findings } = await runDictionary(root, {});
  expect(tables[0].columns[1]).toMatchObject({ default: "'****'", pii: { type: "credential", inferred: true } });
  expect(findings.map(({ rule }) => rule)).toEqual(["sensitive-column"]);
});
