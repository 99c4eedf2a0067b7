import type { Constraint, IndexElem, IndexStmt } from "libpg-query";
import { oneLine } from "../../core/wording.ts";
import { Refusal } from "../catalog.ts";
import {
  type Column,
  columnNamed,
  columnsToLink,
  type Index,
  type IndexKey,
  type KeyAction,
  keyColumns,
  namesOf,
  newForeignKey,
  newIndex,
  primaryKey,
  type Table,
} from "../model.ts";
import { expressionName } from "./queries.ts";
import { constraintsOf, needColumn, type PostgresState } from "./state.ts";
import { columnNamesIn, nodeAs, nodesAs, type StatementText, strings } from "./tree.ts";

export const KEY_ACTIONS: Record<string, KeyAction> = {
  a: "no action",
  r: "restrict",
  c: "cascade",
  n: "set null",
  d: "set default",
};

/** A constraint, with the column whose definition holds it. */
export interface Declared {
  constraint: Constraint;
  column?: Column;
}

/** The order in which PostgreSQL creates them, which decides their names. */
const ORDER = [
  "CONSTR_NOTNULL",
  "CONSTR_CHECK",
  "CONSTR_PRIMARY",
  "CONSTR_UNIQUE",
  "CONSTR_EXCLUSION",
  "CONSTR_FOREIGN",
];

const columnsRead = (table: Table, tree: unknown): Column[] =>
  columnNamesIn(tree).flatMap((name) => columnNamed(table, name) ?? []);

/** Adds the constraints of one CREATE TABLE, ADD COLUMN or ADD CONSTRAINT. */
export function addConstraints(
  db: PostgresState,
  table: Table,
  declared: readonly Declared[],
  source: StatementText,
): void {
  const earlierIndexes = table.indexes.length;
  for (const kind of ORDER) {
    for (const { constraint, column } of declared) {
      if (constraint.contype !== kind) continue;
      const { conname } = constraint;
      if (conname && constraintsOf(table).some(({ name }) => name === conname))
        throw new Refusal(`constraint ${conname} already exists`);
      if (conname) db.claimName(table, conname);
      const columns = column
        ? [column]
        : strings(constraint.fk_attrs ?? constraint.keys).map((name) => needColumn(table, name));
      if (kind === "CONSTR_NOTNULL") requireValues(db, table, columns);
      else if (kind === "CONSTR_CHECK") addCheck(db, table, constraint, source);
      else if (kind === "CONSTR_FOREIGN") addForeignKey(db, table, constraint, columns);
      else if (kind === "CONSTR_EXCLUSION") addExclusion(db, table, constraint, source);
      else addKey(db, table, constraint, columns, table.indexes.slice(earlierIndexes));
    }
  }
}

export function requireValues(db: PostgresState, table: Table, columns: readonly Column[]): void {
  for (const member of db.family(table)) {
    if (member !== table) db.edit(member);
    for (const { name } of columns) needColumn(member, name).nullable = false;
  }
}

function addCheck(db: PostgresState, table: Table, { conname, raw_expr }: Constraint, source: StatementText): void {
  const reads = columnsRead(table, raw_expr);
  const name = conname ?? db.chooseName(table, reads.length === 1 ? namesOf(reads) : [], "check");
  table.checks.push({ name, reads, expression: raw_expr ? source.within("check", raw_expr) : "" });
}

function addKey(
  db: PostgresState,
  table: Table,
  node: Constraint,
  columns: Column[],
  siblings: readonly Index[],
): void {
  const constraint = node.contype === "CONSTR_PRIMARY" ? "primary" : "unique";
  if (constraint === "primary" && primaryKey(table).length > 0)
    throw new Refusal(`${table.name} already has a primary key`);
  const included = strings(node.including).map((name) => needColumn(table, name));
  const allNames = namesOf([...columns, ...included]);
  // One statement that asks twice for the same key gets it once.
  const twin = siblings.find((index) => namesOf([...keyColumns(index), ...index.included]).join() === allNames.join());
  if (twin) {
    if (node.conname && /_p?key\d*$/.test(twin.name)) twin.name = node.conname;
    return;
  }
  let index: Index;
  if (node.indexname) {
    const existing = table.indexes.find(({ name }) => name === node.indexname);
    if (!existing) throw new Refusal(`index ${node.indexname} does not exist`);
    index = { ...existing, constraint, name: node.conname ?? existing.name };
    table.indexes = table.indexes.filter((other) => other !== existing);
  } else {
    const name =
      node.conname ??
      (constraint === "primary" ? db.chooseName(table, [], "pkey") : db.chooseName(table, allNames, "key"));
    index = newIndex(name, columns, { constraint, included, partNames: allNames, ...db.place });
  }
  table.indexes.push(index);
  if (constraint === "primary") requireValues(db, table, keyColumns(index));
}

