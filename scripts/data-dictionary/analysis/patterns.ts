import { memoize } from "../../core/collections.ts";
import { singularOf, snakeCase } from "../../core/inflect.ts";
import type { ColumnEntry, Pattern, Relationship, TableEntry } from "../types.ts";
import { familyOfType } from "./column-types.ts";
import { referentOf } from "./relationships.ts";

export const normalName = memoize(snakeCase);

/** The columns of the report's audit table. */
export const AUDIT_COLUMNS = {
  "Created at": /^(?:(?:created|inserted)_(?:at|on)|create_date|date_created)$/,
  "Updated at": /^(?:(?:updated|modified)_(?:at|on)|last_(?:update|modified))$/,
  "Created by": /^(?:created_by(?:_id)?|author_id|creator_id)$/,
  "Updated by": /^(?:(?:updated|modified)_by(?:_id)?|updater_id)$/,
  "Soft delete": /^(?:(?:deleted|archived|discarded)_at|is_(?:deleted|archived))$/,
};

export const columnsLike = (table: TableEntry, pattern: RegExp): ColumnEntry[] =>
  table.columns.filter(({ name }) => pattern.test(normalName(name)));

/** The columns that show a pattern in one table. `keys` are that table's own. */
type Detector = (table: TableEntry, keys: readonly Relationship[]) => readonly ColumnEntry[];

const byName =
  (...patterns: RegExp[]): Detector =>
  (table) =>
    patterns.flatMap((pattern) => columnsLike(table, pattern));
const { "Soft delete": SOFT_DELETE, "Created at": CREATED_AT, ...TRAIL } = AUDIT_COLUMNS;
const trailOf = (table: TableEntry): ColumnEntry[] =>
  Object.values(TRAIL).flatMap((pattern) => columnsLike(table, pattern));

/** Ids whose names stand for a row of any table. */
const ANY_ROW = /^(?:entity|object|target|subject|resource|record|ref|reference)$/;

/** `x_type` with `x_id`, or an id of any row with the table's own `type`. A row's own id points at nothing. */
const polymorphicPairs: Detector = (table, keys) =>
  columnsLike(table, /_id$/).flatMap((id) => {
    const referent = referentOf(id.name) ?? "";
    const isLoose = ANY_ROW.test(referent) && !keys.some(({ from_columns }) => from_columns.includes(id.name));
    const names = [`${referent}_type`, ...(isLoose ? [`${singularOf(normalName(table.name))}_type`, "type"] : [])];
    const [type] = names.flatMap((wanted) => table.columns.filter(({ name }) => normalName(name) === wanted));
    const isOwnId = table.primary_key.includes(id.name) && !table.primary_key.includes(type?.name ?? "");
    return type && !isOwnId ? [type, id] : [];
  });

const DETECTORS: Record<string, Detector> = {
  "audit trail": (table) => (trailOf(table).length > 0 ? [...columnsLike(table, CREATED_AT), ...trailOf(table)] : []),
  "creation time only": (table) => (trailOf(table).length > 0 ? [] : columnsLike(table, CREATED_AT)),
  "soft delete": byName(SOFT_DELETE),
  tenancy: (table) =>
    columnsLike(table, /^(?:org|organi[sz]ation|tenant|workspace|team)_id$/).filter(
      ({ name }) => table.primary_key.join() !== name,
    ),
  versioning: (table) =>
    /_(?:history|versions)$/.test(normalName(table.name))
      ? table.columns.slice(0, 1)
      : columnsLike(table, /^(?:version|lock_version|revision)$/),
  slug: (table) =>
    columnsLike(table, /^(?:name|title)$/).length > 0 ? columnsLike(table, /^(?:slug|permalink)$/) : [],
  polymorphic: polymorphicPairs,
  hierarchy: (table, keys) =>
    table.columns.filter(
      ({ name }) =>
        normalName(name) === "parent_id" ||
        keys.some((key) => key.to_table === table.id && key.from_columns.includes(name)),
    ),
  "enumerated values": (table) => table.columns.filter(({ allowed_values }) => allowed_values),
  "JSON columns": (table) => table.columns.filter(({ type }) => familyOfType(type) === "json"),
  ordering: byName(/^(?:sort_order|position|rank)$/),
  lifecycle: (table) =>
    columnsLike(table, /^(?:status|state)$/).filter(
      ({ name }) => normalName(name) === "status" || columnsLike(table, /^(?:city|country)$/).length === 0,
    ),
  "cached total": byName(/_count$/),
};

export function findPatterns(tables: readonly TableEntry[], keysOf: ReadonlyMap<string, Relationship[]>): Pattern[] {
  return Object.entries(DETECTORS).flatMap(([name, detect]) => {
    const found = tables
      .map((table) => ({
        table: table.id,
        columns: detect(table, keysOf.get(table.id) ?? []).map((column) => column.name),
      }))
      .filter(({ columns }) => columns.length > 0);
    return found.length > 0 ? [{ name, tables: found }] : [];
  });
}
