// The one schema model. Keys hold the objects that they point at, so they follow a rename.

export const DIALECTS = ["postgres", "mysql", "sqlite"] as const;
export type Dialect = (typeof DIALECTS)[number];

export type SourceKind =
  | "sql"
  | "sqlite-file"
  | "live"
  | "prisma"
  | "drizzle"
  | "rails"
  | "graphql"
  | "openapi"
  | "json"
  | "csv"
  | "described";

export interface Place {
  file: string | null;
  line: number | null;
}

export const NOWHERE: Place = { file: null, line: null };

export interface Warning extends Place {
  message: string;
}

export interface Column {
  name: string;
  type: string;
  nullable: boolean;
  default: string | null;
  /** What the database itself stores: COMMENT ON, or a schema language's documentation. */
  comment: string | null;
  /** A source comment beside the definition. */
  remark: string | null;
  /** `identity`, or the expression of a generated column. */
  generated: string | null;
  /** Its enum or domain. */
  userType?: UserType;
  /** Values that its own definition lists, as MySQL's `enum('a','b')` does. */
  values?: string[];
  /** True while only a parent table declares it. */
  inherited?: boolean;
  /** The serial column whose sequence its default draws on: itself, or the one that it was copied from. */
  serialOf?: Column;
  /** Measured on the rows of a data file. */
  emptyShare?: number;
  holdsEmails?: boolean;
}

export interface UserType {
  kind: "enum" | "domain" | "composite";
  schema: string | null;
  name: string;
  values: string[];
  /** A domain's underlying type. */
  base?: string;
  /** A composite type's fields. */
  fields?: Column[];
}

export interface IndexKey {
  /** Null for an expression. */
  column: Column | null;
  /** The expression, or what follows the column: order, operator class or prefix length. */
  text: string;
}

export interface Index extends Place {
  name: string;
  keys: IndexKey[];
  unique: boolean;
  method: string;
  predicate: string | null;
  /** The constraint that it backs. */
  constraint: "primary" | "unique" | "exclusion" | null;
  included: Column[];
  /** What its parts were called when it was made. PostgreSQL names a copy after these. */
  partNames?: string[];
  /** Columns that its expressions and predicate read. */
  reads: Column[];
}

export type KeyAction = "no action" | "restrict" | "cascade" | "set null" | "set default";

export interface ForeignKey extends Place {
  name: string | null;
  columns: Column[];
  target: Table;
  targetColumns: Column[];
  onDelete: KeyAction;
  onUpdate: KeyAction;
  /** The source states the link, but no database enforces it. */
  inferred: boolean;
}

export interface Check {
  name: string | null;
  expression: string;
  reads: Column[];
}

export interface Policy extends Place {
  name: string;
  command: "all" | "select" | "insert" | "update" | "delete";
  roles: string[];
  permissive: boolean;
  using: string | null;
  withCheck: string | null;
}

export type WriteEvent = "insert" | "update" | "delete" | "truncate";

export interface Trigger extends Place {
  name: string;
  timing: "before" | "after" | "instead of";
  events: WriteEvent[];
  enabled: boolean;
  /** The function that it calls, as written. MySQL and SQLite triggers have a body of their own. */
  functionName: string | null;
  /** Null if the sources do not define the function. For MySQL and SQLite, the trigger's own body. */
  routine: Routine | null;
}

export interface Routine extends Place {
  schema: string | null;
  name: string;
  argumentTypes: string[];
  language: string;
  securityDefiner: boolean;
  body: string;
}

