import { keyColumns, primaryKey } from "../../database/model.ts";
import { isDatabase, type Rule, sqlList, sqlName } from "./rule.ts";

export const noPrimaryKey: Rule = {
  id: "no-primary-key",
  severity: "medium",
  check({ schema, table, entry }) {
    if (!isDatabase(schema) || table.isVirtual || primaryKey(table).length > 0) return [];
    const candidate = table.indexes.find(
      ({ unique, predicate, keys }) => unique && !predicate && keys.every(({ column }) => column && !column.nullable),
    );
    const columns = candidate ? keyColumns(candidate) : [];
    const name = table.columns.some((column) => column.name.toLowerCase() === "id") ? "row_id" : "id";
    const addition = candidate
      ? `PRIMARY KEY ${sqlList(schema, columns)}`
      : `COLUMN ${name} bigint ${schema.dialect === "mysql" ? "AUTO_INCREMENT" : "GENERATED ALWAYS AS IDENTITY"} PRIMARY KEY`;
    let fix = `ALTER TABLE ${sqlName(schema, table)} ADD ${addition};`;
    if (schema.dialect === "sqlite")
      fix = `Recreate the table with ${candidate ? addition : `${name} INTEGER PRIMARY KEY`}: SQLite cannot add a key in place.`;
    else if (table.partitions.length > 0)
      fix = "Add a primary key that includes the columns that the table is partitioned by.";
    const effect = candidate ? "though a unique index could serve as one" : "so nothing is sure to tell its rows apart";
    return [{ columns, evidence: entry.id, message: `${entry.id} has no primary key, ${effect}.`, fix }];
  },
};
