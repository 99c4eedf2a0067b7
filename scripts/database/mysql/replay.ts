import { Refusal } from "../catalog.ts";
import { type Column, linkKeys, newSchema, type Schema, type SourceText, type Table } from "../model.ts";
import { Cursor } from "../sql/cursor.ts";
import { attachRemarks } from "../sql/remarks.ts";
import { definesNothing, NOT_SQL, type Statement, splitStatements } from "../sql/split.ts";
import { readTrigger } from "../sql/trigger.ts";
import { alterTable, dropNamed, readTableOptions, renameTable } from "./alter-table.ts";
import { defineColumn } from "./columns.ts";
import { addIndex, addKey, readKeyParts, startsKey } from "./keys.ts";
import { selectColumns } from "./queries.ts";
import { findColumn, MysqlState, needColumn, sameName } from "./state.ts";

/** Applies the scripts in order. Unknown options are passed over, and keys may come before their targets. */
export function replayMysql(scripts: Iterable<SourceText>): Schema {
  const db = new MysqlState();
  for (const { file, text } of scripts) {
    for (const statement of splitStatements(text, "mysql"))
      db.attempt({ file, line: statement.line }, () => run(db, statement));
  }
  const tables = db.tables.filter((table) => !db.temporary.has(table));
  linkKeys(tables);
  return newSchema("sql", "mysql", { tables, routines: db.routines, warnings: db.warnings });
}

function run(db: MysqlState, statement: Statement): void {
  if (statement.verb === "prepare")
    db.warn("PREPARE builds its SQL at run time, so what it changes is not in the dictionary");
  if (statement.verb === "call") warnOfCall(db, Cursor.over(statement.text, "mysql"));
  if (definesNothing(statement)) return;
  const cursor = Cursor.over(statement.text, "mysql");
  if (cursor.take("create")) create(db, cursor, statement);
  else if (cursor.take("drop")) drop(db, cursor);
  else if (cursor.take("alter")) {
    cursor.takeAny("online", "ignore");
    if (cursor.take("table")) alterTable(db, cursor);
  } else if (cursor.take("rename")) {
    for (const pair of cursor.takeAny("table", "tables") ? cursor.items() : []) {
      const table = db.needTable(pair.lastName());
      pair.take("to");
      renameTable(db, table, pair.lastName());
    }
  } else throw new Error(NOT_SQL);
}

/** MySQL has no DO block, so a migration puts its guarded DDL in a procedure and calls that. */
function warnOfCall(db: MysqlState, cursor: Cursor): void {
  cursor.take("call");
  const name = cursor.lastName();
  const routine = db.routines.find((each) => sameName(each.name, name));
  if (routine && /\b(?:(?:alter|create|drop|rename)\s+(?:table|(?:unique\s+)?index)|prepare)\b/i.test(routine.body))
    db.warn(`The procedure ${routine.name} is not run, so what it changes is not in the dictionary`);
}

function create(db: MysqlState, cursor: Cursor, statement: Statement): void {
  const replaces = cursor.take("or", "replace");
  const variety = cursor.takeAny("temporary", "unique", "fulltext", "spatial");
  const kind = cursor.seek(
    "table",
    "index",
    "view",
    "trigger",
    "function",
    "procedure",
    "database",
    "schema",
    "user",
    "role",
    "event",
    "sequence",
    "server",
    "tablespace",
  );
  if (!kind) throw new Refusal("it does not say what it creates");
  if (kind === "trigger") {
    const { table, trigger } = readTrigger(cursor, db.place);
    db.needTable(table).triggers.push(trigger);
    return;
  }
  const isGuarded = cursor.take("if", "not", "exists");
  if (!["table", "view", "index", "function", "procedure"].includes(kind)) return;
  const name = cursor.lastName();
  if (kind === "index") {
    cursor.seek("on");
    const table = db.needTable(cursor.lastName());
    if (!isGuarded || !table.indexes.some((index) => sameName(index.name, name)))
      addIndex(db, table, name, readKeyParts(table, cursor), variety);
  } else if (kind === "function" || kind === "procedure") {
    db.routines = db.routines.filter((routine) => !sameName(routine.name, name));
    db.routines.push({
      schema: null,
      name,
      argumentTypes: [],
      language: "sql",
      securityDefiner: false,
      body: cursor.text(),
      ...db.place,
    });
  } else {
    const existing = db.findTable(name);
    if (existing && isGuarded) return;
    if (existing && replaces) dropTable(db, existing);
    const table = db.create(null, name, { kind: kind === "view" ? "view" : "table", remark: statement.remark });
    if (variety === "temporary") db.temporary.add(table);
    if (kind === "view") fillView(db, table, cursor);
    else fillTable(db, table, cursor);
  }
}

