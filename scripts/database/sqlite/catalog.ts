import type { Database } from "sql.js";
import { groupBy } from "../../core/collections.ts";
import { errorMessage } from "../../core/errors.ts";
import { oneLine } from "../../core/wording.ts";
import {
  addPrimaryKey,
  type Column,
  columnNamed,
  columnsToLink,
  keyAction,
  linkKeys,
  newColumn,
  newForeignKey,
  newIndex,
  newTable,
  type Place,
  placeOfItem,
  type Table,
  type Warning,
} from "../model.ts";
import { Cursor } from "../sql/cursor.ts";
import { attachRemarks } from "../sql/remarks.ts";
import { unquote } from "../sql/tokens.ts";
import { readTrigger } from "../sql/trigger.ts";

/** Where an object was made, and the comment above it. */
export type Origin = Place & { remark: string | null };

const SHADOW_TABLE = /_(?:data|idx|content|docsize|config|segments|segdir|stat|node|parent|rowid)$/;

function rows<Row>(db: Database, sql: string, ...parameters: string[]): Row[] {
  const [result] = db.exec(sql, parameters);
  return (result?.values ?? []).map((values) =>
    Object.fromEntries(values.map((value, at) => [result?.columns[at], value])),
  );
}

export const unreadVirtualTable = (name: string): string =>
  `${name} is a virtual table whose module (such as FTS5) the built-in SQLite lacks, so it is left out`;

/** Reads the tables of an open database from its pragmas. It reads no row of theirs. */
export function readSqliteCatalog(db: Database, originOf: (name: string) => Origin, warnings: Warning[]): Table[] {
  const objects = rows<{ type: string; name: string; sql: string }>(
    db,
    "select type, name, sql from sqlite_master where sql is not null and substr(name, 1, 7) <> 'sqlite_'",
  );
  const definitions = new Map(objects.map(({ name, sql }) => [name, sql]));
  const isVirtual = (name: string): boolean => /^create\s+virtual\b/i.test(definitions.get(name) ?? "");
  const tables = new Map<string, Table>();
  for (const { type, name, sql } of objects) {
    if ((type !== "table" && type !== "view") || (SHADOW_TABLE.test(name) && isVirtual(name.replace(SHADOW_TABLE, ""))))
      continue;
    const table = newTable(null, name, { kind: type, isVirtual: isVirtual(name), ...originOf(name) });
    try {
      readColumns(db, table);
      if (type === "table" && !isVirtual(name)) readDefinition(table, sql);
      readIndexes(db, table, definitions);
      tables.set(name.toLowerCase(), table);
    } catch (error) {
      warnings.push({
        ...placeOfItem(table),
        message: isVirtual(name) ? unreadVirtualTable(name) : `${name} is left out: ${errorMessage(error)}`,
      });
    }
  }
  for (const table of [...tables.values()]) readForeignKeys(db, table, tables);
  for (const { name, sql } of objects.filter(({ type }) => type === "trigger")) {
    const cursor = Cursor.over(sql, "sqlite");
    cursor.seek("trigger");
    const { table, trigger } = readTrigger(cursor, placeOfItem(originOf(name)));
    tables.get(table.toLowerCase())?.triggers.push(trigger);
  }
  const all = [...tables.values()];
  linkKeys(all);
  return all;
}

function readColumns(db: Database, table: Table): void {
  const found = rows<{ name: string; type: string; notnull: number; dflt_value: string | null; pk: number }>(
    db,
    "select * from pragma_table_xinfo(?) where hidden <> 1",
    table.name,
  );
  table.columns = found.map(({ name, type, notnull, dflt_value }) =>
    newColumn(
      name,
      oneLine(type)
        .toLowerCase()
        .replace(/ ?([(,]) ?/g, "$1") || (table.kind === "view" ? "unknown" : "any"),
      { nullable: !notnull, default: /^null$/i.test(dflt_value ?? "") ? null : dflt_value },
    ),
  );
  const key = found.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  if (key.length > 0)
    addPrimaryKey(
      table,
      key.flatMap(({ name }) => columnNamed(table, name) ?? []),
    );
}

/** Checks, generated columns and remarks are only in the stored CREATE TABLE. */
function readDefinition(table: Table, sql: string): void {
  const cursor = Cursor.over(sql, "sqlite");
  while (cursor.peek() !== "(") cursor.next();
  const starts = new Map<Column, number>();
  for (const [at, item] of cursor.group().items().entries()) {
    const column = table.columns[at];
    if (column) starts.set(column, item.tokens[0]?.start ?? 0);
    for (let word = item.seek("check", "as", "autoincrement"); word; word = item.seek("check", "as", "autoincrement")) {
      const name = item.peek(-3) === "constraint" ? item.tokens[item.at - 2] : undefined;
      const group = word === "autoincrement" ? null : item.group();
      if (group && word === "check") {
        const reads = table.columns.filter((read) =>
          group.tokens.some((token) => token.kind !== "string" && unquote(token) === read.name),
        );
        table.checks.push({ name: name ? unquote(name) : null, expression: oneLine(group.text()), reads });
      } else if (column) column.generated = group ? oneLine(group.text()) : "identity";
    }
  }
  attachRemarks(sql, "sqlite", starts);
}

function readIndexes(db: Database, table: Table, definitions: ReadonlyMap<string, string>): void {
  const indexes = rows<{ name: string; unique: number; origin: string }>(
    db,
    "select * from pragma_index_list(?) where origin <> 'pk' order by seq desc",
    table.name,
  );
  for (const { name, unique, origin } of indexes) {
    const cursor = Cursor.over(definitions.get(name) ?? "()", "sqlite");
    while (cursor.peek() !== "(") cursor.next();
    const written = cursor.group().items();
    const keys = rows<{ name: string | null }>(db, "select name from pragma_index_info(?) order by seqno", name).map(
      (key, at) => {
        const column = key.name === null ? null : (columnNamed(table, key.name) ?? null);
        return { column, text: oneLine(written[at]?.text(column ? 1 : 0) ?? "").replace(/(?:^| )asc$/i, "") };
      },
    );
    const predicate = cursor.take("where") ? oneLine(cursor.text()) : null;
    table.indexes.push(
      newIndex(name, [], {
        keys,
        predicate,
        unique: unique === 1,
        constraint: origin === "u" ? "unique" : null,
        ...placeOfItem(table),
      }),
    );
  }
}

function readForeignKeys(db: Database, table: Table, tables: Map<string, Table>): void {
  const parts = rows<{
    id: number;
    table: string;
    from: string;
    to: string | null;
    on_delete: string;
    on_update: string;
  }>(db, "select * from pragma_foreign_key_list(?) order by id desc, seq", table.name);
  for (const group of groupBy(parts, ({ id }) => id).values()) {
    const { table: name = "", on_delete, on_update } = group[0] ?? {};
    const target = tables.get(name.toLowerCase()) ?? newTable(null, name, { external: true });
    tables.set(name.toLowerCase(), target);
    const columns = group.flatMap(({ from }) => columnNamed(table, from) ?? []);
    const targetColumns = columnsToLink(group.flatMap(({ to }) => to ?? []));
    table.foreignKeys.push(
      newForeignKey(columns, target, {
        targetColumns,
        onDelete: keyAction(on_delete),
        onUpdate: keyAction(on_update),
        ...placeOfItem(table),
      }),
    );
  }
}
