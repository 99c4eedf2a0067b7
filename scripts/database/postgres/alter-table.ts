import type { AlterTableCmd, AlterTableStmt } from "libpg-query";
import { Refusal } from "../catalog.ts";
import { type Column, columnNamed, type Index, keyColumns, primaryKey, type Table } from "../model.ts";
import { addConstraints, type Declared } from "./constraints.ts";
import { defaultText, defineColumn, inheritColumn } from "./create-table.ts";
import { constraintsOf, needColumn, type PostgresState } from "./state.ts";
import { nodeAs, nodesAs, type StatementText } from "./tree.ts";

/** PostgreSQL runs a statement's actions in passes, whatever order they were written in. */
function passOf({ subtype, def }: AlterTableCmd): number {
  if (subtype?.startsWith("AT_Drop") || (subtype === "AT_ColumnDefault" && !def)) return 0;
  if (subtype === "AT_AlterColumnType") return 1;
  if (subtype === "AT_AddColumn") return 2;
  return nodeAs(def, "Constraint")?.contype === "CONSTR_FOREIGN" ? 4 : 3;
}

export function alterTable(db: PostgresState, node: AlterTableStmt, source: StatementText): void {
  if (!["OBJECT_TABLE", "OBJECT_FOREIGN_TABLE"].includes(node.objtype ?? "")) return;
  // Dumps say ALTER TABLE to give a sequence its owner, and that changes nothing here.
  const commands = nodesAs(node.cmds, "AlterTableCmd").filter(({ subtype }) => subtype !== "AT_ChangeOwner");
  if (commands.length === 0 || (node.missing_ok && !db.findTable(node.relation))) return;
  const table = db.needTable(node.relation);
  if (table.external) return;
  const family = (node.relation?.inh ? db.family(table) : [table]).map((member) => db.edit(member));
  for (const command of commands.sort((a, b) => passOf(a) - passOf(b))) {
    const change = columnChange(db, table, command, source);
    if (change) for (const member of family) Object.assign(needColumn(member, command.name), change);
    else alterStructure(db, table, command, source, family);
  }
}

/** For an action that only changes one column's properties. */
function columnChange(
  db: PostgresState,
  table: Table,
  { subtype, def, name }: AlterTableCmd,
  source: StatementText,
): Partial<Column> | null {
  switch (subtype) {
    case "AT_ColumnDefault":
      return { default: def ? defaultText(source.after("default", def)) : null };
    case "AT_SetNotNull":
      return { nullable: false };
    case "AT_DropNotNull":
      if (primaryKey(table).includes(needColumn(table, name))) throw new Refusal(`column ${name} is in a primary key`);
      return { nullable: true };
    case "AT_AlterColumnType":
      return db.typeOf(nodeAs(def, "ColumnDef")?.typeName);
    case "AT_AddIdentity":
      return { generated: "identity" };
    case "AT_SetExpression":
      return { generated: def ? source.within("as", def) : null };
    case "AT_DropIdentity":
    case "AT_DropExpression":
      return { generated: null };
    default:
      return null;
  }
}

function alterStructure(
  db: PostgresState,
  table: Table,
  command: AlterTableCmd,
  source: StatementText,
  family: readonly Table[],
): void {
  const { subtype, def, name, missing_ok } = command;
  const cascade = command.behavior === "DROP_CASCADE";
  switch (subtype) {
    case "AT_AddColumn": {
      const node = nodeAs(def, "ColumnDef") ?? {};
      if (columnNamed(table, node.colname ?? "")) {
        if (missing_ok) return;
        throw new Refusal(`column ${node.colname} of ${table.name} already exists`);
      }
      const declared: Declared[] = [];
      const column = defineColumn(db, table, node, source, declared);
      for (const child of family.slice(1)) inheritColumn(child, column);
      addConstraints(db, table, declared, source);
      return;
    }
    case "AT_DropColumn":
      if (missing_ok && !columnNamed(table, name ?? "")) return;
      dropColumn(db, table, needColumn(table, name), cascade, family.length > 1);
      return;
    case "AT_AddConstraint":
      addConstraints(db, table, [{ constraint: nodeAs(def, "Constraint") ?? {} }], source);
      return;
    case "AT_DropConstraint":
      dropConstraint(db, table, command, cascade);
      return;
    case "AT_EnableRowSecurity":
    case "AT_DisableRowSecurity":
      table.rlsEnabled = subtype === "AT_EnableRowSecurity";
      return;
    case "AT_AttachPartition":
    case "AT_DetachPartition":
      db.markParent(table);
      db.edit(db.needTable(nodeAs(def, "PartitionCmd")?.name)).partitionOf =
        subtype === "AT_AttachPartition" ? table : null;
      if (subtype === "AT_DetachPartition") keepParentKeys(db, table, db.needTable(nodeAs(def, "PartitionCmd")?.name));
      return;
    case "AT_AddInherit":
    case "AT_DropInherit": {
      const parent = db.needTable(nodeAs(def, "RangeVar"));
      if (db.family(table).includes(parent)) throw new Refusal("inheritance would be circular");
      db.markParent(parent);
      table.inherits =
        subtype === "AT_AddInherit" ? [...table.inherits, parent] : table.inherits.filter((other) => other !== parent);
      return;
    }
    default:
      if (!/^AT_(?:En|Dis)able(?:Always)?Trig/.test(subtype ?? "")) return;
      for (const trigger of table.triggers)
        if (!name || trigger.name === name) trigger.enabled = subtype?.startsWith("AT_Enable") === true;
  }
}

