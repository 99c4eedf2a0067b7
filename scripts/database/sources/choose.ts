// A project often describes one database several times. These keep the best description of each.

import { columnNamed, namesOf, type Schema, type Table } from "../model.ts";
import { isMigration } from "./chains.ts";
import type { SetAside } from "./find.ts";

export const ownTables = (schema: Schema): Table[] =>
  schema.tables.filter(({ external, kind }) => !external && kind === "table");

/** Migrations are the record of what ran. A dump or an ORM's schema may be ahead of it or behind. */
function rank(schema: Schema): number {
  const { kind, lastMigration, warnings } = schema;
  // Upgrade scripts that start from a base which they do not hold are the last resort.
  const missing = warnings.filter(({ message }) => /table \S+ does not exist|no such table/.test(message)).length;
  if (missing > Math.max(2, ownTables(schema).length / 4)) return 4;
  // A folder of declarations may hold a `v1.sql`, but it is no history.
  const isDeclared = /(?:^|\/)schemas?$/i.test(schema.label) && !schema.files.every(isMigration);
  if (kind === "sql") return lastMigration && !isDeclared ? 0 : 1;
  return kind === "sqlite-file" ? 3 : 2;
}

const DIALECT_ORDER = ["postgres", "mysql", "sqlite", null];

function isSameDatabase(a: Schema, b: Schema): boolean {
  if (a.dialect === null || b.dialect === null) return false;
  // Rails writes one schema file for each database.
  if (a.kind === "rails" && b.kind === "rails") return false;
  // Two services may each have a `users` table, so two chains of one dialect are two databases.
  if (rank(a) === 0 && rank(b) === 0 && a.dialect === b.dialect && ownTables(b).length * 4 > ownTables(a).length)
    return false;
  const columnsOf = (schema: Schema): Set<string> =>
    new Set(
      ownTables(schema).flatMap(({ name, columns }) => columns.map((column) => `${name}.${column.name}`.toLowerCase())),
    );
  const [first, second] = [columnsOf(a), columnsOf(b)];
  const shared = [...first].filter((column) => second.has(column)).length;
  const isAlike = a.kind === b.kind && rank(a) === rank(b) && a.dialect === b.dialect;
  return shared > Math.min(first.size, second.size) * (isAlike ? 0.75 : 0.4);
}

export function chooseSchemas(
  candidates: readonly Schema[],
  preferredDialect?: string,
): { schemas: Schema[]; setAside: SetAside[] } {
  const dialectRank = ({ dialect }: Schema): number =>
    dialect === preferredDialect ? -1 : DIALECT_ORDER.indexOf(dialect);
  const ordered = candidates.toSorted(
    (a, b) =>
      rank(a) - rank(b) ||
      dialectRank(a) - dialectRank(b) ||
      ownTables(b).length - ownTables(a).length ||
      a.warnings.length - b.warnings.length,
  );
  let schemas: Schema[] = [];
  const setAside: SetAside[] = [];
  for (const candidate of ordered) {
    const twins = schemas.filter((chosen) => isSameDatabase(chosen, candidate));
    // A few SQL patches are not the whole of a database that another source describes in full.
    const winner = twins.find((twin) => !isFragment(twin, candidate));
    if (!winner) schemas = [...schemas.filter((chosen) => !twins.includes(chosen)), candidate];
    for (const loser of winner ? [candidate] : twins) {
      const kept = winner ?? candidate;
      const loan = loser.kind === "prisma" || loser.kind === "drizzle" ? borrowFromOrm(kept, loser) : "";
      const reason =
        loser.dialect === kept.dialect
          ? `it describes the same database as ${kept.label}`
          : `it is the ${loser.dialect} twin of ${kept.label}`;
      setAside.push({ source: loser.label, reason: reason + loan });
    }
  }
  return { schemas, setAside };
}

function isFragment(part: Schema, whole: Schema): boolean {
  const [size, wholeSize] = [ownTables(part).length, ownTables(whole).length];
  const extraWarnings = part.warnings.length - whole.warnings.length;
  // Patches show themselves by altering tables that they never made.
  return (size * 2 < wholeSize && (extraWarnings > 0 || size * 4 < wholeSize)) || extraWarnings > Math.max(size, 2);
}

/**
 * Adds what an ORM knows and its migrations do not: models' names, documentation, and relations that no key enforces.
 * Returns a clause that says what was taken, to end the reason for setting the ORM's schema aside.
 */
export function borrowFromOrm(schema: Schema, orm: Schema): string {
  const taken = new Set<string>();
  const byName = new Map(schema.tables.map((table) => [table.name, table]));
  for (const model of orm.tables) {
    const table = byName.get(model.name);
    if (!table) continue;
    table.modelName ??= model.modelName;
    if ([model, ...model.columns].some(({ comment }) => comment)) taken.add("comments");
    table.remark ??= model.comment;
    for (const column of table.columns) column.remark ??= columnNamed(model, column.name)?.comment ?? null;
    for (const key of model.foreignKeys.filter(({ inferred }) => inferred)) {
      const target = byName.get(key.target.name);
      const columns = key.columns.flatMap(({ name }) => columnNamed(table, name) ?? []);
      const isKnown = table.foreignKeys.some((known) => namesOf(known.columns).join() === namesOf(columns).join());
      if (!target || isKnown || columns.length < key.columns.length) continue;
      taken.add("unenforced relations");
      table.foreignKeys.push({
        ...key,
        columns,
        target,
        targetColumns: key.targetColumns.flatMap(({ name }) => columnNamed(target, name) ?? []),
      });
    }
  }
  return taken.size > 0 ? `; only its ${[...taken].sort().join(" and ")} were taken` : "";
}
