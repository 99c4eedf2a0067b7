import initSqlJs from "sql.js";
import { expect, test } from "vitest";
import { replayMysql } from "../../scripts/database/mysql/replay.ts";
import { routineWrites } from "../../scripts/database/project.ts";
import { namedSchemas } from "../../scripts/database/sources/named.ts";
import { replaySqlite } from "../../scripts/database/sqlite/replay.ts";
import { makeProject } from "../support/project.ts";
import { columnsOf, keysOf, primaryOf, scripts, tableOf } from "./support.ts";

const DUMP = `/*!40101 SET NAMES utf8 */;
# it's a comment
DROP TABLE IF EXISTS \`items\`;
CREATE TABLE \`items\` (
  \`id\` INT(10) UNSIGNED NOT NULL AUTO_INCREMENT,
  \`order\` bigint DEFAULT NULL COMMENT 'The buyer\\'s; order',
  state ENUM('new','it''s') CHARACTER SET utf8 NOT NULL DEFAULT 'new',
  price DECIMAL(10, 2) DEFAULT -1.50, seen timestamp(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
  PRIMARY KEY (\`id\`), KEY (state(3), price) USING BTREE,
  FOREIGN KEY (\`order\`) REFERENCES orders (id) ON DELETE SET NULL ON UPDATE CASCADE
) ENGINE=InnoDB COMMENT='Lines';
DROP TABLE IF EXISTS orders;
CREATE TABLE shop.orders (id bigint PRIMARY KEY);
INSERT INTO orders VALUES (1),('a\\'; drop table items; ');
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER=\`a\`@\`b\`*/ /*!50003 TRIGGER counted AFTER INSERT ON items FOR EACH ROW BEGIN UPDATE orders SET id = id; END */;;
DELIMITER $$
CREATE PROCEDURE p() BEGIN DROP TABLE items; END$$
DELIMITER ;
CREATE TRIGGER plain BEFORE DELETE ON orders FOR EACH ROW BEGIN IF 1 THEN DELETE FROM items; END IF; END;
CREATE VIEW v AS SELECT i.price AS cost, count(*) n FROM items i`;

test("a MySQL dump", () => {
  const schema = replayMysql(scripts(DUMP));
  const items = tableOf(schema, "items");
  expect(schema.warnings).toEqual([]);
  expect(columnsOf(items)).toEqual([
    "id int(10) unsigned!",
    "order bigint",
    "state enum('new','it''s')!",
    "price decimal(10,2)",
    "seen timestamp(3)",
  ]);
  expect(items.columns.map((column) => column.default)).toEqual([null, null, "'new'", "-1.50", "CURRENT_TIMESTAMP(3)"]);
  expect([items.comment, items.line, items.columns[1].comment, items.columns[2].values]).toEqual([
    "Lines",
    4,
    "The buyer's; order",
    ["new", "it's"],
  ]);
  expect(keysOf(items)).toEqual(["order > orders(id) set null"]);
  expect(items.foreignKeys[0].target.external).toBe(false);
  expect(routineWrites(schema, items.triggers[0].routine)).toEqual([
    { operation: "update", schema: null, table: "orders" },
  ]);
  expect(columnsOf(tableOf(schema, "v"))).toEqual(["cost decimal(10,2)", "n unknown"]);
});

test("MySQL's ALTER TABLE", () => {
  const schema = replayMysql(
    scripts(
      DUMP,
      `ALTER TABLE items ADD note text FIRST, DROP COLUMN state, MODIFY seen datetime NOT NULL AFTER note, CHANGE price cost double;
    RENAME TABLE orders TO sales, items TO line; ALTER TABLE sales CHANGE id sale_id bigint; CREATE TABLE copy LIKE line;
    ALTER TABLE line ADD x int, DROP missing; ALTER TABLE line ADD y int, ADD note int`,
    ),
  );
  const line = tableOf(schema, "line");
  expect(columnsOf(line)).toEqual([
    "note text",
    "seen datetime!",
    "id int(10) unsigned!",
    "order bigint",
    "cost double",
  ]);
  expect(keysOf(line)).toEqual(["order > sales(sale_id) set null"]);
  expect(line.foreignKeys[0].name).toBe("line_ibfk_1");
  expect(line.indexes[1].keys.map(({ column }) => column.name)).toEqual(["cost"]);
  expect(columnsOf(tableOf(schema, "sales"))).toEqual(["sale_id bigint!"]);
  expect([primaryOf(tableOf(schema, "copy")), schema.warnings.length]).toEqual(["id", 2]);
});

const SQLITE = `create table [p] (a integer, b text collate nocase, primary key (b, a));
create table old (id integer primary key autoincrement, a int, b text check (b in ('x', 'y')), -- The kind
  twice int as (a * 2), foreign key (b, a) references P on delete cascade);
create trigger t after insert on old begin delete from p where a = case when 1 then 2 end; end;
alter table old rename to c; create unique index i on c (a) where b = 'x';`;

test("a SQLite script runs its DDL and nothing else", async () => {
  const endless = "create table q as with recursive r(n) as (select 1 union all select n from r) select n from r";
  const schema = await replaySqlite(
    scripts(
      SQLITE,
      `insert into nowhere values (1);\ncreate virtual table f using fts5(a);\ncreate table (;\n${endless}`,
    ),
  );
  const table = tableOf(schema, "c");
  expect(schema.tables.map(({ name }) => name)).toEqual(["p", "c", "q"]);
  expect(columnsOf(table)).toEqual(["id integer!", "a int", "b text", "twice int"]);
  expect(keysOf(table)).toEqual(["b,a > p(b,a) cascade"]);
  expect(table).toMatchObject({
    file: "1.sql",
    line: 2,
    checks: [{ expression: "b in ('x', 'y')" }],
    triggers: [{ events: ["insert"] }],
  });
  expect(table.indexes.at(-1).predicate).toBe("b = 'x'");
  expect(schema.warnings).toMatchObject([{ line: 2, message: expect.stringContaining("FTS5") }, { line: 3 }]);
});

test("a SQLite file gives what its script gives, whatever it is called", async () => {
  const db = new (await initSqlJs()).Database();
  db.run(SQLITE);
  const bytes = db.export();
  const root = makeProject({ "app.data": bytes, "cut.db": bytes.slice(0, 200) });
  const [fromFile] = (await namedSchemas(root, ["app.data"])).schemas;
  const fromScript = await replaySqlite(scripts(SQLITE));
  for (const view of [columnsOf, keysOf, primaryOf])
    expect(fromFile.tables.map(view)).toEqual(fromScript.tables.map(view));
  await expect(namedSchemas(root, ["cut.db"])).rejects.toThrow("is not a readable SQLite database");
});

test("a call warns only if its procedure holds DDL", () => {
  const { warnings } = replayMysql(
    scripts(`create table t (a int);
      create procedure migrate() begin alter table t add b int; end;
      create procedure fill() begin insert into t values (1); end;
      call migrate();
      call fill();`),
  );
  expect(warnings).toMatchObject([{ line: 4, message: expect.stringContaining("migrate is not run") }]);
});
