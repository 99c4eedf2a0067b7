// From the schema model to the dictionary's plain data.

import { maskSecrets } from "../core/secrets.ts";
import {
  type Column,
  type ForeignKey,
  isUniqueOn,
  namesOf,
  primaryKey,
  qualifiedName,
  type Schema,
  type Table,
} from "../database/model.ts";
import { allowedValues, baseType } from "./analysis/column-types.ts";
import { piiOf } from "./analysis/pii.ts";
import type { ColumnEntry, Pii, Relationship, TableEntry } from "./types.ts";

/** A credential's default is a credential. */
export function shownDefault(value: string | null, pii: Pii | null): string | null {
  return pii?.type === "credential" && /^['"][^'"]/.test(value ?? "") ? "'****'" : value;
}

function columnEntry(table: Table, column: Column, keys: readonly ForeignKey[]): ColumnEntry {
  const isKey = keys.some(({ columns }) => columns.includes(column)) || primaryKey(table).includes(column);
  const pii = table.external ? null : piiOf(table.name, column, isKey);
  return {
    name: column.name,
    type: column.type,
    nullable: column.nullable,
    default: shownDefault(column.default, pii),
    comment: column.comment,
    remark: column.remark && maskSecrets(column.remark),
    description: null,
    pii,
    generated: column.generated,
    base_type: baseType(column),
    allowed_values: allowedValues(table, column),
    empty_share: column.emptyShare === undefined ? null : Number(column.emptyShare.toPrecision(3)),
  };
}

export function tableEntry(id: string, schema: Schema, table: Table, keys: readonly ForeignKey[]): TableEntry {
  return {
    id,
    schema: table.schema,
    name: table.name,
    kind: table.kind,
    external: table.external,
    source: schema.label,
    inferred: schema.kind === "described" && !table.external,
    file: table.file,
    line: table.line,
    comment: table.comment,
    remark: table.remark && maskSecrets(table.remark),
    description: null,
    class: null,
    domain: null,
    primary_key: namesOf(primaryKey(table)),
    rls_enabled: table.rlsEnabled,
    policies: table.policies.map(({ name, command, roles, permissive, using, withCheck }) => ({
      name,
      command,
      roles,
      permissive,
      using,
      with_check: withCheck,
    })),
    partitions: table.partitions.map(qualifiedName),
    partition_foreign_keys: table.partitions.flatMap(({ foreignKeys }) => foreignKeys).length,
    row_count: table.rowCount ?? null,
    columns: table.columns.map((column) => columnEntry(table, column, keys)),
    indexes: table.indexes.map(({ name, keys: parts, unique, method, predicate, constraint }) => ({
      name,
      columns: parts.map(({ column, text }) => [column?.name, text].filter(Boolean).join(" ")),
      unique,
      method,
      predicate,
      constraint,
    })),
    checks: table.checks.map(({ name, expression }) => ({ name, expression })),
    triggers: table.triggers.map(({ name, timing, events, functionName, routine }) => ({
      name,
      timing,
      events,
      function: functionName && routine ? qualifiedName(routine) : functionName,
    })),
  };
}

export function relationshipEntry(table: Table, key: ForeignKey, idOf: (table: Table) => string): Relationship {
  return {
    name: key.name,
    from_table: idOf(table),
    to_table: idOf(key.target),
    from_columns: namesOf(key.columns),
    to_columns: namesOf(key.targetColumns),
    on_delete: key.onDelete,
    on_update: key.onUpdate,
    cardinality: isUniqueOn(table, key.columns) ? "one-to-one" : "one-to-many",
    optional: key.columns.some(({ nullable }) => nullable),
    inferred: key.inferred,
  };
}
