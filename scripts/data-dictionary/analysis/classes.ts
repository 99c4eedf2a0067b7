import { singularOf } from "../../core/inflect.ts";
import type { Relationship, TableClass, TableEntry } from "../types.ts";
import { familyOfType } from "./column-types.ts";
import { AUDIT_COLUMNS, columnsLike, normalName } from "./patterns.ts";
import { isAboutPeople } from "./pii.ts";

const isBookkeeping = (name: string): boolean =>
  normalName(name) === "id" || Object.values(AUDIT_COLUMNS).some((pattern) => pattern.test(normalName(name)));

/** The two keys that a junction table joins, or none if it is not one. */
export function joinedKeys(table: TableEntry, keys: readonly Relationship[]): Relationship[] {
  const linking = new Set(keys.flatMap(({ from_columns }) => from_columns));
  const payload = table.columns.filter(
    ({ name }) => !linking.has(name) && !isBookkeeping(name) && table.primary_key.join() !== name,
  );
  if (payload.length > 2) return [];
  for (const { columns } of table.indexes.filter(({ unique, predicate }) => unique && !predicate)) {
    const within = keys.filter(
      ({ from_columns }) => from_columns.length > 0 && from_columns.every((name) => columns.includes(name)),
    );
    if (within.length === 2 && columns.length > 1 && columns.every((name) => linking.has(name))) return within;
  }
  return keys.length === 2 &&
    payload.length === 0 &&
    keys.every(({ cardinality, optional }) => cardinality === "one-to-many" && !optional)
    ? [...keys]
    : [];
}

/** A first guess at what a table is for, from its name and shape. The model may overrule it. */
export function classify(table: TableEntry, keys: readonly Relationship[], isReferenced: boolean): TableClass {
  const name = singularOf(normalName(table.name));
  const has = (pattern: RegExp): boolean => columnsLike(table, pattern).length > 0;
  const isChanged = has(AUDIT_COLUMNS["Updated at"]);
  if (joinedKeys(table, keys).length > 0) return "junction";
  if (
    /(?:^|_)(?:audit|log|history|changelog|version|revision)$|^audit/.test(name) ||
    (/(?:^|_)(?:event|activity)$/.test(name) && !isChanged)
  )
    return "audit";
  if (
    /(?:^|_)(?:setting|config|configuration|preference|option|feature_flag|migration)$/.test(name) ||
    (has(/^key$/) && has(/^value$/) && table.columns.length <= 6)
  )
    return "configuration";
  const isPerson =
    isAboutPeople(table.name) && (table.columns.some(({ pii }) => pii) || /^(?:user|profile)$/.test(name));
  if (isPerson || (name === "account" && table.columns.some(({ pii }) => pii))) return "identity";
  const isSmall = table.columns.filter((column) => !isBookkeeping(column.name)).length <= 4;
  const isDated = has(AUDIT_COLUMNS["Created at"]);
  if (
    isSmall &&
    keys.length <= (isDated ? 0 : 1) &&
    (isReferenced || !isDated) &&
    has(new RegExp(`^(?:name|code|label|title|${name.replace(/\W/g, "")})$`))
  )
    return "reference";
  const hasTime = table.columns.some((column) => ["timestamp", "date"].includes(familyOfType(column.type)));
  return isDated || (keys.length > 0 && hasTime) ? "transactional" : "other";
}
