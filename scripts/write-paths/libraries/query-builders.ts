// Builders that name a table and then a verb, or the other way round.

import { invoke } from "../trace/calls.ts";
import type { Library } from "../trace/library.ts";
import { argsAt, chainOf, entriesOf, isFunction, marked, nameOf, pathOf, stringOf } from "../trace/values.ts";
import { operationOf, writeTable } from "./rows.ts";
import { tableName } from "./sql.ts";

const BECOMES_UPSERT =
  /^(?:onConflictDoUpdate|onDuplicateKeyUpdate|doUpdateSet|merge|do_update|on_conflict_do_update)$/;

export const upsertClauses: Library = {
  call({ name, callee }) {
    if (BECOMES_UPSERT.test(name)) for (const write of callee.marks?.writes ?? []) write.operation = "upsert";
    return undefined;
  },
};

export const drizzle: Library = {
  languages: ["javascript"],
  call(call, tracer) {
    const { path, name, args, result } = call;
    const [first] = args;
    if (path.startsWith("drizzle-orm") && /(?:Table|Schema\(\)\.table|TableCreator\(\))$/.test(path)) {
      const rename = argsAt(call.callee, /TableCreator$/)?.find(isFunction);
      const own = stringOf(rename ? invoke(tracer, rename, args) : first) ?? null;
      const table = tableName(stringOf(argsAt(call.callee, /Schema$/)?.[0]) ?? null, own);
      return marked(result, { table: table ?? undefined, library: "drizzle", schema: args[1] });
    }
    if (!/^(?:insert|update|delete)$/.test(name)) return undefined;
    const isTable = first?.marks?.library === "drizzle" && /\(\)$/.test(pathOf(first));
    if (!isTable && !/^drizzle-orm.*(?:drizzle|Database|Transaction)\(\)\.\w+$/.test(path)) return undefined;
    const columns = entriesOf(first?.marks?.schema).map(([column]) => column);
    return writeTable(
      tracer,
      call,
      "drizzle-write",
      first?.marks?.table ?? null,
      operationOf(name, { insert: /^i/, update: /^u/, delete: /^d/ }),
      { columns },
    );
  },
};

export const kysely: Library = {
  languages: ["javascript"],
  call(call, tracer) {
    const operation = operationOf(call.name, {
      insert: /^insertInto$/,
      update: /^updateTable$/,
      delete: /^deleteFrom$/,
      upsert: /^(?:replace|merge)Into$/,
    });
    if (!operation || !/kysely/i.test(tracer.program.packages("javascript"))) return undefined;
    return writeTable(tracer, call, "kysely-write", stringOf(call.args[0])?.replace(/ as .*/, "") ?? null, operation);
  },
};

export const knex: Library = {
  languages: ["javascript"],
  call(call, tracer) {
    const { path, name, callee, args } = call;
    if (!/^knex\b/.test(path)) return undefined;
    if (/^(?:into|from|table)$/.test(name))
      for (const write of callee.marks?.writes ?? []) write.target = stringOf(args[0]) ?? null;
    const operation = operationOf(name, {
      insert: /^(?:insert|batchInsert)$/,
      update: /^(?:update|increment|decrement)$/,
      delete: /^(?:del|delete)$/,
      upsert: /^upsert$/,
    });
    if (!operation || operation === "truncate") return undefined;
    const named = chainOf(callee).find(
      (link) =>
        link.args &&
        (link.parent?.kind === "outside"
          ? /^(?:into|from|table|knex|Knex|Transaction|default)$/.test(link.name)
          : false) &&
        stringOf(link.args[0]),
    );
    const table = stringOf(name === "batchInsert" ? args[0] : named?.args?.[0]);
    const filters = chainOf(callee).flatMap((link) => link.args ?? []);
    // `insert(rows).into("table")` names it afterwards.
    return writeTable(tracer, call, `sql-${operation}`, table ?? (name === "insert" ? "" : null), operation, {
      inputs: [...filters, ...args],
    });
  },
};

export const diesel: Library = {
  languages: ["rust"],
  call(call, tracer) {
    const operation = operationOf(call.name, {
      insert: /^insert_(?:or_ignore_)?into$/,
      update: /^update$/,
      delete: /^delete$/,
      upsert: /^replace_into$/,
    });
    if (!operation || !/^(?:diesel\.\w+|insert_into)$/.test(call.path.replace(".dsl", ""))) return undefined;
    // `users::table.filter(…)` and `dsl::users.find(…)` both start at the table.
    const [argument] = call.node?.args ?? [];
    let start = argument;
    while (start?.kind === "call" && start.callee.kind === "member") start = start.callee.of;
    if (start?.kind === "member" && start.name === "table") start = start.of;
    const isLocal =
      start?.kind === "name" && call.scope.holderOf(start.name)?.parent && !pathOf(call.args[0]).startsWith("!");
    const name = start?.kind === "name" || start?.kind === "member" ? start.name : nameOf(call.args[0]);
    const table = isLocal ? /^!([\w]+)/.exec(pathOf(call.args[0]))?.[1] : name;
    return writeTable(
      tracer,
      call,
      operation === "truncate" ? "raw-sql" : `sql-${operation}`,
      table ?? null,
      operation,
    );
  },
};
