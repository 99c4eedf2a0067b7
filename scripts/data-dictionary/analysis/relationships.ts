import { groupBy } from "../../core/collections.ts";
import { pluralOf, singularOf, snakeCase } from "../../core/inflect.ts";
import {
  type Column,
  type ForeignKey,
  newForeignKey,
  placeOfItem,
  primaryKey,
  type Table,
} from "../../database/model.ts";
import { familyOf } from "./column-types.ts";

function haveLikeTypes(a: Column, b: Column): boolean {
  return familyOf(a) === familyOf(b) && (familyOf(a) !== "other" || a.type === b.type);
}

/** The `x` of a column named `x_id` or `xId`. */
export const referentOf = (name: string): string | undefined => /^(.+)_id$/.exec(snakeCase(name))?.[1];

/** The keys that columns' names imply and no source states, for each of one database's tables. */
export function inferKeys(tables: readonly Table[]): Map<Table, ForeignKey[]> {
  const own = tables.filter(({ kind, external }) => kind === "table" && !external);
  const byName = groupBy(own, ({ name }) => snakeCase(name));
  const bySingular = groupBy(own, ({ name }) => singularOf(snakeCase(name)));

  const keyFor = (table: Table, column: Column): ForeignKey[] => {
    const referent = referentOf(column.name);
    if (!referent || table.foreignKeys.some(({ columns }) => columns.includes(column))) return [];
    if (table.columns.some(({ name }) => snakeCase(name) === `${referent}_type`)) return [];
    const named = [
      ...new Set(
        [byName.get(referent), byName.get(pluralOf(referent)), bySingular.get(referent)].flatMap(
          (found) => found ?? [],
        ),
      ),
    ];
    const near = named.filter(({ schema }) => schema === table.schema);
    // With namesakes in several other schemas, there is no telling which is meant.
    for (const target of near.length > 0 || named.length > 1 ? near : named) {
      const [key, ...more] = primaryKey(target);
      // In its own table, `order_id` is the row's identifier, here or in another system.
      if (key && more.length === 0 && target !== table && haveLikeTypes(key, column)) {
        return [newForeignKey([column], target, { targetColumns: [key], inferred: true, ...placeOfItem(table) })];
      }
    }
    return [];
  };
  return new Map(own.map((table) => [table, table.columns.flatMap((column) => keyFor(table, column))]));
}
