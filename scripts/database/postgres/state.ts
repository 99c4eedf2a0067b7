import type { RangeVar, TypeName } from "libpg-query";
import { Catalog, Refusal } from "../catalog.ts";
import {
  type Column,
  columnNamed,
  type ForeignKey,
  type Index,
  type Routine,
  type Table,
  type UserType,
} from "../model.ts";
import { strings } from "./tree.ts";
import { spellType } from "./types.ts";

const NAME_BYTES = 63;
export const TEMPORARY = "pg_temp";

/** A dotted name, or a relation's node. */
export type Name = readonly string[] | RangeVar | undefined;

export function splitName(name: Name): [schema: string | undefined, name: string] {
  if (name && "length" in name) return [name.at(-2), name.at(-1) ?? ""];
  return [name?.relpersistence === "t" ? TEMPORARY : name?.schemaname, name?.relname ?? ""];
}

/** What a PostgreSQL database holds, and how it finds things by name. */
export class PostgresState extends Catalog {
  searchPath = ["public"];
  readonly schemas = new Set(["public", TEMPORARY]);
  types: UserType[] = [];
  routines: Routine[] = [];
  /** Set once dynamic SQL has run: from then on, a dependency that we know of may be gone. */
  hasBlindSpots = false;
  /** By CREATE TABLE AS or SELECT INTO, which may leave types unknown. */
  readonly madeFromQueries = new Set<Table>();
  /** The tables that ever used each index or constraint name, so that a clash is found without a search. */
  private readonly nameUsers = new Map<string, Set<Table>>();
  private readonly parents = new Set<Table>();

  /** The schema and name that a new object gets. */
  home(name: Name): [schema: string, name: string] {
    const [schema, bare] = splitName(name);
    return [schema ?? this.searchPath.find((path) => this.schemas.has(path)) ?? this.searchPath[0] ?? "public", bare];
  }

  private lookUp<T>(name: Name, find: (schema: string, name: string) => T | undefined): T | undefined {
    const [schema, bare] = splitName(name);
    for (const candidate of schema ? [schema] : [TEMPORARY, ...this.searchPath]) {
      const found = find(candidate, bare);
      if (found) return found;
    }
    return undefined;
  }

  findTable(name: Name): Table | undefined {
    return this.lookUp(name, (schema, bare) => {
      const table = this.get(schema, bare);
      return table?.external ? undefined : table;
    });
  }

  /** A table in a schema that the sources never create, such as Supabase's `auth`, is taken to exist. */
  needTable(name: Name): Table {
    const [schema, bare] = this.home(name);
    const table = this.findTable(name) ?? (this.schemas.has(schema) ? undefined : this.reference(schema, bare));
    if (!table) throw new Refusal(`table ${bare} does not exist`);
    return table;
  }

  findType(name: Name): UserType | undefined {
    return this.lookUp(name, (schema, bare) => this.types.find((type) => type.name === bare && type.schema === schema));
  }

  findRoutine(name: Name, argumentTypes?: readonly string[]): Routine | undefined {
    const fits = (routine: Routine): boolean => !argumentTypes || routine.argumentTypes.join() === argumentTypes.join();
    return this.lookUp(name, (schema, bare) =>
      this.routines.find((routine) => routine.name === bare && routine.schema === schema && fits(routine)),
    );
  }

  findIndex(name: Name): { table: Table; index: Index } | undefined {
    return this.lookUp(name, (schema, bare) => {
      const [found] = this.usersOf(schema, bare).flatMap((table) =>
        table.indexes.filter((index) => index.name === bare).map((index) => ({ table, index })),
      );
      return found;
    });
  }

  typeOf(type: TypeName | undefined): Pick<Column, "type" | "userType"> {
    return { type: spellType(type), userType: this.findType(strings(type?.names)) };
  }

  markParent(table: Table): void {
    this.parents.add(table);
  }

  /** The tables that inherit from it directly, and its partitions. */
  childrenOf(parent: Table): Table[] {
    return this.parents.has(parent)
      ? this.tables.filter((table) => table.partitionOf === parent || table.inherits.includes(parent))
      : [];
  }

  /** The table and all below it. */
  family(table: Table): Table[] {
    return [...new Set([table, ...this.childrenOf(table).flatMap((child) => this.family(child))])];
  }

