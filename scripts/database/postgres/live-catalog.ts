// Everything comes from pg_catalog: joining information_schema's views by constraint name multiplies composite keys.

import {
  type Column,
  type Index,
  linkKeys,
  NOWHERE,
  newColumn,
  newForeignKey,
  newIndex,
  newSchema,
  newTable,
  type Policy,
  type Routine,
  type Schema,
  type Table,
  type UserType,
} from "../model.ts";
import { KEY_ACTIONS } from "./constraints.ts";
import { triggerFiring } from "./objects.ts";
import { foldPartitions } from "./replay.ts";
import { isAuthUsers, isOwnAuthUsers, SUPABASE_SCHEMAS } from "./supabase.ts";
import { respellType } from "./types.ts";

export type Query = <Row>(sql: string) => Promise<Row[]>;

const OWN_SCHEMA = "n.nspname !~ '^pg_' and n.nspname <> 'information_schema'";
const notOfExtension = (oid: string): string =>
  `not exists (select from pg_depend e where e.objid = ${oid} and e.deptype = 'e')`;
const RELATIONS = `from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.relkind in ('r', 'p', 'f', 'v', 'm') and ${OWN_SCHEMA}`;
const OWN = `(select c.oid ${RELATIONS})`;

interface Read {
  query: Query;
  tables: Map<number, Table>;
  /** By table and column number. */
  columns: Map<string, Column>;
}

const columnsAt = ({ columns }: Read, owner: number, numbers: readonly number[] | null): Column[] =>
  (numbers ?? []).flatMap((at) => columns.get(`${owner}.${at}`) ?? []);

export async function readCatalog(query: Query): Promise<Schema> {
  const read: Read = { query, tables: new Map(), columns: new Map() };
  const relations = await query<
    Pick<Table, "schema" | "name" | "kind" | "comment" | "rlsEnabled" | "external" | "isVirtual"> & {
      oid: number;
      parent: number | null;
    }
  >(`
    select c.oid, n.nspname as schema, c.relname as name, obj_description(c.oid, 'pg_class') as comment,
      case c.relkind when 'v' then 'view' when 'm' then 'materialized_view' else 'table' end as kind,
      c.relkind = 'f' as "isVirtual", c.relrowsecurity as "rlsEnabled", not (${notOfExtension("c.oid")}) as external,
      (select inhparent from pg_inherits where inhrelid = c.oid and c.relispartition) as parent
    ${RELATIONS} order by 2, 3`);
  for (const { oid, parent: _, ...parts } of relations) read.tables.set(oid, newTable(parts.schema, parts.name, parts));
  for (const { oid, parent } of relations)
    Object.assign(read.tables.get(oid) ?? {}, { partitionOf: read.tables.get(parent ?? 0) ?? null });

  const types = await readTypes(query);
  await readColumns(read, types);
  await readIndexes(read);
  await readConstraints(read);
  const routines = await readBehaviour(read);
  const tables = foldPartitions([...read.tables.values()]);
  const isSupabase = tables.some((table) => isAuthUsers(table) && !isOwnAuthUsers(table));
  const isManaged = ({ schema }: { schema: string | null }): boolean =>
    isSupabase && SUPABASE_SCHEMAS.includes(schema ?? "");
  for (const table of tables) {
    table.external ||= isManaged(table);
    if (table.external) table.foreignKeys = [];
  }
  linkKeys(tables);
  return newSchema("live", "postgres", {
    label: "live database",
    isSupabase,
    tables,
    routines,
    types: [...types.values()].filter((type) => !isManaged(type)),
  });
}

async function readTypes(query: Query): Promise<Map<number, UserType>> {
  const rows = await query<UserType & { oid: number }>(`
    select t.oid, n.nspname as schema, t.typname as name, case t.typtype when 'e' then 'enum' else 'domain' end as kind,
      array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder) as values,
      format_type(t.typbasetype, t.typtypmod) as base
    from pg_type t join pg_namespace n on n.oid = t.typnamespace where t.typtype in ('e', 'd') and ${OWN_SCHEMA} order by 2, 3`);
  return new Map(
    rows.map(({ oid, base, ...type }) => [
      oid,
      type.kind === "domain" ? { ...type, base: respellType(base ?? "") } : type,
    ]),
  );
}

async function readColumns(read: Read, types: ReadonlyMap<number, UserType>): Promise<void> {
  const rows = await read.query<Column & { owner: number; number: number; element: number }>(`
    select a.attrelid as owner, a.attnum as number, a.attname as name, format_type(a.atttypid, a.atttypmod) as type,
      case when t.typcategory = 'A' and t.typtype = 'b' then t.typelem else t.oid end as element,
      not a.attnotnull as nullable, col_description(a.attrelid, a.attnum) as comment,
      case when a.attgenerated = '' then pg_get_expr(d.adbin, d.adrelid) end as default,
      case when a.attidentity <> '' then 'identity' when a.attgenerated <> '' then pg_get_expr(d.adbin, d.adrelid) end as generated
    from pg_attribute a join pg_type t on t.oid = a.atttypid left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
    where a.attrelid in ${OWN} and a.attnum > 0 and not a.attisdropped order by 1, 2`);
  for (const { owner, number, element, ...parts } of rows) {
    const userType = types.get(element);
    const type = userType ? userType.name + (parts.type.endsWith("[]") ? "[]" : "") : respellType(bareType(parts.type));
    const column = newColumn(parts.name, type, { ...parts, type, userType });
    read.columns.set(`${owner}.${number}`, column);
    read.tables.get(owner)?.columns.push(column);
  }
}

