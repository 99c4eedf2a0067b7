// The dictionary as `--format json` prints it. schemas/data-dictionary.schema.json says the same.

import type { Finding } from "../core/findings.ts";
import type { Dialect, KeyAction, Place, SourceKind, Table, Warning } from "../database/model.ts";
import type { SetAside } from "../database/sources/find.ts";

export const TABLE_CLASSES = [
  "identity",
  "junction",
  "audit",
  "configuration",
  "reference",
  "transactional",
  "other",
] as const;
export type TableClass = (typeof TABLE_CLASSES)[number];

export interface Pii {
  type: string;
  sensitivity: "critical" | "high" | "medium" | "low";
  /** The model saw it in the code: the name does not show it. */
  inferred?: true;
}

export interface ColumnEntry {
  name: string;
  type: string;
  nullable: boolean;
  default: string | null;
  comment: string | null;
  remark: string | null;
  /** Written by the model. */
  description: string | null;
  pii: Pii | null;
  generated: string | null;
  /** The type beneath a domain. */
  base_type: string | null;
  /** From an enum or a CHECK … IN list. */
  allowed_values: string[] | null;
  /** For data files: the share of rows with no value. */
  empty_share: number | null;
}

export interface IndexEntry {
  name: string;
  columns: string[];
  unique: boolean;
  method: string;
  predicate: string | null;
  constraint: "primary" | "unique" | "exclusion" | null;
}

export interface TableEntry extends Place {
  id: string;
  schema: string | null;
  name: string;
  kind: Table["kind"];
  external: boolean;
  /** The `label` of its source. */
  source: string;
  /** The model described it: no parser read it. */
  inferred: boolean;
  comment: string | null;
  remark: string | null;
  description: string | null;
  class: TableClass | null;
  domain: string | null;
  primary_key: string[];
  rls_enabled: boolean;
  policies: {
    name: string;
    command: string;
    roles: string[];
    permissive: boolean;
    using: string | null;
    with_check: string | null;
  }[];
  partitions: string[];
  partition_foreign_keys: number;
  row_count: number | null;
  columns: ColumnEntry[];
  indexes: IndexEntry[];
  checks: { name: string | null; expression: string }[];
  triggers: { name: string; timing: string; events: string[]; function: string | null }[];
}

export interface Relationship {
  name: string | null;
  from_table: string;
  to_table: string;
  from_columns: string[];
  to_columns: string[];
  on_delete: KeyAction;
  on_update: KeyAction;
  cardinality: "one-to-one" | "one-to-many";
  /** A row may have no parent. */
  optional: boolean;
  inferred: boolean;
}

export interface Pattern {
  name: string;
  tables: { table: string; columns: string[] }[];
}

export interface DictionaryFinding extends Finding {
  table: string;
  columns: string[];
}

export interface Coverage {
  total: number;
  /** By a comment in the database or a remark in the source. */
  commented: number;
  /** By either of those, or by the model. */
  described: number;
}

export interface Dictionary {
  sources: {
    label: string;
    kind: SourceKind;
    dialect: Dialect | null;
    files: number;
    last_migration: string | null;
    supabase: boolean;
  }[];
  set_aside: SetAside[];
  totals: {
    tables: number;
    views: number;
    columns: number;
    relationships: number;
    inferred_relationships: number;
    pii_columns: number;
  };
  coverage: { tables: Coverage; columns: Coverage };
  tables: TableEntry[];
  relationships: Relationship[];
  many_to_many: { tables: string[]; through: string }[];
  enums: { schema: string | null; name: string; values: string[] }[];
  patterns: Pattern[];
  warnings: Warning[];
  findings: DictionaryFinding[];
}

/** The tables that count: neither views nor external ones. */
export const baseTables = (tables: readonly TableEntry[]): TableEntry[] =>
  tables.filter(({ kind, external }) => kind === "table" && !external);
