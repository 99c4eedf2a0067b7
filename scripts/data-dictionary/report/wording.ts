import { plural } from "../../core/wording.ts";
import type { SourceKind } from "../../database/model.ts";
import type { Coverage, Dictionary } from "../types.ts";

const DIALECT_NAMES = { postgres: "PostgreSQL", mysql: "MySQL", sqlite: "SQLite" };
const KIND_NAMES: Record<SourceKind, string> = {
  sql: "",
  "sqlite-file": "database file",
  live: "catalog",
  prisma: "Prisma schema",
  drizzle: "Drizzle schema",
  rails: "Rails schema",
  graphql: "GraphQL",
  openapi: "API schema",
  json: "JSON sample",
  csv: "CSV",
  described: "description",
};

/** "PostgreSQL on Supabase, 25 files". */
export function sourceKind({ kind, dialect, supabase, files }: Dictionary["sources"][number]): string {
  return [
    dialect && DIALECT_NAMES[dialect] + (supabase ? " on Supabase" : ""),
    KIND_NAMES[kind],
    files > 1 && plural(files, "file"),
  ]
    .filter(Boolean)
    .join(", ");
}

export function totalsLine({ totals }: Dictionary): string {
  const inferred = totals.inferred_relationships > 0 ? ` (${totals.inferred_relationships} inferred)` : "";
  const parts = [
    plural(totals.tables, "table"),
    totals.views > 0 && plural(totals.views, "view"),
    plural(totals.columns, "column"),
    plural(totals.relationships, "relationship") + inferred,
    plural(totals.pii_columns, "PII column"),
  ];
  return parts.filter(Boolean).join(", ");
}

export function coverageLine(coverage: Dictionary["coverage"], measure: keyof Coverage): string {
  return `${coverage.tables[measure]} of ${plural(coverage.tables.total, "table")}, ${coverage.columns[measure]} of ${plural(coverage.columns.total, "column")}`;
}
