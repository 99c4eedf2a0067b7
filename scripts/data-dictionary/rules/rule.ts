import type { Severity } from "../../core/findings.ts";
import type { Column, ForeignKey, Place, Schema, Table } from "../../database/model.ts";
import { quoteName } from "../../database/sql/tokens.ts";
import type { TableEntry } from "../types.ts";

/** One base table, with what has been worked out about it. */
export interface Subject {
  schema: Schema;
  table: Table;
  entry: TableEntry;
  /** Declared and inferred. */
  keys: readonly ForeignKey[];
}

export interface Hit {
  /** The table's own place, unless given. */
  place?: Place;
  columns: readonly { name: string }[];
  evidence: string;
  message: string;
  fix: string;
}

export interface Rule {
  id: string;
  severity: Severity;
  check(subject: Subject): Hit[];
}

/** Files and API types have no keys or indexes to mend, and of a described table too little is known. */
export const isDatabase = ({ dialect, kind }: Schema): boolean => dialect !== null && kind !== "described";

export function sqlName({ dialect }: Schema, { schema, name }: Pick<Table, "schema" | "name">): string {
  return (schema === null ? [name] : [schema, name]).map((part) => quoteName(part, dialect)).join(".");
}

export function sqlList({ dialect }: Schema, columns: readonly Column[]): string {
  return `(${columns.map(({ name }) => quoteName(name, dialect)).join(", ")})`;
}
