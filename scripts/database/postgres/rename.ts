import type { AlterObjectSchemaStmt, CommentStmt, RenameStmt } from "libpg-query";
import { Refusal } from "../catalog.ts";
import { columnNamed, type Table } from "../model.ts";
import { renameIn } from "../sql/tokens.ts";
import { RELATION_TYPES, ROUTINE_TYPES } from "./drop.ts";
import { routineOf } from "./objects.ts";
import { constraintsOf, needColumn, type PostgresState } from "./state.ts";
import { nameParts } from "./tree.ts";

export function rename(db: PostgresState, node: RenameStmt): void {
  const { renameType: kind = "", relation, subname = "", newname = "" } = node;
  if (kind === "OBJECT_SCHEMA") renameSchema(db, subname, newname);
  else if (kind === "OBJECT_TYPE" || kind === "OBJECT_DOMAIN") renameType(db, nameParts(node.object), newname);
  else if (ROUTINE_TYPES.includes(kind)) Object.assign(routineOf(db, node.object) ?? {}, { name: newname });
  else if (kind === "OBJECT_INDEX" || RELATION_TYPES.includes(kind)) renameRelation(db, node);
  else if (["OBJECT_COLUMN", "OBJECT_TABCONSTRAINT", "OBJECT_POLICY", "OBJECT_TRIGGER"].includes(kind)) {
    if (node.missing_ok && !db.findTable(relation)) return;
    const table = db.needTable(relation);
    if (kind === "OBJECT_COLUMN") {
      if (!table.external) for (const member of db.family(table)) renameColumn(db.edit(member), subname, newname);
      return;
    }
    const items =
      kind === "OBJECT_POLICY" ? table.policies : kind === "OBJECT_TRIGGER" ? table.triggers : constraintsOf(table);
    const item = items.find(({ name }) => name === subname);
    if (item) item.name = db.claimName(table, newname);
    else if (!table.external) throw new Refusal(`${subname} of ${table.name} does not exist`);
  }
}

/** ALTER TABLE also renames indexes and sequences. */
function renameRelation(db: PostgresState, { relation, newname = "", missing_ok }: RenameStmt): void {
  const table = db.findTable(relation);
  const found = db.findIndex(relation);
  if (table) db.move(table, table.schema, newname);
  else if (found) found.index.name = db.claimName(found.table, newname);
  else if (!missing_ok && !relation?.relname?.endsWith("_seq"))
    throw new Refusal(`${relation?.relname} does not exist`);
}

function renameColumn(table: Table, from: string, to: string): void {
  if (columnNamed(table, to)) throw new Refusal(`column ${to} of ${table.name} already exists`);
  needColumn(table, from).name = to;
  const rewrite = (expression: string): string => renameIn(expression, "postgres", from, to);
  for (const check of table.checks) check.expression = rewrite(check.expression);
  for (const column of table.columns)
    if (column.generated !== "identity") column.generated &&= rewrite(column.generated);
  for (const index of table.indexes) {
    index.predicate &&= rewrite(index.predicate);
    for (const key of index.keys) if (!key.column) key.text = rewrite(key.text);
  }
}

function renameType(db: PostgresState, name: readonly string[], to: string): void {
  const type = db.findType(name);
  if (!type) throw new Refusal(`type ${name.at(-1)} does not exist`);
  if (db.findType([type.schema ?? "", to])) throw new Refusal(`type ${to} already exists`);
  for (const column of db.tables.flatMap(({ columns }) => columns)) {
    if (column.userType === type) column.type = to + column.type.slice(type.name.length);
  }
  type.name = to;
}

function renameSchema(db: PostgresState, from: string, to: string): void {
  for (const table of db.tables) if (table.schema === from) db.move(table, to, table.name);
  for (const item of [...db.types, ...db.routines]) if (item.schema === from) item.schema = to;
  db.schemas.delete(from);
  db.schemas.add(to);
}

export function setSchema(
  db: PostgresState,
  { objectType = "OBJECT_TABLE", relation, object, newschema = "", missing_ok }: AlterObjectSchemaStmt,
): void {
  if (RELATION_TYPES.includes(objectType)) {
    const table = missing_ok ? db.findTable(relation) : db.needTable(relation);
    if (table) db.move(table, newschema, table.name);
    return;
  }
  const isType = objectType === "OBJECT_TYPE" || objectType === "OBJECT_DOMAIN";
  const item = isType
    ? db.findType(nameParts(object))
    : ROUTINE_TYPES.includes(objectType)
      ? routineOf(db, object)
      : undefined;
  if (item) item.schema = newschema;
}

export function setComment(db: PostgresState, { objtype = "OBJECT_TABLE", object, comment }: CommentStmt): void {
  const name = nameParts(object);
  if (RELATION_TYPES.includes(objtype)) db.needTable(name).comment = comment || null;
  if (objtype !== "OBJECT_COLUMN" || db.findType(name.slice(0, -1))) return;
  const table = db.needTable(name.slice(0, -1));
  // Not every column of a view can be worked out from its query.
  const column =
    table.external || table.kind !== "table" ? columnNamed(table, name.at(-1) ?? "") : needColumn(table, name.at(-1));
  if (column) column.comment = comment || null;
}
