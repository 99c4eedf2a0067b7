import { primaryKey, qualifiedName } from "../../scripts/database/model.ts";
import { replayPostgres } from "../../scripts/database/postgres/replay.ts";

export const scripts = (...texts) => texts.map((text, at) => ({ file: `${at + 1}.sql`, text }));
export const postgres = (...texts) => replayPostgres(scripts(...texts));
export const tableOf = (schema, name) => schema.tables.find((table) => table.name === name);
const names = (columns) => columns.map(({ name }) => name).join(",");

/** `name type`, with `!` for NOT NULL. */
export const columnsOf = (table) =>
  table.columns.map(({ name, type, nullable }) => `${name} ${type}${nullable ? "" : "!"}`);
export const keysOf = (table) =>
  table.foreignKeys.map(
    (key) => `${names(key.columns)} > ${key.target.name}(${names(key.targetColumns)}) ${key.onDelete}`,
  );
export const primaryOf = (table) => names(primaryKey(table));

/** A schema as sorted lines, one for each fact that `catalogFacts` reads from PostgreSQL. */
export function modelFacts(schema) {
  const facts = schema.types
    .filter(({ kind }) => kind === "enum")
    .map((type) => `enum ${qualifiedName(type)} ${type.values}`);
  for (const table of schema.tables.filter(({ external }) => !external)) {
    const id = qualifiedName(table);
    facts.push(`relation ${id} ${table.kind} rls=${table.rlsEnabled} comment=${table.comment ?? ""}`);
    if (table.kind !== "table") continue;
    facts.push(
      ...table.columns.map(
        (column, at) =>
          `column ${id} ${at + 1} ${column.name} ${column.type} null=${column.nullable} default=${column.default !== null} comment=${column.comment ?? ""}`,
      ),
      ...table.indexes.map(
        (index) =>
          `index ${id} ${index.name} ${index.keys.map(({ column }) => column?.name ?? "?")} unique=${index.unique} primary=${index.constraint === "primary"} partial=${index.predicate !== null}`,
      ),
      ...table.foreignKeys.map(
        (key) =>
          `key ${id} ${key.name} ${names(key.columns)} ${qualifiedName(key.target)} ${names(key.targetColumns)} ${key.onDelete}`,
      ),
      ...table.checks.map((check) => `check ${id} ${check.name}`),
      ...table.policies.map((policy) => `policy ${id} ${policy.name} ${policy.command} ${policy.roles.toSorted()}`),
      ...table.triggers.map((trigger) => `trigger ${id} ${trigger.name}`),
      ...table.partitions.map((partition) => `partition ${id} ${partition.name}`),
    );
  }
  return facts.sort();
}

const columnNames = (table, numbers) =>
  `(select string_agg(coalesce(a.attname, '?'), ',' order by k.at) from unnest(${numbers}) with ordinality k(number, at) left join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number)`;

// Written apart from the live reader, so that the two check each other.
const FACTS = `
with relations as (
  select c.*, n.nspname || '.' || c.relname as id from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm') and n.nspname !~ '^(pg_|information_schema|auth$|storage$|extensions$)' and not c.relispartition
), tables as (select * from relations where relkind in ('r', 'p'))
select format('relation %s %s rls=%s comment=%s', id, case relkind when 'v' then 'view' when 'm' then 'materialized_view' else 'table' end,
  relrowsecurity::text, obj_description(oid, 'pg_class')) as fact from relations
union all select format('column %s %s %s %s null=%s default=%s comment=%s', id, row_number() over (partition by id order by attnum), attname,
  regexp_replace(format_type(atttypid, atttypmod), '^\\w+\\.', ''), (not attnotnull)::text, (atthasdef and attgenerated = '')::text, col_description(t.oid, attnum))
  from tables t join pg_attribute on attrelid = t.oid where attnum > 0 and not attisdropped
union all select format('index %s %s %s unique=%s primary=%s partial=%s', id, (select relname from pg_class where oid = indexrelid),
  ${columnNames("t.oid", "(indkey::int2[])[0:indnkeyatts - 1]")}, indisunique::text, indisprimary::text, (indpred is not null)::text)
  from tables t join pg_index on indrelid = t.oid
union all select format('key %s %s %s %s %s %s', id, conname, ${columnNames("t.oid", "conkey")},
  (select relnamespace::regnamespace || '.' || relname from pg_class where oid = confrelid), ${columnNames("confrelid", "confkey")},
  case confdeltype when 'a' then 'no action' when 'r' then 'restrict' when 'c' then 'cascade' when 'n' then 'set null' else 'set default' end)
  from tables t join pg_constraint on conrelid = t.oid where contype = 'f' and conparentid = 0
union all select format('check %s %s', id, conname) from tables t join pg_constraint on conrelid = t.oid where contype = 'c' and conislocal
union all select format('policy %s %s %s %s', id, policyname, lower(cmd), array_to_string(roles, ',')) from tables join pg_policies on id = schemaname || '.' || tablename
union all select format('trigger %s %s', id, tgname) from tables t join pg_trigger on tgrelid = t.oid where not tgisinternal
union all select format('partition %s %s', id, c.relname) from tables t join pg_class c on c.relispartition and c.relkind in ('r', 'p') and pg_partition_root(c.oid) = t.oid
union all select format('enum %s.%s %s', typnamespace::regnamespace, typname, (select string_agg(enumlabel, ',' order by enumsortorder) from pg_enum where enumtypid = y.oid))
  from pg_type y where typtype = 'e'`;

export async function catalogFacts(db) {
  const shortNames = (fact) =>
    fact
      .replace(" character varying", " varchar")
      .replace(" character(", " char(")
      .replace(
        / (timestamp|time)(\(\d\))? with(out)? time zone/,
        (_, base, precision = "", without) => ` ${base}${without ? "" : "tz"}${precision}`,
      )
      .replace(/ "(\w\w+)"(?<!"char")(?=(\[\])? null=)/, " $1");
  return (await db.query(FACTS)).rows.map(({ fact }) => (fact.startsWith("column") ? shortNames(fact) : fact)).sort();
}
