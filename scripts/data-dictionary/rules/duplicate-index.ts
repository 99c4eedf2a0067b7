import { groupBy } from "../../core/collections.ts";
import { type Index, keyColumns, namesOf } from "../../database/model.ts";
import { isDatabase, type Rule, sqlName } from "./rule.ts";

/** Spacing, case and outer brackets aside. Strings keep their case. */
const plain = (sql: string): string =>
  sql
    .replace(/^\((.*)\)$/, "$1")
    .replace(/'[^']*'|[^']+/g, (part) => (part.startsWith("'") ? part : part.toLowerCase().replace(/[\s"]/g, "")));

const signature = ({ keys, method, predicate, included }: Index): string =>
  JSON.stringify([
    keys.map(({ column, text }) => [column?.name, plain(text)]),
    method,
    plain(predicate ?? ""),
    namesOf(included),
  ]);

/** Of two twins, the one that enforces more stays. */
const strength = ({ constraint, unique }: Index): number =>
  constraint === "primary" ? 3 : constraint ? 2 : Number(unique);

export const duplicateIndex: Rule = {
  id: "duplicate-index",
  severity: "low",
  check({ schema, table, entry }) {
    return [...groupBy(isDatabase(schema) ? table.indexes : [], signature).values()].flatMap((twins) => {
      const [kept, ...spare] = twins.sort((a, b) => strength(b) - strength(a));
      return spare.map((index) => {
        const [tableName, bare] = [sqlName(schema, table), sqlName(schema, { schema: null, name: index.name })];
        let fix = `DROP INDEX ${sqlName(schema, { schema: table.schema, name: index.name })};`;
        if (schema.dialect === "mysql") fix = `DROP INDEX ${bare} ON ${tableName};`;
        else if (index.constraint)
          fix =
            schema.dialect === "sqlite"
              ? "Recreate the table without the UNIQUE constraint."
              : `ALTER TABLE ${tableName} DROP CONSTRAINT ${bare};`;
        return {
          place: index,
          columns: keyColumns(index),
          evidence: index.name,
          message: `Index ${index.name} of ${entry.id} repeats ${kept?.name}, and slows every write for nothing.`,
          fix,
        };
      });
    });
  },
};
