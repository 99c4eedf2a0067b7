// Tables that the model describes, from a person's words or from migrations that are code.

import { UserError } from "../../core/errors.ts";
import { splitLines } from "../../core/lines.ts";
import { pathInside } from "../../core/paths.ts";
import { readText } from "../../core/text.ts";
import { oneLine } from "../../core/wording.ts";
import {
  addPrimaryKey,
  columnNamed,
  columnsToLink,
  linkKeys,
  newColumn,
  newForeignKey,
  newIndex,
  newSchema,
  newTable,
  qualifiedName,
  type Schema,
  type Table,
} from "../../database/model.ts";
import type { DescribedTable, Notes } from "./store.ts";

/** The lines of the cited file that hold the quotation, or why there are none. */
export function quotedLines(root: string, { file, quote }: NonNullable<DescribedTable["evidence"]>): number[] | string {
  try {
    const lines = splitLines(readText(pathInside(root, file), { shownAs: file }).text);
    const found = lines.flatMap((line, at) => (oneLine(line).includes(oneLine(quote)) ? [at + 1] : []));
    return found.length > 0 ? found : `no line of ${file} holds the quotation`;
  } catch (error) {
    if (error instanceof UserError) return `${file}: ${error.reason}`;
    throw error;
  }
}

/** The stored tables as a source of their own. One that a real source now defines gives way to it. */
export function describedSchema(root: string, notes: Notes, parsed: ReadonlyMap<Table, string>): Schema {
  const dialect = notes.dialect ?? "postgres";
  const schema = newSchema("described", dialect, { label: "described by the model" });
  const byName = new Map(
    [...parsed].flatMap(([table, id]) => (table.external ? [] : [[table.name, table] as const, [id, table] as const])),
  );
  const made = new Map<DescribedTable, Table>();
  const blank = (written: string, parts: Partial<Table>): Table => {
    const [name = "", home = "public"] = dialect === "postgres" ? written.split(".").reverse() : [written];
    const table = newTable(dialect === "postgres" ? home : null, name, parts);
    byName.set(written, table).set(qualifiedName(table), table);
    schema.tables.push(table);
    return table;
  };

  for (const described of notes.described_tables ?? []) {
    const { name, evidence, columns, primary_key = [] } = described;
    if (byName.has(name)) continue;
    const lines = evidence ? quotedLines(root, evidence) : [];
    if (typeof lines === "string") {
      schema.warnings.push({
        file: evidence?.file ?? null,
        line: null,
        message: `The described table ${name} is left out, as its evidence no longer holds: ${lines}`,
      });
      continue;
    }
    const table = blank(name, {
      file: evidence?.file ?? null,
      line: lines.find((line) => line === evidence?.line) ?? lines[0] ?? null,
    });
    table.columns = columns.map((column) =>
      newColumn(column.name, column.type, { nullable: column.nullable ?? true, default: column.default ?? null }),
    );
    if (primary_key.length > 0)
      addPrimaryKey(
        table,
        primary_key.flatMap((key) => columnNamed(table, key) ?? []),
      );
    made.set(described, table);
  }
  for (const [{ columns }, table] of made) {
    for (const [at, { name, unique, references }] of columns.entries()) {
      const own = table.columns.slice(at, at + 1);
      if (unique) table.indexes.push(newIndex(`${table.name}_${name}_key`, own, { constraint: "unique" }));
      if (!references) continue;
      const target = byName.get(references.table) ?? blank(references.table, { external: true });
      table.foreignKeys.push(
        newForeignKey(own, target, {
          targetColumns: columnsToLink(references.column ? [references.column] : []),
          onDelete: references.on_delete ?? "no action",
          inferred: true,
        }),
      );
    }
  }
  // On a copy, since a target may belong to another source.
  linkKeys([...schema.tables]);
  return schema;
}
