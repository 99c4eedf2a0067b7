import { familyOfType, type TypeFamily } from "../analysis/column-types.ts";
import type { ColumnEntry, Dictionary, TableEntry } from "../types.ts";
import { descriptionOf, distinctNames } from "./names.ts";

interface Shape {
  type?: string | string[];
  enum?: (string | null)[];
  [keyword: string]: unknown;
}

/** JSON and unknown types may hold anything. Patterns stand in for formats, which validators need a plugin for. */
const SHAPES: Partial<Record<TypeFamily, Shape>> = {
  boolean: { type: "boolean" },
  integer: { type: "integer" },
  number: { type: "number" },
  text: { type: "string" },
  binary: { type: "string" },
  time: { type: "string" },
  uuid: { type: "string", pattern: "^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$" },
  date: { type: "string", pattern: "^\\d{4}-\\d{2}-\\d{2}$" },
  timestamp: { type: "string", pattern: "^\\d{4}-\\d{2}-\\d{2}[T ]\\d{2}:\\d{2}" },
};

function shapeOf(type: string, values: string[] | null): Shape {
  if (type.endsWith("[]")) return { type: "array", items: shapeOf(type.slice(0, -2), values) };
  if (values?.length) return { type: "string", enum: [...new Set(values)] };
  const length = /char\w*(?: varying)?\((\d+)\)/.exec(type)?.[1];
  return {
    ...SHAPES[familyOfType(type)],
    ...(length && familyOfType(type) === "text" && { maxLength: Number(length) }),
  };
}

function property(column: ColumnEntry): Shape {
  const shape = shapeOf(column.base_type ?? column.type, column.allowed_values);
  if (column.nullable && typeof shape.type === "string") shape.type = [shape.type, "null"];
  if (column.nullable) shape.enum?.push(null);
  const isComputed = column.generated !== null && column.generated !== "identity";
  return { ...shape, description: descriptionOf(column), ...(isComputed && { readOnly: true }), $comment: column.type };
}

/** A row as it is read: every column that cannot be null is required. */
export function tableSchema(table: TableEntry): object {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: table.name,
    description: descriptionOf(table),
    type: "object",
    properties: Object.fromEntries(table.columns.map((column) => [column.name, property(column)])),
    required: table.columns.filter(({ nullable }) => !nullable).map(({ name }) => name),
  };
}

/** One file for each table and view, by its path in the report folder. */
export function jsonSchemaFiles({ tables }: Dictionary): Map<string, string> {
  const own = tables.filter(({ external }) => !external);
  const names = distinctNames(own, ({ id }) => id.replace(/^\.|[^\p{L}\p{N}_.-]/gu, "_").slice(0, 60));
  return new Map(
    own.map((table) => [
      `json-schema/${names.get(table.id)}.schema.json`,
      `${JSON.stringify(tableSchema(table), null, 2)}\n`,
    ]),
  );
}