function addForeignKey(db: PostgresState, table: Table, node: Constraint, columns: Column[]): void {
  const target = db.findTable(node.pktable) ?? db.reference(...db.home(node.pktable));
  const named = strings(node.pk_attrs);
  const listed = target.external ? columnsToLink(named) : named.map((name) => needColumn(target, name));
  table.foreignKeys.push(
    newForeignKey(columns, target, {
      name: node.conname ?? db.chooseName(table, namesOf(columns), "fkey"),
      targetColumns: named.length > 0 ? listed : primaryKey(target),
      onDelete: KEY_ACTIONS[node.fk_del_action ?? "a"] ?? "no action",
      onUpdate: KEY_ACTIONS[node.fk_upd_action ?? "a"] ?? "no action",
      ...db.place,
    }),
  );
}

function addExclusion(db: PostgresState, table: Table, node: Constraint, source: StatementText): void {
  const elements = nodesAs(node.exclusions, "List").flatMap(({ items }) => nodeAs(items?.[0], "IndexElem") ?? []);
  table.indexes.push(
    newIndex(node.conname ?? db.chooseName(table, elementNames(elements), "excl"), [], {
      constraint: "exclusion",
      partNames: elementNames(elements),
      keys: indexKeys(table, elements, source, node.location),
      method: node.access_method ?? "btree",
      predicate: node.where_clause ? source.within("where", node.where_clause) : null,
      reads: columnsRead(table, [elements, node.where_clause]),
      ...db.place,
    }),
  );
}

export function createIndex(db: PostgresState, node: IndexStmt, source: StatementText): void {
  const table = db.needTable(node.relation);
  if (table.external) return;
  if (node.idxname && db.findIndex([table.schema ?? "", node.idxname])) {
    if (node.if_not_exists) return;
    throw new Refusal(`index ${node.idxname} already exists`);
  }
  const elements = nodesAs(node.indexParams, "IndexElem");
  const included = nodesAs(node.indexIncludingParams, "IndexElem");
  const partNames = elementNames([...elements, ...included]);
  const name = node.idxname ? db.claimName(table, node.idxname) : db.chooseName(table, partNames, "idx");
  table.indexes.push(
    newIndex(name, [], {
      keys: indexKeys(table, elements, source, node.relation?.location),
      partNames,
      unique: node.unique === true,
      method: node.accessMethod ?? "btree",
      predicate: node.whereClause ? oneLine(source.after("where", node.whereClause)) : null,
      included: included.map((element) => needColumn(table, element.name)),
      reads: columnsRead(table, [elements, node.whereClause]),
      ...db.place,
    }),
  );
}

/** The keys are in the first brackets after `location`. */
function indexKeys(table: Table, elements: readonly IndexElem[], source: StatementText, location?: number): IndexKey[] {
  const cursor = source.cursorAt(location);
  while (cursor.peek() !== "(") cursor.next();
  const written = cursor.group().items();
  return elements.map(({ name }, at) => {
    const text = oneLine(written[at]?.text(name ? 1 : 0) ?? "");
    return name
      ? { column: needColumn(table, name), text: text.replace(/(?:^| )asc(?: nulls last)?$/i, "") }
      : { column: null, text };
  });
}

function elementNames(elements: readonly IndexElem[]): string[] {
  const names: string[] = [];
  for (const element of elements) {
    const base = element.name ?? expressionName(element.expr) ?? "expr";
    let name = base;
    for (let pass = 1; names.includes(name); pass++) name = base + pass;
    names.push(name);
  }
  return names;
}
