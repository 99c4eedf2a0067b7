// What the schema says of the tables that code writes.

import { unique } from "../core/collections.ts";
import type { Policy, Schema, Table, Trigger } from "../database/model.ts";
import { findTable, routineWrites, sqlWrites } from "../database/project.ts";
import { tableName } from "./libraries/sql.ts";
import type { Program } from "./trace/program.ts";
import type { Operation } from "./trace/record.ts";
import type { DownstreamEffect, TriggerLink, WriteMap } from "./types.ts";

export function tableNamed(schemas: readonly Schema[], name: string | null): [Table, Schema] | undefined {
  const [own = "", inSchema = null] = (name ?? "").split(".").reverse();
  for (const schema of schemas) {
    const table = findTable(schema, own, inSchema);
    if (table) return [table, schema];
  }
  return undefined;
}

const eventsOf = (operation: Operation | undefined): string[] =>
  !operation || operation === "upsert" ? ["insert", "update"] : [operation];

export function policiesFor(table: Table, operation: Operation | undefined): Policy[] {
  return table.policies.filter(({ command }) => command === "all" || eventsOf(operation).includes(command));
}

export function triggersOn(table: Table, operation: Operation | undefined): Trigger[] {
  return table.triggers.filter(
    ({ enabled, events }) => enabled && events.some((event) => eventsOf(operation).includes(event)),
  );
}

/** What the triggers of a table write, and what theirs do in turn. */
export function triggerEffects(
  schemas: readonly Schema[],
  target: string | null,
  operation: Operation | undefined,
  seen = new Set<Trigger>(),
): DownstreamEffect[] {
  const [table, schema] = tableNamed(schemas, target) ?? [];
  if (!table || !schema) return [];
  return triggersOn(table, operation).flatMap((trigger) => {
    if (seen.has(trigger) || !trigger.routine) return [];
    seen.add(trigger);
    return routineWrites(schema, trigger.routine).flatMap((write): DownstreamEffect[] => {
      const written = tableName(write.schema, write.table);
      return [
        { kind: "db-trigger", name: trigger.name, target: written },
        ...triggerEffects(schemas, written, write.operation, seen),
      ];
    });
  });
}

export function triggerLinks(schemas: readonly Schema[]): TriggerLink[] {
  return schemas.flatMap((schema) =>
    schema.tables.flatMap((table) =>
      table.triggers
        .filter(({ enabled }) => enabled)
        .map(({ name, events, functionName, routine, file, line }) => ({
          name,
          table: tableName(table.schema, table.name) ?? table.name,
          events,
          function: functionName,
          writes: unique(
            (routine ? routineWrites(schema, routine) : []).flatMap(
              (write) => tableName(write.schema, write.table) ?? [],
            ),
          ),
          file,
          line,
        })),
    ),
  );
}

export function migrationWrites(program: Program, schemas: readonly Schema[]): WriteMap["migration_writes"] {
  return schemas.flatMap(({ files, dialect }) =>
    files
      .filter((file) => file.endsWith(".sql"))
      .flatMap((file) => {
        const text = program.text(file);
        const outsideBodies = /^\s*(?:insert|update|delete)\b/im.test(text)
          ? text.replace(/(\$\w*\$)[\s\S]*?\1/g, "''")
          : "";
        const tables = unique(
          sqlWrites(outsideBodies, dialect ?? "postgres").flatMap(
            (write) => tableName(write.schema, write.table) ?? [],
          ),
        );
        return tables.length > 0 ? [{ file, tables }] : [];
      }),
  );
}
