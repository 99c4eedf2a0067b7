import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DICTIONARY_LIMITS } from "../../scripts/core/limits/data-dictionary.ts";
import { replayMysql } from "../../scripts/database/mysql/replay.ts";
import { routineWrites, sqlWrites } from "../../scripts/database/project.ts";
import { dialectBySigns } from "../../scripts/database/sql/dialect.ts";
import { splitStatements } from "../../scripts/database/sql/split.ts";
import { columnsOf, keysOf, postgres, scripts, tableOf } from "./support.ts";

const split = (text, dialect = "postgres") => [...splitStatements(text, dialect)];

describe("the splitter", () => {
  test("gives back any statements that were joined, whatever their strings and comments hold", () => {
    const noise = fc
      .array(fc.constantFrom(";", "'", '"', "\\", "$$", "--", "/*", "*/", "\n", "é", "a"))
      .map((parts) => parts.join(""));
    const wrappers = [
      (text) => `'${text.replaceAll("'", "''")}'`,
      (text) => `E'${text.replace(/['\\]/g, "\\$&")}'`,
      (text) => `$t1$${text}$t1$`,
      (text) => `/* /* ${text.replace(/[*/]/g, "")} */ ; */ 1`,
    ];
    const statement = fc.tuple(noise, fc.constantFrom(...wrappers)).map(([text, wrap]) => `select ${wrap(text)}`);
    fc.assert(
      fc.property(
        fc.array(statement),
        (all) => void expect(split(all.join(";\n")).map(({ text }) => text)).toEqual(all),
      ),
      { seed: 1 },
    );
  });

  test("keeps line numbers past psql commands, COPY data and rollbacks", () => {
    const text =
      "\\restrict abc\r\nCOPY t FROM stdin;\r\n1\tit's; drop\r\n\\.\r\n-- +goose Down\r\ndrop table t;\r\n-- +goose Up\r\ncreate table u ()";
    expect(split(text).map(({ verb, line }) => [verb, line])).toEqual([
      ["copy", 2],
      ["create", 8],
    ]);
  });
});

test.each([
  ["create table t (a int) engine=InnoDB", "mysql"],
  ["CREATE TABLE t (a INT UNSIGNED)", "mysql"],
  ["create table `t` (a integer primary key autoincrement)", "sqlite"],
  ["create table [t] ([a] int)", "sqlite"],
  ["# it's ours\ncreate table t (a int comment 'it\\'s') engine=InnoDB", "mysql"],
  [
    "comment on table t is 'Two lines\nwith `ticks`'; /* /* nested */ ENGINE=InnoDB */\ncopy t from stdin;\n`a`\n\\.\n",
    null,
  ],
  [
    "-- was ENGINE=InnoDB with `ticks`\ncreate table t (a text[] default 'AUTO_INCREMENT', unsigned bool, auto_increment int)",
    null,
  ],
])("the dialect of %s is %s", (text, dialect) => expect(dialectBySigns(text)).toBe(dialect));

describe("one bad statement costs only itself", () => {
  test.each(
    [
      ["create table bad (a int,, b int);", 'syntax error at or near ","'],
      ["create table bad (a int;", "syntax error"],
      ["create table bad (a text default 'never closed);", "unterminated quoted string"],
      ["alter table gone add a int;", "table gone does not exist"],
      ["alter table first add b int, drop missing;", "column missing of first does not exist"],
      ["alter table first add b int, add a int;", "already exists"],
      ["('a row value', 2);", null],
      ["a_row_value 2;", "does not start with a SQL command"],
      ["do $$ begin execute 'drop table first'; end $$;", "EXECUTE"],
      [`create table bad (a int check (${"(".repeat(50_000)}1${")".repeat(50_000)}));`, "Statement skipped"],
      [`comment on table first is '${"x".repeat(DICTIONARY_LIMITS.statementCharacters)}';`, "longer than the limit"],
    ].map(([sql, message]) => [sql.slice(0, 50), sql, message]),
  )("%s", async (_, sql, message) => {
    const schema = await postgres(
      `create table first (a int);\n${sql}\ncreate table last (a text default 'x', b text default '');`,
    );
    expect(schema.tables.map(columnsOf)).toEqual([["a integer"], ["a text", "b text"]]);
    expect(schema.warnings).toEqual(
      message ? [{ file: "1.sql", line: 2, message: expect.stringContaining(message) }] : [],
    );
    expect(JSON.stringify(schema.warnings)).not.toMatch(/row.value|never closed/);
  });

  test("no mix of SQL words makes a reader throw, or fail for a reason of its own", async () => {
    const words =
      "create alter drop table view index t u ( ) , ; a int primary key references add column rename to as select * from default check unique like ' constraint foreign on".split(
        " ",
      );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(...words), { maxLength: 14 }),
        fc.constantFrom("create table u (", "alter table t ", ""),
        async (parts, start) => {
          const text = `create table t (a int);${start}${parts.join(" ")}`;
          const warnings = [...(await postgres(text)).warnings, ...replayMysql(scripts(text)).warnings];
          expect(JSON.stringify(warnings)).not.toMatch(/Cannot read|is not a function|undefined/);
        },
      ),
      { seed: 2, numRuns: 400 },
    );
  });
});