/** A detached partition keeps its copies of the parent's keys. */
function keepParentKeys(db: PostgresState, parent: Table, table: Table): void {
  const own = (columns: readonly Column[]): Column[] => columns.map(({ name }) => needColumn(table, name));
  for (const column of table.columns) column.inherited = false;
  for (const key of parent.foreignKeys) table.foreignKeys.push({ ...key, columns: own(key.columns) });
  const primary = parent.indexes.find(({ constraint }) => constraint === "primary");
  if (!primary || primaryKey(table).length > 0) return;
  const keys = own(keyColumns(primary)).map((column) => ({ column, text: "" }));
  table.indexes.push({ ...primary, keys, name: db.chooseName(table, [], "pkey") });
}

export function dropColumn(
  db: PostgresState,
  table: Table,
  column: Column,
  cascade: boolean,
  reachesChildren = true,
): void {
  db.removeColumn(table, column);
  if (cascade)
    db.dropTables(
      db.tables.filter(({ usesColumns }) => usesColumns?.includes(column)),
      true,
    );
  if (cascade && column.serialOf === column) db.dropSequenceDefaults(({ serialOf }) => serialOf === column);
  db.dropKeysInto(({ targetColumns }) => targetColumns.includes(column), cascade);
  for (const child of db.childrenOf(table)) {
    const copy = columnNamed(child, column.name);
    if (!copy || child.inherits.some((parent) => columnNamed(parent, column.name))) continue;
    if (reachesChildren && (copy.inherited || child.partitionOf)) dropColumn(db, child, copy, cascade);
    else copy.inherited = false;
  }
}

function dropConstraint(
  db: PostgresState,
  table: Table,
  { name = "", missing_ok }: AlterTableCmd,
  cascade: boolean,
): void {
  if (!constraintsOf(table).some((constraint) => constraint.name === name)) {
    // PostgreSQL 18 names NOT NULL constraints too.
    const column = table.columns.find((candidate) => name === `${table.name}_${candidate.name}_not_null`);
    if (column) column.nullable = true;
    else if (!missing_ok) throw new Refusal(`constraint ${name} of ${table.name} does not exist`);
    return;
  }
  table.foreignKeys = table.foreignKeys.filter((key) => key.name !== name);
  table.checks = table.checks.filter((check) => check.name !== name);
  const index = table.indexes.find((candidate) => candidate.constraint && candidate.name === name);
  if (index) dropIndex(db, table, index, cascade);
}

/** A foreign key rests on the oldest unique index over its target columns, and falls with it. */
export function dropIndex(db: PostgresState, table: Table, index: Index, cascade: boolean): void {
  const { indexes } = db.edit(table);
  const supportOf = (columns: readonly Column[]): Index | undefined =>
    indexes.find(
      ({ unique, predicate, keys }) =>
        unique &&
        !predicate &&
        keys.length === columns.length &&
        keys.every(({ column }) => column && columns.includes(column)),
    );
  if (index.unique) db.dropKeysInto((key) => key.target === table && supportOf(key.targetColumns) === index, cascade);
  table.indexes = indexes.filter((other) => other !== index);
}
