import type { TypeName } from "libpg-query";
import { nodeAs, strings } from "./tree.ts";

const SPELLINGS = new Map(
  Object.entries({
    int2: "smallint",
    int4: "integer",
    int8: "bigint",
    float4: "real",
    float8: "double precision",
    bool: "boolean",
    varbit: "bit varying",
    char: '"char"',
    smallserial: "smallint",
    serial2: "smallint",
    serial: "integer",
    serial4: "integer",
    bigserial: "bigint",
    serial8: "bigint",
  }),
);

/** The bits of an interval's field mask, largest unit first. */
const INTERVAL_FIELDS = Object.entries({ year: 4, month: 2, day: 8, hour: 1024, minute: 2048, second: 4096 });
const ALL_FIELDS = 32767;

export const isSerial = (type: TypeName | undefined): boolean =>
  /^(?:(?:small|big)?serial|serial[248])$/.test(strings(type?.names).at(-1) ?? "");

/** A type as the dictionary spells it: as `format_type` does, but with the short names of the text and time types. */
export function spellType(type: TypeName | undefined): string {
  const name = strings(type?.names).at(-1) ?? "unknown";
  const modifiers = (type?.typmods ?? []).map((node) => {
    const constant = nodeAs(node, "A_Const");
    return constant
      ? (constant.sval?.sval ?? String(constant.ival?.ival ?? 0))
      : strings(nodeAs(node, "ColumnRef")?.fields).join(".");
  });
  let base = SPELLINGS.get(name) ?? name;
  if (name === "bpchar" && modifiers.length > 0) base = "char";
  if (name === "numeric" && modifiers.length === 1) modifiers.push("0");
  if (name === "interval" && modifiers.length > 0) base += intervalFields(Number(modifiers.shift()));
  return base + (modifiers.length > 0 ? `(${modifiers.join(",")})` : "") + (type?.arrayBounds ? "[]" : "");
}

function intervalFields(mask: number): string {
  if (mask === ALL_FIELDS) return "";
  const fields = INTERVAL_FIELDS.filter(([, bit]) => mask & bit).map(([field]) => field);
  return fields.length > 1 ? ` ${fields[0]} to ${fields.at(-1)}` : ` ${fields[0]}`;
}

/** The same spelling, from the text that `format_type` or an ORM gives. */
export function respellType(written: string): string {
  return written
    .replace(/^character varying/, "varchar")
    .replace(/^character\b/, "char")
    .replace(/^decimal\b/, "numeric")
    .replace(
      /^(timestamp|time) ?(\(\d+\))? with(out)? time zone/,
      (_, base, precision = "", without) => base + (without ? "" : "tz") + precision,
    )
    .replace(/, /g, ",")
    .replace(/^numeric\((\d+)\)/, "numeric($1,0)");
}
