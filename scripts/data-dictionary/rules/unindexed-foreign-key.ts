import { type Column, namesOf, type Table } from "../../database/model.ts";
import { objectName } from "../../database/postgres/state.ts";
import { isDatabase, type Rule, sqlList, sqlName } from "./rule.ts";

/** A partial index may already have the usual name. */
function freeIndexName(table: Table, columns: readonly Column[]): string {
  for (let pass = 0; ; pass++) {
    const name = objectName(table.name, namesOf(columns).join("_"), `idx${pass || ""}`);
    if (!namesOf(table.indexes).includes(name)) return name;
  }
}

export const unindexedForeignKey: Rule = {
  id: "unindexed-foreign-key",
  severity: "low",
  check({ schema, table, entry, keys }) {
    // MySQL indexes a foreign key by itself.
    if (!isDatabase(schema) || schema.dialect === "mysql") return [];
    const whole = table.indexes.filter(({ predicate }) => predicate === null);
    return keys
      .filter(
        ({ inferred, columns }) =>
          !inferred &&
          !whole.some((index) =>
            columns.every((column) => index.keys.slice(0, columns.length).some((key) => key.column === column)),
          ),
      )
      .map((key) => {
        const name = sqlName(schema, { schema: null, name: freeIndexName(table, key.columns) });
        return {
          place: key,
          columns: key.columns,
          evidence: `FOREIGN KEY ${sqlList(schema, key.columns)} REFERENCES ${sqlName(schema, key.target)}`,
          message: `No index of ${entry.id} starts with ${namesOf(key.columns).join(", ")}, so deleting a row of ${key.target.name} scans the table.`,
          fix: `CREATE INDEX ${name} ON ${sqlName(schema, table)} ${sqlList(schema, key.columns)};`,
        };
      });
  },
};
