import { stringify } from "yaml";
import { groupBy } from "../../core/collections.ts";
import { shortName } from "../report/diagrams.ts";
import type { ColumnEntry, Dictionary, Relationship, TableEntry } from "../types.ts";
import { descriptionOf, distinctNames } from "./names.ts";

/** dbt renders descriptions as Jinja, so a comment's own braces are written as strings. */
const literally = (text: string | undefined): string | undefined =>
  text?.replace(/\{[{%#]/g, (opener) => `{{ '${opener}' }}`);

function columnTests(
  table: TableEntry,
  column: ColumnEntry,
  keys: readonly Relationship[],
  models: ReadonlyMap<string, string>,
): unknown[] {
  const { name, nullable, allowed_values, type } = column;
  const isUnique = table.indexes.some(
    ({ unique, predicate, columns }) => unique && !predicate && columns.length === 1 && columns[0] === name,
  );
  const parents = keys.filter(
    (key) =>
      !key.inferred &&
      key.from_columns.length === 1 &&
      key.from_columns[0] === name &&
      key.to_columns[0] &&
      models.has(key.to_table),
  );
  return [
    ...(isUnique ? ["unique"] : []),
    ...(nullable ? [] : ["not_null"]),
    ...(allowed_values?.length && !type.endsWith("[]") ? [{ accepted_values: { values: allowed_values } }] : []),
    ...parents.map((key) => ({
      relationships: { to: `ref('${models.get(key.to_table)}')`, field: key.to_columns[0] },
    })),
  ];
}

export function dbtFiles({ tables, relationships }: Dictionary): Map<string, string> {
  const own = tables.filter(({ external }) => !external);
  const names = distinctNames(own, (table) => shortName(table).replace(/[^\p{L}\p{N}_]/gu, "_"));
  const keysOf = groupBy(relationships, ({ from_table }) => from_table);
  const models = own.map((table) => ({
    name: names.get(table.id),
    description: literally(descriptionOf(table)),
    columns: table.columns.map((column) => {
      const tests = columnTests(table, column, keysOf.get(table.id) ?? [], names);
      return {
        name: column.name,
        quote: /^[a-z_][a-z0-9_]*$/.test(column.name) ? undefined : true,
        data_type: column.type,
        description: literally(descriptionOf(column)),
        meta: column.pii ? { pii: column.pii.type, sensitivity: column.pii.sensitivity } : undefined,
        tests: tests.length > 0 ? tests : undefined,
      };
    }),
  }));
  // dbt reads YAML 1.1, where a bare `no` or `on` is a boolean.
  return new Map([
    [
      "dbt/schema.yml",
      stringify({ version: 2, models }, { version: "1.1", lineWidth: 0, aliasDuplicateObjects: false }),
    ],
  ]);
}
