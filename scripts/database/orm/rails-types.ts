import type { Dialect } from "../model.ts";

/** The column type that each adapter gives Active Record's types. Others keep their name. */
const TYPES: Record<Dialect, Record<string, string>> = {
  postgres: {
    string: "varchar",
    datetime: "timestamp",
    decimal: "numeric",
    float: "double precision",
    binary: "bytea",
    serial: "integer",
    bigserial: "bigint",
    bit_varying: "bit varying",
  },
  mysql: { string: "varchar", integer: "int", boolean: "tinyint(1)", binary: "blob" },
  sqlite: { string: "varchar", binary: "blob" },
};

const INTEGER_BY_BYTES: Record<string, string> = {
  1: "tinyint",
  2: "smallint",
  3: "mediumint",
  5: "bigint",
  6: "bigint",
  7: "bigint",
  8: "bigint",
};

/** `option` reads the column's options. From Rails 7, a datetime has precision 6 unless it says otherwise. */
export function railsType(
  type: string,
  option: (name: string) => string | undefined,
  dialect: Dialect,
  isRails7: boolean,
): string {
  let base = (Object.hasOwn(TYPES[dialect], type) ? TYPES[dialect][type] : undefined) ?? type;
  let sizes = [option("precision"), option("scale")];
  if (type === "integer") base = (dialect === "sqlite" ? undefined : INTEGER_BY_BYTES[option("limit") ?? ""]) ?? base;
  else if (["string", "vector", "bit", "bit_varying"].includes(type))
    sizes = [option("limit") ?? (dialect === "mysql" ? "255" : undefined)];
  else if (type === "datetime" && isRails7) sizes = [option("precision") ?? "6"];
  else if (type === "decimal" && sizes[0]) sizes[1] ??= "0";
  else if (type === "text" || type === "binary") base = (option("size") ?? "") + base;
  const given = sizes.filter((size) => size !== undefined && size !== "nil");
  return (
    base +
    (given.length > 0 ? `(${given.join(",")})` : "") +
    (option("unsigned") === "true" ? " unsigned" : "") +
    (option("array") === "true" ? "[]" : "")
  );
}