function fillView(db: MysqlState, view: Table, cursor: Cursor): void {
  const names =
    cursor.peek() === "("
      ? cursor
          .group()
          .items()
          .map((item) => item.name())
      : [];
  cursor.take("as");
  view.columns = selectColumns(db, cursor).map((column, at) => ({ ...column, name: names[at] ?? column.name }));
}

function fillTable(db: MysqlState, table: Table, cursor: Cursor): void {
  if (cursor.take("like") || cursor.take("(", "like")) {
    const model = db.needTable(cursor.lastName());
    table.comment = model.comment;
    table.columns = model.columns.map((column) => ({ ...column }));
    table.indexes = model.indexes.map((index) => ({
      ...index,
      keys: index.keys.map(({ column, text }) => ({ column: column && needColumn(table, column.name), text })),
    }));
    return;
  }
  const items = cursor.peek() === "(" && cursor.peek(1) !== "select" ? cursor.group().items() : [];
  const keys = new Set(items.filter(startsKey));
  const starts = new Map<Column, number>();
  for (const item of items) if (!keys.has(item)) starts.set(defineColumn(db, table, item), item.tokens[0]?.start ?? 0);
  const options = cursor.at;
  if (cursor.tokens.slice(options).some(({ key }) => key === "select")) {
    cursor.take("as");
    table.columns.push(...selectColumns(db, cursor).filter(({ name }) => !findColumn(table, name)));
    if (table.columns.some(({ type }) => type === "unknown"))
      db.warn(`${table.name} is made from a query, so some of its types are unknown`);
  } else readTableOptions(table, cursor);
  if (table.columns.length === 0) throw new Refusal(`${table.name} has no columns`);
  for (const item of keys) addKey(db, table, item);
  attachRemarks(cursor.source, "mysql", starts);
}

/** Keys of other tables stay, as with FOREIGN_KEY_CHECKS off, and find the table again if it comes back. */
function dropTable(db: MysqlState, table: Table): void {
  db.remove(table);
  db.temporary.delete(table);
  for (const key of db.tables.flatMap(({ foreignKeys }) => foreignKeys))
    if (key.target === table) key.target = db.reference(null, table.name);
}

function drop(db: MysqlState, cursor: Cursor): void {
  cursor.take("temporary");
  const kind = cursor.takeAny("table", "tables", "view", "index", "trigger", "function", "procedure");
  const isGuarded = cursor.take("if", "exists");
  if (kind === "table" || kind === "tables" || kind === "view") {
    for (const name of cursor.items().map((item) => item.lastName())) {
      const table = isGuarded ? db.findTable(name) : db.needTable(name);
      if (table && (table.kind === "view") === (kind === "view")) dropTable(db, table);
    }
  } else if (kind) {
    const name = cursor.lastName();
    if (kind === "index" && cursor.take("on")) dropNamed(db.needTable(cursor.lastName()), "index", name, isGuarded);
    else if (kind === "trigger")
      for (const table of db.tables) table.triggers = table.triggers.filter((trigger) => !sameName(trigger.name, name));
    else db.routines = db.routines.filter((routine) => !sameName(routine.name, name));
  }
}
