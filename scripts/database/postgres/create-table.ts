import type { ColumnDef, CreateStmt, TableLikeClause } from "libpg-query";
import { Refusal } from "../catalog.ts";
import { type Column, columnNamed, keyColumns, newColumn, type Table } from "../model.ts";
import { attachRemarks } from "../sql/remarks.ts";
import { addConstraints, type Declared } from "./constraints.ts";
import { needColumn, objectName, type PostgresState } from "./state.ts";
import { nodesAs, type StatementText, strings } from "./tree.ts";
import { isSerial } from "./types.ts";

/** The bits of LIKE's INCLUDING options. */
const INCLUDING = { comments: 1, constraints: 4, defaults: 8, generated: 16, identity: 32, indexes: 64 } as const;

export function createTable(db: PostgresState, node: CreateStmt, source: StatementText): void {
  const home = db.home(node.relation);
  if (node.if_not_exists && db.findTable(home)) return;
  const parents = nodesAs(node.inhRelations, "RangeVar").map((parent) => db.needTable(parent));
  const table = db.create(...home, { remark: source.remark });
  if (node.partbound) table.partitionOf = parents[0] ?? null;
  else table.inherits = parents;
  for (const parent of parents) {
    db.markParent(parent);
    for (const column of parent.columns) inheritColumn(table, column);
  }
  if (node.ofTypename)
    table.columns = (db.findType(strings(node.ofTypename.names))?.fields ?? []).map((field) => ({ ...field }));

  const declared: Declared[] = [];
  const starts = new Map<Column, number>();
  const likes: TableLikeClause[] = [];
  for (const element of node.tableElts ?? []) {
    if ("ColumnDef" in element) {
      const column = defineColumn(db, table, element.ColumnDef, source, declared);
      starts.set(column, source.offsetOf(element.ColumnDef.location));
    } else if ("Constraint" in element) declared.push({ constraint: element.Constraint });
    else if ("TableLikeClause" in element) {
      copyColumns(db, table, element.TableLikeClause);
      likes.push(element.TableLikeClause);
    }
  }
  // A key to the table itself may rely on a primary key that LIKE brings.
  const isForeign = ({ constraint }: Declared): boolean => constraint.contype === "CONSTR_FOREIGN";
  addConstraints(
    db,
    table,
    declared.filter((item) => !isForeign(item)),
    source,
  );
  for (const like of likes) copyConstraints(db, table, like);
  addConstraints(db, table, declared.filter(isForeign), source);
  attachRemarks(source.text, "postgres", starts);
}

export function inheritColumn(child: Table, column: Column): void {
  const own = columnNamed(child, column.name);
  const generated = column.generated === "identity" ? null : column.generated;
  if (own) own.nullable &&= column.nullable;
  else child.columns.push({ ...column, generated, comment: null, inherited: true });
}

/** Adds a column, or merges it with an inherited one. Its keys and checks go to `declared`. */
export function defineColumn(
  db: PostgresState,
  table: Table,
  node: ColumnDef,
  source: StatementText,
  declared: Declared[],
): Column {
  const name = node.colname ?? "";
  const existing = columnNamed(table, name);
  if (existing && !existing.inherited && node.typeName)
    throw new Refusal(`column ${name} of ${table.name} already exists`);
  const { type, userType } = db.typeOf(node.typeName);
  const column = existing ?? newColumn(name, type, { userType });
  if (!existing) table.columns.push(column);
  else if (!table.partitionOf) existing.inherited = false;
  if (isSerial(node.typeName)) {
    column.serialOf = column;
    column.nullable = false;
    column.default = `nextval('${objectName(table.name, name, "seq")}'::regclass)`;
  }
  const constraints = nodesAs(node.constraints, "Constraint");
  const clauseStarts = [...constraints, node.collClause]
    .flatMap((clause) => clause?.location ?? [])
    .sort((a, b) => a - b);
  for (const constraint of constraints) {
    const { contype, raw_expr, location = 0 } = constraint;
    if (contype === "CONSTR_DEFAULT" && raw_expr)
      column.default = defaultText(
        source.after(
          "default",
          raw_expr,
          clauseStarts.find((start) => start > location),
        ),
      );
    else if (contype === "CONSTR_GENERATED" && raw_expr) column.generated = source.within("as", raw_expr);
    else if (contype === "CONSTR_IDENTITY") Object.assign(column, { generated: "identity", nullable: false });
    else if (contype === "CONSTR_NOTNULL") column.nullable = false;
    else declared.push({ constraint, column });
  }
  return column;
}

export const defaultText = (written: string): string | null => (/^null(?:::[\w ]+)?$/i.test(written) ? null : written);

function copyColumns(db: PostgresState, table: Table, { relation, options = 0 }: TableLikeClause): void {
  for (const column of db.needTable(relation).columns) {
    if (columnNamed(table, column.name)) throw new Refusal(`column ${column.name} of ${table.name} already exists`);
    table.columns.push({
      ...column,
      inherited: false,
      default: options & INCLUDING.defaults ? column.default : null,
      comment: options & INCLUDING.comments ? column.comment : null,
      generated:
        options & (column.generated === "identity" ? INCLUDING.identity : INCLUDING.generated)
          ? column.generated
          : null,
    });
  }
}

function copyConstraints(db: PostgresState, table: Table, { relation, options = 0 }: TableLikeClause): void {
  const model = db.needTable(relation);
  const own = ({ name }: Column): Column => needColumn(table, name);
  for (const check of options & INCLUDING.constraints ? model.checks : []) {
    table.checks.push({ ...check, name: db.claimName(table, check.name ?? ""), reads: check.reads.map(own) });
  }
  for (const index of options & INCLUDING.indexes ? model.indexes : []) {
    const label = index.constraint
      ? ({ primary: "pkey", unique: "key", exclusion: "excl" } as const)[index.constraint]
      : "idx";
    const name = db.chooseName(table, label === "pkey" ? [] : (index.partNames ?? []), label);
    const keys = index.keys.map(({ column, text }) => ({ column: column && own(column), text }));
    const copy = { ...index, ...db.place, name, keys, included: index.included.map(own), reads: index.reads.map(own) };
    table.indexes.push(copy);
    if (label === "pkey") for (const column of keyColumns(copy)) column.nullable = false;
  }
}
