import { singularOf, snakeCase } from "../../core/inflect.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { isRecord } from "../../core/values.ts";
import {
  addPrimaryKey,
  type Column,
  newColumn,
  newForeignKey,
  newSchema,
  newTable,
  primaryKey,
  type Schema,
  type Table,
} from "../model.ts";
import { FITS, firstType, POINT_NUMBER, typesOf } from "./value-types.ts";

type Row = Record<string, unknown>;

const STRING_TYPES = FITS.date | FITS.timestamptz | FITS.timestamp | FITS.uuid | FITS.email;

/** Arrays of objects are tables. A nested object's fields are columns, under dotted names. */
export function readJsonSample(file: string, root: unknown, stem: string): Schema {
  const tables: Table[] = [];
  const lists =
    isRecord(root) && !isMap([root])
      ? Object.entries(root).filter(([, value]) => Array.isArray(value) && value.some(isRecord))
      : [];
  // An envelope such as `{ data: [...], page: 1 }` is no table itself.
  if (lists.length > 0 && isRecord(root) && !("id" in root)) {
    for (const [key, list] of lists)
      addTable(
        tables,
        file,
        /^(?:data|items|results|records|rows|value)$/.test(key) && lists.length === 1 ? stem : key,
        (list as unknown[]).filter(isRecord),
        0,
      );
  } else {
    const rows = Array.isArray(root) ? root : isRecord(root) && isMap([root]) ? Object.values(root) : [root];
    addTable(tables, file, stem, rows.filter(isRecord), 0);
  }
  return newSchema("json", null, { tables: tables.filter(({ columns }) => columns.length > 0) });
}

/** Objects keyed by ids, dates or addresses: their keys are values, and must not become column names. */
function isMap(objects: readonly Row[]): boolean {
  const keys = new Set(objects.flatMap(Object.keys));
  const isValue = (key: string): boolean =>
    /^\d|\d{4}|[/@]/.test(key.slice(key.startsWith("@") ? 1 : 0)) && !/^\d[a-z]{1,3}(?:_|$)/i.test(key);
  if (
    keys.size > DICTIONARY_LIMITS.jsonKeys ||
    [...keys].some((key) => typesOf(key, FITS.email | FITS.uuid)) ||
    [...keys].filter(isValue).length > keys.size / 2
  )
    return true;
  // So are many keys that never come back, and keys whose values all have one shape.
  const values = objects.flatMap(Object.values);
  const shapes = new Set(values.map((value) => (isRecord(value) ? Object.keys(value).join() : null)));
  return (
    (keys.size >= 3 && shapes.size === 1 && !shapes.has(null)) ||
    (objects.length >= 5 && keys.size >= 5 && keys.size === values.length)
  );
}

function addTable(tables: Table[], file: string, name: string, rows: readonly Row[], depth: number): Table {
  const table = newTable(null, name, { file, line: 1, rowCount: rows.length });
  tables.push(table);
  const children: [string, Row[]][] = [];
  const addColumns = (objects: readonly Row[], prefix: string, level: number): void => {
    for (const key of new Set(objects.flatMap(Object.keys))) {
      const values = objects
        .map((object) => (Object.hasOwn(object, key) ? object[key] : null))
        .filter((value) => value !== null);
      const items = values.every(Array.isArray) ? values.flat() : [];
      const canNest = level < DICTIONARY_LIMITS.nesting && values.length > 0;
      if (canNest && values.every(isRecord) && !isMap(values) && values.some((value) => Object.keys(value).length > 0))
        addColumns(values, `${prefix}${key}.`, level + 1);
      else if (canNest && items.length > 0 && items.every(isRecord) && !isMap(items))
        children.push([prefix + key, items]);
      else table.columns.push(describe(prefix + key, values, items, rows.length));
    }
  };
  addColumns(rows, "", depth);
  const id = table.columns.find((column) =>
    ["id", `${singularOf(snakeCase(name))}_id`].includes(snakeCase(column.name)),
  );
  if (id && !id.nullable && new Set(rows.map((row) => row[id.name])).size === rows.length) addPrimaryKey(table, [id]);
  for (const [path, items] of children) {
    const child = addTable(tables, file, `${name}_${path.replaceAll(".", "_")}`, items, depth + 1);
    // Nesting is the link: no column holds it.
    child.foreignKeys.push(
      newForeignKey([], table, { targetColumns: primaryKey(table), inferred: true, file, line: 1 }),
    );
  }
  return table;
}

function describe(name: string, values: readonly unknown[], items: readonly unknown[], rows: number): Column {
  const scalars = items.length > 0 ? items.filter((item) => item !== null) : values;
  const fits = scalars.reduce<number>((shared, value) => shared & typesOfJson(value), scalars.length > 0 ? -1 : 0);
  const isMixed = scalars.some((value) => typeof value !== typeof scalars[0] || typeof value === "object");
  const type = isMixed ? "jsonb" : firstType(fits) + (items.length > 0 ? "[]" : "");
  return newColumn(name, type, {
    nullable: values.length < rows,
    emptyShare: 1 - values.length / rows,
    holdsEmails: (fits & FITS.email) !== 0,
  });
}

function typesOfJson(value: unknown): number {
  if (typeof value === "number") return typesOf(String(value), POINT_NUMBER);
  if (typeof value === "string") return typesOf(value, STRING_TYPES);
  return typeof value === "boolean" ? FITS.boolean : 0;
}