export interface Table extends Place {
  schema: string | null;
  name: string;
  kind: "table" | "view" | "materialized_view";
  /** Referenced, but not defined in the sources. */
  external: boolean;
  comment: string | null;
  remark: string | null;
  columns: Column[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  rlsEnabled: boolean;
  policies: Policy[];
  triggers: Trigger[];
  partitionOf: Table | null;
  /** The partitions below it at any depth. They are not in `Schema.tables`. */
  partitions: Table[];
  inherits: Table[];
  /** What a view selects from. */
  reads: Table[];
  /** The columns of `reads` that a PostgreSQL view depends on. */
  usesColumns?: Column[];
  /** What code calls it, where an ORM maps it. */
  modelName?: string;
  rowCount?: number;
  /** A foreign table or a SQLite virtual table, which can have no key. */
  isVirtual?: boolean;
}

/** One database, API or set of data files, in its final state. */
export interface Schema {
  kind: SourceKind;
  /** Null where no database holds the tables. */
  dialect: Dialect | null;
  /** The file or folder that it came from. */
  label: string;
  files: string[];
  lastMigration: string | null;
  isSupabase: boolean;
  tables: Table[];
  types: UserType[];
  routines: Routine[];
  warnings: Warning[];
}

/** A source file, decoded. */
export interface SourceText {
  file: string;
  text: string;
}

export function newSchema(kind: SourceKind, dialect: Dialect | null, parts: Partial<Schema> = {}): Schema {
  return {
    kind,
    dialect,
    label: "",
    files: [],
    lastMigration: null,
    isSupabase: false,
    tables: [],
    types: [],
    routines: [],
    warnings: [],
    ...parts,
  };
}

export function newTable(schema: string | null, name: string, parts: Partial<Table> = {}): Table {
  return {
    schema,
    name,
    kind: "table",
    external: false,
    file: null,
    line: null,
    comment: null,
    remark: null,
    columns: [],
    indexes: [],
    foreignKeys: [],
    checks: [],
    rlsEnabled: false,
    policies: [],
    triggers: [],
    partitionOf: null,
    partitions: [],
    inherits: [],
    reads: [],
    ...parts,
  };
}

export function newColumn(name: string, type: string, parts: Partial<Column> = {}): Column {
  return { name, type, nullable: true, default: null, comment: null, remark: null, generated: null, ...parts };
}

export function newIndex(name: string, columns: readonly Column[], parts: Partial<Index> = {}): Index {
  const keys = columns.map((column) => ({ column, text: "" }));
  const unique = parts.constraint === "primary" || parts.constraint === "unique";
  return {
    name,
    keys,
    unique,
    method: "btree",
    predicate: null,
    constraint: null,
    included: [],
    reads: [],
    file: null,
    line: null,
    ...parts,
  };
}

export function newForeignKey(columns: Column[], target: Table, parts: Partial<ForeignKey> = {}): ForeignKey {
  return {
    name: null,
    columns,
    target,
    targetColumns: [],
    onDelete: "no action",
    onUpdate: "no action",
    inferred: false,
    file: null,
    line: null,
    ...parts,
  };
}

export function qualifiedName({ schema, name }: { schema: string | null; name: string }): string {
  return schema === null ? name : `${schema}.${name}`;
}

export const placeOfItem = ({ file, line }: Place): Place => ({ file, line });

export const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);

export function columnNamed(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

export function keyColumns(index: Index): Column[] {
  return index.keys.flatMap(({ column }) => column ?? []);
}

export function primaryKey(table: Table): Column[] {
  const index = table.indexes.find(({ constraint }) => constraint === "primary");
  return index ? keyColumns(index) : [];
}

export function addPrimaryKey(table: Table, columns: readonly Column[], name = `${table.name}_pkey`): void {
  for (const column of columns) column.nullable = false;
  table.indexes.push(newIndex(name, columns, { constraint: "primary", ...placeOfItem(table) }));
}

/** Whether no two rows can agree on all of `columns`. */
export function isUniqueOn(table: Table, columns: readonly Column[]): boolean {
  return table.indexes.some(
    ({ unique, predicate, keys }) =>
      unique && predicate === null && keys.every(({ column }) => column && columns.includes(column)),
  );
}

/** `SET NULL`, `SetNull` and `set null` are one action. */
export function keyAction(text: string | null | undefined, fallback: KeyAction = "no action"): KeyAction {
  const actions: KeyAction[] = ["no action", "restrict", "cascade", "set null", "set default"];
  const letters = text?.toLowerCase().replace(/[^a-z]/g, "");
  return actions.find((action) => action.replace(" ", "") === letters) ?? fallback;
}

/** Stand-ins for the columns that a key names, until `linkKeys` finds the real ones. */
export const columnsToLink = (names: readonly string[]): Column[] => names.map((name) => newColumn(name, "unknown"));

/** Settles keys that were declared before their target, and adds the targets that never came as external tables. */
export function linkKeys(tables: Table[]): void {
  const known = new Set(tables);
  for (const key of tables.flatMap((table) => table.foreignKeys)) {
    const { target } = key;
    if (!known.has(target)) tables.push(target);
    known.add(target);
    if (key.targetColumns.length === 0) key.targetColumns = primaryKey(target);
    if (key.targetColumns.length === 0 && target.external) key.targetColumns = columnsToLink(["id"]);
    key.targetColumns = key.targetColumns.map((column, at) => {
      const lower = column.name.toLowerCase();
      const real = columnNamed(target, column.name) ?? target.columns.find(({ name }) => name.toLowerCase() === lower);
      if (real || !target.external) return real ?? column;
      const standIn = newColumn(column.name, key.columns[at]?.type ?? "unknown", { nullable: false });
      target.columns.push(standIn);
      return standIn;
    });
  }
}
