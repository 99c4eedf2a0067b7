import type { DropStmt, Node } from "libpg-query";
import { Refusal } from "../catalog.ts";
import type { Routine, UserType } from "../model.ts";
import { dropColumn, dropIndex } from "./alter-table.ts";
import { routineOf } from "./objects.ts";
import type { PostgresState } from "./state.ts";
import { nameParts } from "./tree.ts";

export const RELATION_TYPES = ["OBJECT_TABLE", "OBJECT_VIEW", "OBJECT_MATVIEW", "OBJECT_FOREIGN_TABLE"];
export const ROUTINE_TYPES = ["OBJECT_FUNCTION", "OBJECT_PROCEDURE", "OBJECT_ROUTINE"];

export function drop(
  db: PostgresState,
  { objects = [], removeType = "OBJECT_TABLE", behavior, missing_ok }: DropStmt,
): void {
  const cascade = behavior === "DROP_CASCADE";
  if (RELATION_TYPES.includes(removeType)) {
    const names = objects.map(nameParts);
    db.dropTables(
      names.flatMap((name) => (missing_ok ? (db.findTable(name) ?? []) : db.needTable(name))),
      cascade,
    );
    return;
  }
  for (const object of objects) {
    if (!dropObject(db, removeType, object, cascade) && !missing_ok)
      throw new Refusal(`${nameParts(object).at(-1)} does not exist`);
  }
}

/** False if the object should be known and is not. Types and functions may come from extensions. */
function dropObject(db: PostgresState, kind: string, object: Node, cascade: boolean): boolean {
  const name = nameParts(object);
  if (kind === "OBJECT_INDEX") {
    const found = db.findIndex(name);
    if (found?.index.constraint) throw new Refusal(`index ${found.index.name} backs a constraint`);
    if (found) dropIndex(db, found.table, found.index, cascade);
    return found !== undefined;
  }
  if (kind === "OBJECT_POLICY" || kind === "OBJECT_TRIGGER") {
    const table = db.findTable(name.slice(0, -1)) ?? db.get(...db.home(name.slice(0, -1)));
    const list: { name: string }[] = (kind === "OBJECT_POLICY" ? table?.policies : table?.triggers) ?? [];
    const at = list.findIndex((item) => item.name === name.at(-1));
    if (at >= 0) list.splice(at, 1);
    return at >= 0 || !db.schemas.has(db.home(name.slice(0, -1))[0]);
  }
  if (kind === "OBJECT_TYPE" || kind === "OBJECT_DOMAIN") dropType(db, db.findType(name), cascade);
  else if (ROUTINE_TYPES.includes(kind)) dropRoutine(db, routineOf(db, object), cascade);
  else if (kind === "OBJECT_SEQUENCE" && cascade)
    db.dropSequenceDefaults((column) => /([^'".]+)"?'[^']*$/.exec(column.default ?? "")?.[1] === name.at(-1));
  else if (kind === "OBJECT_SCHEMA") dropSchema(db, name[0] ?? "", cascade);
  return true;
}

function dropType(db: PostgresState, type: UserType | undefined, cascade: boolean): void {
  if (!type) return;
  const isUser = ({ userType }: { userType?: UserType }): boolean => userType === type;
  const views = db.tables.filter((table) => table.kind !== "table" && table.columns.some(isUser));
  if (cascade) db.dropTables(views, true);
  for (const table of db.tables.filter(({ kind }) => kind === "table")) {
    for (const column of table.columns.filter(isUser)) {
      db.requireCascade(cascade, `column ${column.name} of ${table.name}`);
      if (cascade) dropColumn(db, table, column, true);
    }
  }
  const { types } = db;
  db.onUndo(() => Object.assign(db, { types }));
  db.types = types.filter((other) => other !== type);
}

function dropRoutine(db: PostgresState, routine: Routine | undefined, cascade: boolean): void {
  if (!routine) return;
  for (const table of db.tables.filter(({ triggers }) => triggers.some((trigger) => trigger.routine === routine))) {
    db.requireCascade(cascade, `a trigger on ${table.name}`);
    db.edit(table).triggers = table.triggers.filter((trigger) => trigger.routine !== routine);
  }
  db.routines = db.routines.filter((other) => other !== routine);
}

function dropSchema(db: PostgresState, schema: string, cascade: boolean): void {
  const isInside = (item: { schema: string | null }): boolean => item.schema === schema;
  const tables = db.tables.filter((table) => isInside(table) && !table.external);
  if (tables[0]) db.requireCascade(cascade, tables[0].name);
  db.dropTables(tables, true);
  for (const type of db.types.filter(isInside)) dropType(db, type, true);
  for (const routine of db.routines.filter(isInside)) dropRoutine(db, routine, true);
  if (schema !== "public") db.schemas.delete(schema);
}