  /** PostgreSQL refuses to drop what something else depends on, short of CASCADE. */
  requireCascade(cascade: boolean, dependent: string): void {
    if (!cascade && !this.hasBlindSpots) throw new Refusal(`${dependent} depends on it, and there is no CASCADE`);
  }

  /** With their partitions, and with what depends on them. */
  dropTables(named: readonly Table[], cascade: boolean): void {
    const doomed = new Set(named.filter(({ external }) => !external));
    if (doomed.size === 0) return;
    const { tables } = this;
    for (const table of doomed) {
      for (const other of tables) {
        if (doomed.has(other)) continue;
        const isDependent = other.reads.includes(table) || other.inherits.includes(table);
        if (isDependent) this.requireCascade(cascade, other.name);
        if (other.partitionOf === table || (isDependent && cascade)) doomed.add(other);
      }
    }
    for (const table of doomed) this.remove(table);
    this.dropKeysInto(({ target }) => doomed.has(target), cascade);
    const gone = new Set([...doomed].flatMap(({ columns }) => columns));
    if (cascade) this.dropSequenceDefaults(({ serialOf }) => serialOf !== undefined && gone.has(serialOf));
  }

  dropKeysInto(isAffected: (key: ForeignKey) => boolean, cascade: boolean): void {
    for (const table of this.tables) {
      if (!table.foreignKeys.some(isAffected)) continue;
      this.requireCascade(cascade, `a foreign key of ${table.name}`);
      this.edit(table).foreignKeys = table.foreignKeys.filter((key) => !isAffected(key));
    }
  }

  /** Defaults fall with the sequence that they draw on. */
  dropSequenceDefaults(drawsOnIt: (column: Column) => boolean): void {
    for (const table of this.tables) {
      for (const column of table.columns.filter((each) => each.default?.startsWith("nextval(") && drawsOnIt(each))) {
        this.edit(table);
        column.default = null;
      }
    }
  }

  claimName(table: Table, name: string): string {
    this.nameUsers.set(name, (this.nameUsers.get(name) ?? new Set<Table>()).add(table));
    return name;
  }

  /** The name that PostgreSQL gives an unnamed constraint or index. Later migrations drop it by that name. */
  chooseName(
    table: Table,
    columns: readonly string[],
    label: "pkey" | "key" | "excl" | "idx" | "fkey" | "check",
  ): string {
    const isTaken = (name: string): boolean => {
      const users = this.usersOf(table.schema, name);
      if (label !== "idx" && users.some((user) => constraintsOf(user).some((item) => item.name === name))) return true;
      if (label === "fkey" || label === "check") return false;
      return (
        this.get(table.schema, name) !== undefined ||
        users.some(({ indexes }) => indexes.some((index) => index.name === name))
      );
    };
    for (let pass = 0; ; pass++) {
      const name = objectName(table.name, columns.join("_"), label + (pass || ""));
      if (!isTaken(name)) return this.claimName(table, name);
    }
  }

  private usersOf(schema: string | null, name: string): Table[] {
    return [...(this.nameUsers.get(name) ?? [])].filter((table) => this.get(schema, table.name) === table);
  }
}

export function constraintsOf(table: Table): { name: string | null }[] {
  return [...table.indexes.filter(({ constraint }) => constraint), ...table.foreignKeys, ...table.checks];
}

export function needColumn(table: Table, name: string | undefined): Column {
  const column = columnNamed(table, name ?? "");
  if (!column) throw new Refusal(`column ${name} of ${table.name} does not exist`);
  return column;
}

/** Joins the parts in 63 bytes, by shortening the longer one first. */
export function objectName(first: string, second: string, label: string): string {
  const room = NAME_BYTES - label.length - (second ? 2 : 1);
  let [firstBytes, secondBytes] = [Buffer.byteLength(first), Buffer.byteLength(second)];
  while (firstBytes + secondBytes > room) {
    if (firstBytes > secondBytes) firstBytes--;
    else secondBytes--;
  }
  const cut = (text: string, bytes: number): string =>
    Buffer.from(text)
      .toString("utf8", 0, bytes)
      .replace(/\ufffd+$/, "");
  return [cut(first, firstBytes), cut(second, secondBytes), label].filter(Boolean).join("_");
}
