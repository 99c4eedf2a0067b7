import { Catalog, Refusal } from "../catalog.ts";
import type { Column, Routine, Table } from "../model.ts";

/** What a MySQL database holds. Names match in any letter case, as they do on macOS and Windows. */
export class MysqlState extends Catalog {
  routines: Routine[] = [];
  readonly temporary = new Set<Table>();

  protected override keyOf(_schema: string | null, name: string): string {
    return name.toLowerCase();
  }

  findTable(name: string): Table | undefined {
    const table = this.get(null, name);
    return table?.external ? undefined : table;
  }

  /** Keys declared before their target hold stand-ins. They must hold the real columns before one is renamed. */
  linkKeysInto(table: Table): void {
    for (const key of this.tables.flatMap(({ foreignKeys }) => foreignKeys)) {
      if (key.target === table)
        key.targetColumns = key.targetColumns.map((column) => findColumn(table, column.name) ?? column);
    }
  }

  needTable(name: string): Table {
    const table = this.findTable(name);
    if (!table) throw new Refusal(`table ${name} does not exist`);
    return table;
  }
}

export const sameName = (a: string | null, b: string | null): boolean => a?.toLowerCase() === b?.toLowerCase();

export const findColumn = (table: Table, name: string): Column | undefined =>
  table.columns.find((column) => sameName(column.name, name));

export function needColumn(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (!column) throw new Refusal(`column ${name} of ${table.name} does not exist`);
  return column;
}
