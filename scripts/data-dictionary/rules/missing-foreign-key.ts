import { namesOf } from "../../database/model.ts";
import { isDatabase, type Rule, sqlList, sqlName } from "./rule.ts";

export const missingForeignKey: Rule = {
  id: "missing-foreign-key",
  severity: "low",
  check({ schema, table, entry, keys }) {
    return keys
      .filter(({ inferred }) => inferred && isDatabase(schema))
      .map((key) => {
        const clause = `FOREIGN KEY ${sqlList(schema, key.columns)} REFERENCES ${sqlName(schema, key.target)} ${sqlList(schema, key.targetColumns)}`;
        const change =
          schema.dialect === "sqlite"
            ? `recreate the table with ${clause}.`
            : `ALTER TABLE ${sqlName(schema, table)} ADD ${clause};`;
        const isOrmRelation = table.foreignKeys.includes(key);
        const names = namesOf(key.columns).join(", ");
        return {
          place: key,
          columns: key.columns,
          evidence: `${entry.id}.${names}`,
          message: `${entry.id}.${names} ${isOrmRelation ? "points" : "seems by its name to point"} at ${key.target.name}, but the database does not enforce it.`,
          fix: isOrmRelation
            ? 'Prisma keeps this relation itself. For a key in the database, set relationMode = "foreignKeys" and migrate.'
            : `If it does, remove orphaned rows, then: ${change}`,
        };
      });
  },
};
