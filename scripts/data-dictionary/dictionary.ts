import { compareText, groupBy } from "../core/collections.ts";
import { type ForeignKey, qualifiedName, type Schema, type Table } from "../database/model.ts";
import type { ProjectSchemas } from "../database/project.ts";
import { classify, joinedKeys } from "./analysis/classes.ts";
import { findDomains } from "./analysis/domains.ts";
import { findPatterns } from "./analysis/patterns.ts";
import { inferKeys } from "./analysis/relationships.ts";
import { relationshipEntry, tableEntry } from "./entries.ts";
import { runRules } from "./rules/all.ts";
import type { Subject } from "./rules/rule.ts";
import { baseTables, type Coverage, type Dictionary, type TableEntry } from "./types.ts";

/** Up to this many tables there is one diagram, and no need for domains. */
export const SMALL_SCHEMA = 10;

/** Where two sources use one name, the later one's id starts with its source. */
export function assignIds(schemas: readonly Schema[]): Map<Table, string> {
  const ids = new Map<Table, string>();
  const taken = new Set<string>();
  for (const schema of schemas) {
    const targets = new Set(schema.tables.flatMap(({ foreignKeys }) => foreignKeys.map(({ target }) => target)));
    const listed = schema.tables.filter((table) => !table.external || targets.has(table));
    for (const table of listed.sort((a, b) => compareText(qualifiedName(a), qualifiedName(b)))) {
      const name = qualifiedName(table);
      let id = taken.has(name) ? `${schema.label}:${name}` : name;
      for (let copy = 2; taken.has(id); copy++) id = `${schema.label}:${name}:${copy}`;
      taken.add(id);
      ids.set(table, id);
    }
  }
  return ids;
}

/** Data files point at each other. A database's tables point only at its own. */
function impliedKeys(schemas: readonly Schema[]): Map<Table, ForeignKey[]> {
  const groups = groupBy(schemas, (schema) => (schema.kind === "csv" || schema.kind === "json" ? "files" : schema));
  return new Map([...groups.values()].flatMap((group) => [...inferKeys(group.flatMap(({ tables }) => tables))]));
}

/** Works out all that needs no judgement. `annotate` adds the model's words before they are counted. */
export function buildDictionary(
  { schemas, setAside, warnings }: ProjectSchemas,
  annotate?: (table: TableEntry) => void,
): Dictionary {
  const ids = assignIds(schemas);
  const idOf = (table: Table): string => ids.get(table) ?? qualifiedName(table);
  const implied = impliedKeys(schemas);
  const schemaOf = new Map(schemas.flatMap((schema) => schema.tables.map((table) => [table, schema] as const)));
  const subjects = [...ids].flatMap(([table, id]): Subject[] => {
    const schema = schemaOf.get(table);
    const keys = [...table.foreignKeys, ...(implied.get(table) ?? [])];
    return schema ? [{ schema, table, keys, entry: tableEntry(id, schema, table, keys) }] : [];
  });
  const tables = subjects.map(({ entry }) => entry);
  const relationships = subjects.flatMap(({ table, keys }) => keys.map((key) => relationshipEntry(table, key, idOf)));
  const keysOf = groupBy(relationships, ({ from_table }) => from_table);
  const referenced = new Set(relationships.map(({ to_table }) => to_table));
  const base = baseTables(tables);
  const domains = findDomains(base.length > SMALL_SCHEMA ? base : [], relationships);
  for (const table of base) {
    table.class = classify(table, keysOf.get(table.id) ?? [], referenced.has(table.id));
    table.domain = domains.get(table.id) ?? null;
  }
  for (const table of tables) if (!table.external) annotate?.(table);
  const columns = base.flatMap((table) => table.columns);
  return {
    sources: schemas.map(({ label, kind, dialect, files, lastMigration, isSupabase }) => ({
      label,
      kind,
      dialect,
      files: files.length,
      last_migration: lastMigration,
      supabase: isSupabase,
    })),
    set_aside: setAside,
    totals: {
      tables: base.length,
      views: tables.filter(({ kind, external }) => kind !== "table" && !external).length,
      columns: columns.length,
      relationships: relationships.length,
      inferred_relationships: relationships.filter(({ inferred }) => inferred).length,
      pii_columns: columns.filter(({ pii }) => pii).length,
    },
    coverage: { tables: coverageOf(base), columns: coverageOf(columns) },
    tables,
    relationships,
    many_to_many: base.flatMap((table) => {
      const joined = joinedKeys(table, keysOf.get(table.id) ?? []);
      return joined.length > 0 ? [{ tables: joined.map(({ to_table }) => to_table), through: table.id }] : [];
    }),
    enums: schemas.flatMap(({ types }) =>
      types.filter(({ kind }) => kind === "enum").map(({ schema, name, values }) => ({ schema, name, values })),
    ),
    patterns: findPatterns(base, keysOf),
    warnings: [...warnings, ...schemas.flatMap((schema) => schema.warnings)],
    findings: runRules(subjects.filter(({ table }) => table.kind === "table" && !table.external)),
  };
}

function coverageOf(items: readonly Pick<TableEntry, "comment" | "remark" | "description">[]): Coverage {
  const commented = items.filter(({ comment, remark }) => comment ?? remark).length;
  return {
    total: items.length,
    commented,
    described: items.filter(({ comment, remark, description }) => comment ?? remark ?? description).length,
  };
}
