import type { Column, Table } from "../../database/model.ts";
import { tokenize, unquote } from "../../database/sql/tokens.ts";

export type TypeFamily =
  | "boolean"
  | "integer"
  | "number"
  | "text"
  | "uuid"
  | "date"
  | "time"
  | "timestamp"
  | "json"
  | "binary"
  | "array"
  | "other";

const FAMILIES: [TypeFamily, RegExp][] = [
  ["array", /\[\]$/],
  ["boolean", /^(?:bool(?:ean)?|tinyint\(1\))(?!\w)/],
  ["integer", /^(?:unsigned )?(?:(?:tiny|small|medium|big ?)?int(?:eger|[248])?|year|oid)\b/],
  ["number", /^(?:numeric|decimal|dec|real|float|double)\b/],
  ["uuid", /^uuid$/],
  [
    "text",
    /^(?:(?:n?var|n|bp)?char(?:acter)?|national|(?:tiny|medium|long|ci)?text|clob|string|enum|set|name|inet|cidr|macaddr|xml|interval|money|tsvector)\b/,
  ],
  ["timestamp", /^(?:timestamp(?:tz)?|datetime)\b/],
  ["date", /^date$/],
  ["time", /^time(?:tz)?\b/],
  ["json", /^jsonb?$/],
  ["binary", /^(?:bytea|(?:var)?binary|(?:tiny|medium|long)?blob)\b/],
];

export const familyOfType = (type: string): TypeFamily =>
  FAMILIES.find(([, pattern]) => pattern.test(type))?.[0] ?? "other";

export const baseType = ({ type, userType }: Column): string | null =>
  userType?.base ? userType.base + (type.endsWith("[]") ? "[]" : "") : null;

export const familyOf = (column: Column): TypeFamily => familyOfType(baseType(column) ?? column.type);

/** What `status IN ('a', 'b')` is made of, also as PostgreSQL rewrites it with ANY and casts. */
const LIST_WORDS = new Set([
  "(",
  ")",
  "[",
  "]",
  ",",
  ":",
  "=",
  "in",
  "any",
  "array",
  "text",
  "character",
  "varying",
  "bpchar",
]);

export function allowedValues(table: Table, column: Column): string[] | null {
  if (column.userType?.kind === "enum") return column.userType.values;
  if (column.values) return column.values;
  for (const { expression } of table.checks.filter((check) => check.expression.includes("'"))) {
    const tokens = tokenize(expression.replaceAll("`", '"'), "postgres");
    const others = tokens.filter(({ kind, key }) => kind !== "string" && !LIST_WORDS.has(key));
    const [only] = others;
    if (only && others.length === 1 && unquote(only).toLowerCase() === column.name.toLowerCase()) {
      return tokens.filter(({ kind }) => kind === "string").map((token) => unquote(token));
    }
  }
  return null;
}
