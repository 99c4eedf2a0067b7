import { addTo, compareText, groupBy, tally } from "../../core/collections.ts";
import { singularOf, wordsOf } from "../../core/inflect.ts";
import type { Relationship, TableEntry } from "../types.ts";

/** Tables that share a first word form a domain from this many on. */
const FAMILY_SIZE = 3;
export const NO_DOMAIN = "other";

export function neighboursOf(relationships: readonly Relationship[]): Map<string, string[]> {
  const neighbours = new Map<string, string[]>();
  for (const { from_table, to_table } of relationships) {
    if (from_table === to_table) continue;
    addTo(neighbours, from_table, to_table);
    addTo(neighbours, to_table, from_table);
  }
  return neighbours;
}

/** Most relationships first. */
export function byConnections(tables: readonly TableEntry[], neighbours: ReadonlyMap<string, string[]>): TableEntry[] {
  const degree = ({ id }: TableEntry): number => neighbours.get(id)?.length ?? 0;
  return tables.toSorted((a, b) => degree(b) - degree(a) || compareText(a.id, b.id));
}

/** Groups tables by schema, then by the first word of their names; the rest join a table that they are linked to. */
export function findDomains(
  tables: readonly TableEntry[],
  relationships: readonly Relationship[],
): Map<string, string> {
  const domains = new Map<string, string>();
  const [mainSchema] = tally(tables.map(({ schema }) => schema ?? ""))[0] ?? [];
  for (const { id, schema } of tables) if (schema && schema !== mainSchema) domains.set(id, schema);

  // A prefix that most tables carry, such as `wp_`, says nothing.
  const [common, count = 0] = tally(tables.map(({ name }) => wordsOf(name)[0] ?? ""))[0] ?? [];
  const stemOf = ({ name }: TableEntry): string => {
    const [first = name, second = first] = wordsOf(name);
    const word = first === common && count > tables.length * 0.6 ? second : first;
    return word.endsWith("s") ? singularOf(word) : word;
  };
  for (const [stem, family] of groupBy(
    tables.filter(({ id }) => !domains.has(id)),
    stemOf,
  )) {
    if (family.length >= FAMILY_SIZE) for (const { id } of family) domains.set(id, stem);
  }

  const neighbours = neighboursOf(relationships);
  const known = new Set(tables.map(({ id }) => id));
  const degree = (id: string): number => neighbours.get(id)?.length ?? 0;
  for (const table of byConnections(tables, neighbours)) {
    if (domains.has(table.id)) continue;
    const linked = [...new Set(neighbours.get(table.id))].filter((id) => known.has(id));
    const free = linked.filter((id) => !domains.has(id));
    // Everything points at `users`, so the least connected neighbour says the most.
    const [closest] = linked.filter((id) => domains.has(id)).sort((a, b) => degree(a) - degree(b));
    if (closest && free.length < FAMILY_SIZE - 1) domains.set(table.id, domains.get(closest) ?? NO_DOMAIN);
    else for (const id of [table.id, ...free]) domains.set(id, free.length > 0 ? stemOf(table) : NO_DOMAIN);
  }
  return domains;
}

/** The largest domain first, and the leftovers last. */
export function byDomain(tables: readonly TableEntry[]): [domain: string, tables: TableEntry[]][] {
  return [...groupBy(tables, ({ domain }) => domain ?? NO_DOMAIN)].sort(
    ([a, first], [b, second]) =>
      Number(a === NO_DOMAIN) - Number(b === NO_DOMAIN) || second.length - first.length || compareText(a, b),
  );
}
