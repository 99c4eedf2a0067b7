import type { Dialect } from "../model.ts";

/** The column type that Prisma Migrate gives each scalar. */
const SCALARS: Record<string, Record<Dialect, string>> = {
  String: { postgres: "text", mysql: "varchar(191)", sqlite: "text" },
  Boolean: { postgres: "boolean", mysql: "boolean", sqlite: "boolean" },
  Int: { postgres: "integer", mysql: "integer", sqlite: "integer" },
  BigInt: { postgres: "bigint", mysql: "bigint", sqlite: "bigint" },
  Float: { postgres: "double precision", mysql: "double", sqlite: "real" },
  Decimal: { postgres: "numeric(65,30)", mysql: "decimal(65,30)", sqlite: "decimal" },
  DateTime: { postgres: "timestamp(3)", mysql: "datetime(3)", sqlite: "datetime" },
  Json: { postgres: "jsonb", mysql: "json", sqlite: "jsonb" },
  Bytes: { postgres: "bytea", mysql: "longblob", sqlite: "blob" },
};

const POSTGRES_NATIVE = new Map(
  Object.entries({ decimal: "numeric", doubleprecision: "double precision", varbit: "bit varying" }),
);

export function scalarType(name: string, dialect: Dialect | null): string {
  return (dialect && SCALARS[name]?.[dialect]) ?? name.toLowerCase();
}

/** From an attribute such as `@db.VarChar(255)`. */
export function nativeType(name: string, sizes: readonly string[], dialect: Dialect | null): string {
  const lower = name.toLowerCase();
  const base =
    (dialect === "postgres" ? POSTGRES_NATIVE.get(lower) : undefined) ?? lower.replace(/^unsigned(.*)/, "$1 unsigned");
  return sizes.length > 0 ? `${base}(${sizes.join(",")})` : base;
}
