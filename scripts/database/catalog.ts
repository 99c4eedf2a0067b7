import { errorMessage } from "../core/errors.ts";
import { type Column, keyColumns, NOWHERE, newTable, type Place, type Table, type Warning } from "./model.ts";

/** A statement that the database would refuse. */
export class Refusal extends Error {}

/** The tables of a database while its DDL is replayed. A statement applies whole or not at all. */
export class Catalog {
  readonly warnings: Warning[] = [];
  /** The statement being applied. */
  place: Place = NOWHERE;
  private readonly byName = new Map<string, Table>();
  private undo: (() => void)[] = [];

  protected keyOf(schema: string | null, name: string): string {
    return `${schema}\0${name}`;
  }

  get tables(): Table[] {
    return [...this.byName.values()];
  }

  get(schema: string | null, name: string): Table | undefined {
    return this.byName.get(this.keyOf(schema, name));
  }

  warn(message: string): void {
    this.warnings.push({ ...this.place, message });
  }

  /** Runs one statement. If it throws, its changes are taken back and it leaves one warning, unless `quiet`. */
  attempt(place: Place, apply: () => void, quiet = false): void {
    const outer = this.undo;
    this.undo = [];
    this.place = place;
    try {
      apply();
    } catch (error) {
      for (const step of this.undo.reverse()) step();
      if (!(quiet && error instanceof Refusal)) this.warn(`Statement skipped: ${errorMessage(error)}`);
    }
    this.undo = outer;
  }

  onUndo(step: () => void): void {
    this.undo.push(step);
  }

  /** Call before changing a table or its columns. */
  edit(table: Table): Table {
    const { columns, indexes, foreignKeys, checks, policies, triggers } = table;
    const before = {
      ...table,
      columns: [...columns],
      indexes: [...indexes],
      foreignKeys: [...foreignKeys],
      checks: [...checks],
      policies: [...policies],
      triggers: [...triggers],
    };
    const columnsBefore = columns.map((column) => ({ ...column }));
    this.onUndo(() => {
      Object.assign(table, before);
      for (const [at, column] of table.columns.entries()) Object.assign(column, columnsBefore[at]);
    });
    return table;
  }

  /** Defines a table. Keys that already point at its name now point at it. */
  create(schema: string | null, name: string, parts: Partial<Table> = {}): Table {
    const known = this.get(schema, name);
    if (known && !known.external) throw new Refusal(`${name} already exists`);
    const table = newTable(schema, name, { ...this.place, ...parts });
    return known ? Object.assign(this.edit(known), table) : this.add(table);
  }

  /** The table of that name, or an external stand-in for it. */
  reference(schema: string | null, name: string): Table {
    return this.get(schema, name) ?? this.add(newTable(schema, name, { external: true }));
  }

  remove(table: Table): void {
    const key = this.keyOf(table.schema, table.name);
    this.byName.delete(key);
    this.onUndo(() => this.byName.set(key, table));
  }

  move(table: Table, schema: string | null, name: string): void {
    const known = this.get(schema, name);
    if (known && known !== table && !known.external) throw new Refusal(`${name} already exists`);
    // Keys that were left pointing at this name belong to the table that takes it.
    if (known?.external)
      for (const key of this.tables.flatMap(({ foreignKeys }) => foreignKeys))
        if (key.target === known) key.target = table;
    this.remove(table);
    this.add(Object.assign(this.edit(table), { schema, name }));
  }

  private add(table: Table): Table {
    const key = this.keyOf(table.schema, table.name);
    this.byName.set(key, table);
    this.onUndo(() => this.byName.delete(key));
    return table;
  }

  /** Takes a column out of its table, with the table's own keys, indexes and checks that use it. */
  removeColumn(table: Table, column: Column): void {
    this.edit(table);
    table.columns = table.columns.filter((other) => other !== column);
    table.indexes = table.indexes.filter(
      (index) => ![...keyColumns(index), ...index.included, ...index.reads].includes(column),
    );
    table.foreignKeys = table.foreignKeys.filter(({ columns }) => !columns.includes(column));
    table.checks = table.checks.filter(({ reads }) => !reads.includes(column));
  }
}
