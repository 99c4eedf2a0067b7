import { oneLine } from "../../core/wording.ts";
import { Refusal } from "../catalog.ts";
import {
  type Column,
  columnsToLink,
  type Index,
  type IndexKey,
  keyAction,
  keyColumns,
  newForeignKey,
  newIndex,
  primaryKey,
  type Table,
} from "../model.ts";
import type { Cursor } from "../sql/cursor.ts";
import { unquote } from "../sql/tokens.ts";
import { findColumn, type MysqlState, needColumn, sameName } from "./state.ts";

const KEY_WORDS = ["constraint", "primary", "unique", "foreign", "check", "key", "index", "fulltext", "spatial"];

export const startsKey = (cursor: Cursor): boolean => KEY_WORDS.includes(cursor.peek());

/** Reads a table's constraint or KEY line. */
export function addKey(db: MysqlState, table: Table, cursor: Cursor): void {
  const constraintName = cursor.take("constraint") && !startsKey(cursor) ? cursor.name() : null;
  if (cursor.take("check")) {
    addCheck(table, cursor, constraintName);
    return;
  }
  const kind = cursor.takeAny("primary", "unique", "foreign", "fulltext", "spatial");
  cursor.takeAny("key", "index");
  const isGuarded = cursor.take("if", "not", "exists");
  const indexName = cursor.peek() === "(" || cursor.peek() === "using" ? null : cursor.name();
  if (isGuarded && table.indexes.some(({ name }) => sameName(name, indexName))) return;
  if (cursor.take("using")) cursor.next();
  const keys = readKeyParts(table, cursor);
  if (kind !== "foreign") addIndex(db, table, indexName ?? constraintName, keys, kind);
  else if (cursor.take("references"))
    addForeignKey(
      db,
      table,
      keys.flatMap(({ column }) => column ?? []),
      cursor,
      constraintName,
    );
  else throw new Refusal("a foreign key lacks REFERENCES");
}

export function readKeyParts(table: Table, cursor: Cursor): IndexKey[] {
  return cursor
    .group()
    .items()
    .map((part) => {
      const column = part.peek() === "(" ? null : needColumn(table, part.name());
      return { column, text: oneLine(part.text()).replace(/(?:^| )asc$/i, "") };
    });
}

export function addIndex(
  db: MysqlState,
  table: Table,
  given: string | null,
  keys: IndexKey[],
  kind: string | undefined,
): void {
  const isTaken = (name: string): boolean => table.indexes.some((index) => sameName(index.name, name));
  if (kind === "primary" && primaryKey(table).length > 0) throw new Refusal(`${table.name} already has a primary key`);
  if (kind !== "primary" && given && isTaken(given)) throw new Refusal(`index ${given} already exists`);
  const base = kind === "primary" ? "PRIMARY" : (given ?? keys[0]?.column?.name ?? "functional_index");
  let name = base;
  for (let pass = 2; isTaken(name); pass++) name = `${base}_${pass}`;
  const constraint: Index["constraint"] = kind === "primary" || kind === "unique" ? kind : null;
  const index = newIndex(name, [], {
    keys,
    constraint,
    method: kind === "fulltext" || kind === "spatial" ? kind : "btree",
    ...db.place,
  });
  table.indexes.push(index);
  if (kind === "primary") for (const column of keyColumns(index)) column.nullable = false;
}

/** MySQL numbers unnamed keys and checks from the highest number in use. */
function numberedName(table: Table, label: string, existing: readonly { name: string | null }[]): string {
  const prefix = `${table.name}_${label}_`;
  const numbers = existing.map(({ name }) => (name?.startsWith(prefix) ? Number(name.slice(prefix.length)) || 0 : 0));
  return prefix + (Math.max(0, ...numbers) + 1);
}

export function addCheck(table: Table, cursor: Cursor, name: string | null): void {
  const group = cursor.group();
  const reads = group.tokens.flatMap((token) =>
    token.kind === "string" ? [] : (findColumn(table, unquote(token)) ?? []),
  );
  table.checks.push({
    name: name ?? numberedName(table, "chk", table.checks),
    expression: oneLine(group.text()),
    reads: [...new Set(reads)],
  });
}

/** From just after REFERENCES. The target may be defined later. */
export function addForeignKey(
  db: MysqlState,
  table: Table,
  columns: Column[],
  cursor: Cursor,
  name: string | null,
): void {
  const target = db.reference(null, cursor.lastName());
  const named =
    cursor.peek() === "("
      ? cursor
          .group()
          .items()
          .map((item) => item.name())
      : [];
  const targetColumns = columnsToLink(named).map((standIn) => findColumn(target, standIn.name) ?? standIn);
  const key = newForeignKey(columns, target, {
    name: name ?? numberedName(table, "ibfk", table.foreignKeys),
    targetColumns,
    ...db.place,
  });
  if (cursor.take("match")) cursor.next();
  while (cursor.take("on")) {
    const event = cursor.next().key;
    const action = keyAction((cursor.takeAny("set", "no") ?? "") + cursor.next().key);
    key[event === "delete" ? "onDelete" : "onUpdate"] = action;
  }
  table.foreignKeys.push(key);
}
