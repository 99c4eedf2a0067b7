import { groupBy } from "../../core/collections.ts";
import { type ErAttribute, erDiagram, fitsMermaid } from "../../core/mermaid/er.ts";
import { MERMAID_LIMITS } from "../../core/mermaid/text.ts";
import { byConnections, byDomain, neighboursOf } from "../analysis/domains.ts";
import { SMALL_SCHEMA } from "../dictionary.ts";
import { baseTables, type Dictionary, type Relationship, type TableEntry } from "../types.ts";

export interface Diagram {
  title: string;
  mermaid: string;
  /** What was left out to keep it within Mermaid's limits. */
  note: string | null;
}

/** More tables than this are too small to read on a page. */
const TABLES_PER_DIAGRAM = 16;
/** For a single table that is over the limits even with its keys only. */
const MOST_KEYS = 100;

export const shortName = ({ id }: { id: string }): string => id.replace(/^public\./, "");

export function keyMarks(table: TableEntry, column: string, keys: readonly Relationship[]): ErAttribute["keys"] {
  const isUnique = table.indexes.some(
    ({ unique, predicate, constraint, columns }) =>
      unique && !predicate && constraint !== "primary" && columns.join() === column,
  );
  const marks = [
    table.primary_key.includes(column) && "PK",
    keys.some(({ from_columns }) => from_columns.includes(column)) && "FK",
    isUnique && "UK",
  ] as const;
  return marks.filter((mark) => mark !== false);
}

export function coreTables({ tables, relationships }: Dictionary, most = SMALL_SCHEMA): TableEntry[] {
  return byConnections(baseTables(tables), neighboursOf(relationships)).slice(0, most);
}

/** One diagram for a small schema. For a large one, its most connected tables, and then every table by domain. */
export function diagramsOf(dictionary: Dictionary): Diagram[] {
  const tables = baseTables(dictionary.tables);
  const keysOf = groupBy(dictionary.relationships, ({ from_table }) => from_table);
  const ids = new Set(dictionary.tables.map(({ id }) => id));
  const nameOf = (id: string): string => (ids.has(shortName({ id })) ? id : shortName({ id }));

  const draw = (
    title: string,
    members: readonly TableEntry[],
    withParents: boolean,
    detail: "all" | "keys" | "some" = "all",
  ): Diagram[] => {
    const inside = new Set(members.map(({ id }) => id));
    const most = detail === "some" ? MOST_KEYS : undefined;
    const links = members
      .flatMap(({ id }) => keysOf.get(id) ?? [])
      .filter(({ to_table }) => withParents || inside.has(to_table))
      .slice(0, most);
    const entities = members.map((table) => {
      const attributes = table.columns.map(({ name, type }) => ({
        name,
        type: type.replace(/^(enum|set)\(.*/s, "$1"),
        keys: keyMarks(table, name, keysOf.get(table.id) ?? []),
      }));
      return {
        name: nameOf(table.id),
        attributes: attributes.filter(({ keys }) => detail === "all" || keys.length > 0).slice(0, most),
      };
    });
    const parents = [...new Set(links.map(({ to_table }) => to_table))]
      .filter((id) => !inside.has(id))
      .map((id) => ({ name: nameOf(id), attributes: [] }));
    const edges = links.map((link) => ({
      parent: nameOf(link.to_table),
      child: nameOf(link.from_table),
      label: link.from_columns.join(", ") || "nested",
      isOptional: link.optional,
      isOneToOne: link.cardinality === "one-to-one",
      isDashed: link.inferred,
    }));
    const mermaid = erDiagram([...entities, ...parents], edges);
    if (fitsMermaid(mermaid, edges.length) || detail === "some") {
      const shown = {
        all: null,
        keys: "Only key columns are shown",
        some: `Only the first ${MOST_KEYS} keys are shown`,
      }[detail];
      return [{ title, mermaid, note: shown && `${shown}, to stay within Mermaid's limits.` }];
    }
    if (members.length > 1 && (withParents || edges.length >= MERMAID_LIMITS.edges))
      return inParts(title, members, Math.ceil(members.length / 2), withParents);
    return draw(title, members, withParents, detail === "all" ? "keys" : "some");
  };

  const inParts = (title: string, members: readonly TableEntry[], most: number, withParents: boolean): Diagram[] => {
    const count = Math.ceil(members.length / most);
    const size = Math.ceil(members.length / count);
    return Array.from({ length: count }, (_, at) =>
      draw(
        count > 1 ? `${title} (${at + 1} of ${count})` : title,
        members.slice(at * size, (at + 1) * size),
        withParents,
      ),
    ).flat();
  };

  if (tables.length <= SMALL_SCHEMA) return tables.length > 0 ? draw("All tables", tables, true) : [];
  return [
    ...draw("Core tables", coreTables(dictionary), false),
    ...byDomain(tables).flatMap(([domain, members]) => inParts(`Domain: ${domain}`, members, TABLES_PER_DIAGRAM, true)),
  ];
}