/** Without its schema and quotes. `"char"` keeps them, as it is another type than `char`. */
const bareType = (type: string): string => type.replace(/^(?:\w+|"[^"]+")\./, "").replace(/^"(?!char")([^"]+)"/, "$1");

async function readIndexes(read: Read): Promise<void> {
  const rows = await read.query<
    Pick<Index, "name" | "unique" | "method" | "predicate" | "constraint"> & {
      owner: number;
      numbers: number[];
      texts: string[];
    }
  >(`
    select i.indrelid as owner, c.relname as name, i.indisunique as unique, m.amname as method,
      pg_get_expr(i.indpred, i.indrelid) as predicate, array(select unnest(i.indkey::int2[])) as numbers,
      array(select concat_ws(' ', case when i.indkey[k] = 0 then pg_get_indexdef(i.indexrelid, k + 1, true) end,
          (select opcname from pg_opclass where oid = i.indclass[k] and not opcdefault),
          case when i.indoption[k] & 1 = 1 then 'DESC' end)
        from generate_series(0, i.indnkeyatts - 1) k order by k) as texts,
      (select case contype when 'p' then 'primary' when 'u' then 'unique' else 'exclusion' end from pg_constraint
        where conindid = i.indexrelid and conrelid = i.indrelid and contype in ('p', 'u', 'x')) as constraint
    from pg_index i join pg_class c on c.oid = i.indexrelid join pg_am m on m.oid = c.relam where i.indrelid in ${OWN} order by 1, 2`);
  for (const { owner, numbers, texts, ...parts } of rows) {
    const keys = texts.map((text, at) => ({ column: read.columns.get(`${owner}.${numbers[at]}`) ?? null, text }));
    read.tables
      .get(owner)
      ?.indexes.push(
        newIndex(parts.name, [], { ...parts, keys, included: columnsAt(read, owner, numbers.slice(texts.length)) }),
      );
  }
}

async function readConstraints(read: Read): Promise<void> {
  const rows = await read.query<{
    owner: number;
    name: string;
    target: number;
    own: number[] | null;
    theirs: number[] | null;
    onDelete: string;
    onUpdate: string;
    expression: string | null;
  }>(`
    select conrelid as owner, conname as name, confrelid as target, conkey as own, confkey as theirs,
      confdeltype as "onDelete", confupdtype as "onUpdate", pg_get_expr(conbin, conrelid, true) as expression
    from pg_constraint where contype in ('f', 'c') and conparentid = 0 and conrelid in ${OWN} order by 1, 2`);
  for (const { owner, name, expression, ...row } of rows) {
    const [table, target] = [read.tables.get(owner), read.tables.get(row.target)];
    const columns = columnsAt(read, owner, row.own);
    if (expression !== null) table?.checks.push({ name, expression, reads: columns });
    if (!target) continue;
    const actions = { onDelete: KEY_ACTIONS[row.onDelete], onUpdate: KEY_ACTIONS[row.onUpdate] };
    table?.foreignKeys.push(
      newForeignKey(columns, target, { name, targetColumns: columnsAt(read, row.target, row.theirs), ...actions }),
    );
  }
}

/** Policies, functions and triggers. */
async function readBehaviour({ query, tables }: Read): Promise<Routine[]> {
  const policies = await query<Policy & { owner: number }>(`
    select polrelid as owner, polname as name, polpermissive as permissive,
      case polcmd when 'r' then 'select' when 'a' then 'insert' when 'w' then 'update' when 'd' then 'delete' else 'all' end as command,
      array(select case r when 0 then 'public' else pg_get_userbyid(r)::text end from unnest(polroles) r) as roles,
      pg_get_expr(polqual, polrelid) as using, pg_get_expr(polwithcheck, polrelid) as "withCheck"
    from pg_policy order by 1, 2`);
  for (const { owner, ...policy } of policies) tables.get(owner)?.policies.push({ ...policy, ...NOWHERE });

  const functions = await query<Routine & { oid: number }>(`
    select p.oid, n.nspname as schema, p.proname as name, l.lanname as language, p.prosecdef as "securityDefiner", p.prosrc as body,
      array(select format_type(t, null) from unnest(p.proargtypes::oid[]) t) as "argumentTypes"
    from pg_proc p join pg_namespace n on n.oid = p.pronamespace join pg_language l on l.oid = p.prolang
    where p.prokind in ('f', 'p') and ${OWN_SCHEMA} and ${notOfExtension("p.oid")} order by 2, 3`);
  const routines = new Map(functions.map(({ oid, ...routine }) => [oid, { ...routine, ...NOWHERE }]));

  const triggers = await query<{
    owner: number;
    name: string;
    bits: number;
    enabled: boolean;
    routine: number;
    functionName: string;
  }>(`
    select tgrelid as owner, tgname as name, tgtype as bits, tgenabled <> 'D' as enabled, tgfoid as routine, tgfoid::regproc::text as "functionName"
    from pg_trigger where not tgisinternal order by 1, 2`);
  for (const { owner, bits, routine, ...trigger } of triggers) {
    tables
      .get(owner)
      ?.triggers.push({ ...trigger, ...triggerFiring(bits), routine: routines.get(routine) ?? null, ...NOWHERE });
  }
  return [...routines.values()];
}
