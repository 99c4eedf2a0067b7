import { type ForeignKey, namesOf } from "../../database/model.ts";
import { quoteName } from "../../database/sql/tokens.ts";
import { isDatabase, type Rule, type Subject, sqlList, sqlName } from "./rule.ts";

/** One setting lies behind every finding with this fix, so reports show them as one. */
export const ORM_RELATION_FIX =
  'Prisma keeps such relations itself, by its relationMode setting. If that is deliberate, do nothing. For keys in the database, check that every row has its parent, then set relationMode = "foreignKeys" and migrate.';

export const missingForeignKey: Rule = {
  id: "missing-foreign-key",
  severity: "low",
  check(subject) {
    const { schema, table, entry, keys } = subject;
    return keys
      .filter(({ inferred }) => inferred && isDatabase(schema))
      .map((key) => {
        const isOrmRelation = table.foreignKeys.includes(key);
        const names = namesOf(key.columns).join(", ");
        return {
          place: key,
          columns: key.columns,
          evidence: `${entry.id}.${names}`,
          message: `${entry.id}.${names} ${isOrmRelation ? "points" : "seems by its name to point"} at ${key.target.name}, but the database does not enforce it.`,
          fix: isOrmRelation ? ORM_RELATION_FIX : adviceOnGuess(subject, key),
        };
      });
  },
};

/** A name is only a hint: rows with no parent may be sound, and show that the guess is wrong. */
function adviceOnGuess({ schema, table }: Subject, key: ForeignKey): string {
  const [child, parent] = [sqlName(schema, table), sqlName(schema, key.target)];
  const [own, theirs] = [key.columns, key.targetColumns].map(([column]) =>
    quoteName(column?.name ?? "", schema.dialect),
  );
  const count = `SELECT count(*) FROM ${child} c WHERE c.${own} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM ${parent} p WHERE p.${theirs} = c.${own});`;
  const clause = `FOREIGN KEY ${sqlList(schema, key.columns)} REFERENCES ${parent} ${sqlList(schema, key.targetColumns)}`;
  const change =
    schema.dialect === "sqlite" ? `recreate the table with ${clause}.` : `ALTER TABLE ${child} ADD ${clause};`;
  return `Check in the code that it only ever holds ids of ${key.target.name}. Rows with no match may be valid data; count them: ${count} Only if the code agrees and there are none: ${change}`;
}
