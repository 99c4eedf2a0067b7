import { oneLine } from "../../core/wording.ts";
import { Refusal } from "../catalog.ts";
import { type Column, newColumn, primaryKey, type Table } from "../model.ts";
import type { Cursor } from "../sql/cursor.ts";
import { unquote } from "../sql/tokens.ts";
import { addCheck, addForeignKey, addIndex } from "./keys.ts";
import { findColumn, type MysqlState, needColumn } from "./state.ts";

/** Reads a column's definition into the table. With `replaced`, that column takes it whole, as MODIFY and CHANGE do. */
export function defineColumn(db: MysqlState, table: Table, cursor: Cursor, replaced?: Column): Column {
  const name = cursor.name();
  const clash = findColumn(table, name);
  if (clash && clash !== replaced) throw new Refusal(`column ${name} of ${table.name} already exists`);
  const { type, values } = readType(cursor);
  const fresh = newColumn(name, type, { values, remark: replaced?.remark ?? null });
  const column = replaced ? Object.assign(replaced, fresh) : fresh;
  if (!replaced) table.columns.push(column);
  if (type === "serial") {
    Object.assign(column, { type: "bigint unsigned", nullable: false, generated: "identity" });
    addIndex(db, table, null, [{ column, text: "" }], "unique");
  }
  while (!cursor.done) readOption(db, table, column, cursor);
  if (primaryKey(table).includes(column)) column.nullable = false;
  return column;
}

function readType(cursor: Cursor): Pick<Column, "type" | "values"> {
  const first = cursor.next();
  if (first.kind !== "word") throw new Refusal("a column lacks its type");
  let type = first.key;
  if (type === "national" || (type === "long" && cursor.peek().startsWith("var"))) type += ` ${cursor.next().key}`;
  const second = cursor.takeAny("precision", "varying");
  if (second) type += ` ${second}`;
  const items = cursor.peek() === "(" ? cursor.group().items() : [];
  const values =
    type === "enum" ? items.flatMap(({ tokens }) => tokens.slice(-1)).map((token) => unquote(token, true)) : undefined;
  if (items.length > 0) type += `(${items.map((item) => item.text()).join(",")})`;
  for (
    let word = cursor.takeAny("unsigned", "signed", "zerofill");
    word;
    word = cursor.takeAny("unsigned", "zerofill")
  ) {
    if (word !== "signed") type += ` ${word}`;
  }
  return { type, values };
}

function readOption(db: MysqlState, table: Table, column: Column, cursor: Cursor): void {
  const keys = [{ column, text: "" }];
  if (cursor.take("not", "null")) column.nullable = false;
  else if (cursor.take("default")) column.default = readDefault(cursor);
  else if (cursor.take("auto_increment")) Object.assign(column, { generated: "identity", nullable: false });
  else if (cursor.take("comment")) column.comment = unquote(cursor.next(), true) || null;
  else if (cursor.take("primary", "key") || cursor.take("key")) addIndex(db, table, null, keys, "primary");
  else if (cursor.take("unique", "key") || cursor.take("unique")) addIndex(db, table, null, keys, "unique");
  else if (cursor.take("as") && cursor.peek() === "(") column.generated = oneLine(cursor.group().text());
  else if (cursor.take("check")) addCheck(table, cursor, null);
  else if (cursor.take("references")) addForeignKey(db, table, [column], cursor, null);
  else if (cursor.take("first")) placeAfter(table, column, null);
  else if (cursor.take("after")) placeAfter(table, column, needColumn(table, cursor.name()));
  else cursor.skip();
}

/** A literal such as `-1.5` or `b'0'`, a call, or an expression in brackets: tokens with no space between them. */
export function readDefault(cursor: Cursor): string | null {
  const from = cursor.at;
  cursor.takeAny("-", "+");
  const runsOn = (): boolean => {
    const [last, next] = [cursor.tokens[cursor.at - 1], cursor.tokens[cursor.at]];
    return next?.start === last?.end && last?.kind !== "string" && last?.key !== ")";
  };
  do cursor.skip();
  while (runsOn());
  const text = cursor.text(from, cursor.at);
  return /^null$/i.test(text) ? null : text;
}

function placeAfter(table: Table, column: Column, before: Column | null): void {
  table.columns = table.columns.filter((other) => other !== column);
  table.columns.splice(before ? table.columns.indexOf(before) + 1 : 0, 0, column);
}
