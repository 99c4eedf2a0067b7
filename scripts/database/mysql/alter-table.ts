import { Refusal } from "../catalog.ts";
import type { Column, Table } from "../model.ts";
import type { Cursor } from "../sql/cursor.ts";
import { renameIn, unquote } from "../sql/tokens.ts";
import { defineColumn, readDefault } from "./columns.ts";
import { addKey, startsKey } from "./keys.ts";
import { findColumn, type MysqlState, needColumn, sameName } from "./state.ts";

export function alterTable(db: MysqlState, cursor: Cursor): void {
  const isGuarded = cursor.take("if", "exists");
  const name = cursor.lastName();
  if (isGuarded && !db.findTable(name)) return;
  const table = db.edit(db.needTable(name));
  // MySQL drops first and adds keys last, whatever order the actions were written in.
  const passOf = (action: Cursor): number =>
    action.peek() === "drop"
      ? 0
      : /^add (?:constraint|primary|unique|foreign|key|index)$/.test(`${action.peek()} ${action.peek(1)}`)
        ? 2
        : 1;
  for (const action of cursor.items().sort((a, b) => passOf(a) - passOf(b))) {
    if (action.take("add")) add(db, table, action);
    else if (action.take("drop")) drop(db, table, action);
    else if (action.take("rename")) rename(db, table, action);
    else if (action.take("alter")) alterDefault(table, action);
    else if (action.peek() === "modify" || action.peek() === "change") redefine(db, table, action);
    else readTableOptions(table, action);
  }
}

/** Of a table's options, only its comment matters here. */
export function readTableOptions(table: Table, cursor: Cursor): void {
  if (!cursor.seek("comment")) return;
  cursor.take("=");
  table.comment = unquote(cursor.next(), true) || null;
}

const columnAhead = (table: Table, cursor: Cursor): Column | undefined => {
  const token = cursor.tokens[cursor.at];
  return token && findColumn(table, unquote(token));
};

function add(db: MysqlState, table: Table, action: Cursor): void {
  if (action.take("partition")) return;
  action.take("column");
  if (action.take("if", "not", "exists") && columnAhead(table, action)) return;
  for (const item of action.peek() === "(" ? action.group().items() : [action]) {
    if (startsKey(item)) addKey(db, table, item);
    else defineColumn(db, table, item);
  }
}

function redefine(db: MysqlState, table: Table, action: Cursor): void {
  const isChange = action.next().key === "change";
  action.take("column");
  if (action.take("if", "exists") && !columnAhead(table, action)) return;
  const column = needColumn(table, action.name());
  if (isChange) db.linkKeysInto(table);
  else action.at--;
  defineColumn(db, table, action, column);
}

function alterDefault(table: Table, action: Cursor): void {
  if (action.takeAny("index", "check", "constraint")) return;
  action.take("column");
  const column = needColumn(table, action.name());
  if (action.take("set", "default")) column.default = readDefault(action);
  else if (action.take("drop", "default")) column.default = null;
}

function rename(db: MysqlState, table: Table, action: Cursor): void {
  const kind = action.takeAny("column", "index", "key");
  if (!kind) {
    action.takeAny("to", "as");
    renameTable(db, table, action.lastName());
    return;
  }
  const from = action.name();
  action.take("to");
  const to = action.name();
  if (kind !== "column")
    table.indexes = table.indexes.map((index) => (sameName(index.name, from) ? { ...index, name: to } : index));
  else {
    db.linkKeysInto(table);
    needColumn(table, from).name = to;
    for (const check of table.checks) check.expression = renameIn(check.expression, "mysql", from, to);
  }
}

/** Generated constraint names follow the table's. */
export function renameTable(db: MysqlState, table: Table, to: string): void {
  const from = table.name;
  db.move(table, null, to);
  for (const item of [...table.foreignKeys, ...table.checks]) {
    if (item.name?.startsWith(`${from}_ibfk_`) || item.name?.startsWith(`${from}_chk_`))
      item.name = to + item.name.slice(from.length);
  }
}

function drop(db: MysqlState, table: Table, action: Cursor): void {
  if (action.take("partition")) return;
  if (action.take("primary", "key")) {
    dropNamed(table, "index", "PRIMARY", false);
    return;
  }
  const kind = action.take("foreign", "key")
    ? "foreign key"
    : (action.takeAny("index", "key", "check", "constraint", "column") ?? "column");
  const isGuarded = action.take("if", "exists");
  const name = action.name();
  if (kind !== "column") dropNamed(table, kind === "key" ? "index" : kind, name, isGuarded);
  else if (!isGuarded || findColumn(table, name)) {
    const column = needColumn(table, name);
    // An index loses the column, and goes only with its last one.
    table.indexes = table.indexes
      .map((index) => ({ ...index, keys: index.keys.filter((key) => key.column !== column) }))
      .filter(({ keys }) => keys.length > 0);
    db.removeColumn(table, column);
  }
}

export function dropNamed(table: Table, kind: string, name: string, isGuarded: boolean): void {
  const count = (): number => table.indexes.length + table.foreignKeys.length + table.checks.length;
  const before = count();
  const stays = (item: { name: string | null }): boolean => !sameName(item.name, name);
  if (kind === "index" || kind === "constraint") table.indexes = table.indexes.filter(stays);
  if (kind === "foreign key" || kind === "constraint") table.foreignKeys = table.foreignKeys.filter(stays);
  if (kind === "check" || kind === "constraint") table.checks = table.checks.filter(stays);
  // MySQL makes an index for a foreign key by itself, and no statement tells its name.
  const mayBeImplicit = kind === "index" && name !== "PRIMARY";
  if (count() === before && !isGuarded && !mayBeImplicit)
    throw new Refusal(`${kind} ${name} of ${table.name} does not exist`);
}