test("defaults, checks and remarks are as written, after text that is not ASCII", async () => {
  const schema = await postgres(`-- Orders, größer
create table t (
  a text default 'é,)' not null, -- Beside
  -- Above its column
  b int default (1 + 2) * 3 check (b > 0),
  -- OPTIONAL FIELDS
  c text[] default array['x', 'y'] collate "C"
);  alter table t rename b to "B"`);
  const table = tableOf(schema, "t");
  expect(table.columns.map((column) => [column.default, column.remark])).toEqual([
    ["'é,)'", "Beside"],
    ["(1 + 2) * 3", "Above its column"],
    ["array['x', 'y']", null],
  ]);
  expect(table).toMatchObject({
    remark: "Orders, größer",
    comment: null,
    line: 2,
    checks: [{ expression: '"B" > 0' }],
  });
});

test("no-break spaces separate words, and stay in strings", async () => {
  const [table] = (await postgres("create\u00a0table t (a\u00a0text default '\u00a0')")).tables;
  expect(table.columns).toMatchObject([{ name: "a", default: "'\u00a0'" }]);
});

test("a key may point at a table of another system, or at one that comes later", async () => {
  const schema = await postgres(
    "create table t (u uuid references auth.users, p int references later); create table later (n int primary key); create policy p on storage.objects using (true)",
  );
  expect(keysOf(tableOf(schema, "t"))).toEqual(["u > users(id) no action", "p > later(n) no action"]);
  expect(schema).toMatchObject({ warnings: [], isSupabase: true });
  expect(tableOf(schema, "users").external).toBe(true);
});

test.each([
  ['INSERT INTO app."Users" (a) VALUES ($1) ON CONFLICT (a) DO UPDATE SET a = 1', ["upsert Users"]],
  ["with gone as (delete from a returning *) insert into b select * from gone", ["delete a", "insert b"]],
  ["update only t x set a = :a; select 1 from u for update; -- delete from c", ["update t"]],
  ["REPLACE INTO `t` VALUES (?)", ["upsert t"]],
  [
    "merge into t using s on true when matched then update set a = 1 when not matched then insert values (1)",
    ["insert t", "update t"],
  ],
  ["truncate table a, b", ["truncate a", "truncate b"]],
  ["delete from logs_${month}; insert into %s values (1)", ["delete null", "insert null"]],
  ["select replace(a, 'delete from t', '') from u", []],
])("%s writes %j", (sql, writes) =>
  expect(sqlWrites(sql).map(({ operation, table }) => `${operation} ${table}`)).toEqual(writes),
);

test("a trigger leads to the tables that its function writes, also through other functions", async () => {
  const schema =
    await postgres(`create function log(n int) returns void language sql as $$ insert into history values (n) $$;
    create function f() returns trigger language plpgsql security definer as $$ begin return new; end $$;
    create trigger made after insert or delete on auth.users for each row execute function f();
    create or replace function f() returns trigger language plpgsql as $$ begin if true then update totals set n = n + 1; end if; perform log(1); end $$`);
  const [trigger] = tableOf(schema, "users").triggers;
  expect(trigger).toMatchObject({ timing: "after", events: ["insert", "delete"] });
  expect(routineWrites(schema, trigger.routine).map(({ table }) => table)).toEqual(["totals", "history"]);
});
