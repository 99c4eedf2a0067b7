// SQL text handed to any driver: pg, mysql2, better-sqlite3, psycopg, database/sql, sqlx, sqlc, PDO, JDBC and the rest.

import { sqlWrites } from "../../database/project.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Write } from "../trace/record.ts";
import type { Tracer } from "../trace/tracer.ts";
import { fieldOf, holds, isFromRequest, type Maybe, marked, textOf, type Value } from "../trace/values.ts";
import type { TargetKind } from "../types.ts";
import { commitUnit, connectionKey, transactionOf, unitOfWork } from "./rows.ts";

const RUNS_SQL =
  /^(?:(?:Must|Named)?(?:Exec|Query|Prepare)\w*|(?:Get|Select)(?:Context)?|Raw|\$?(?:query|execute|exec)\w*|run|all|get|prepare\w*|raw|unsafe|sql\w*|none|one|many|any|oneOrNone|result|fetch\w*|statement|unprepared|insert|update|delete|select\w*|batchUpdate|create(?:Native)?Query|find_by_sql|\(\))$/;
const STATEMENT =
  /^(?:\s|\(|--.*\n|\/\*[\s\S]*?\*\/)*(with\s|insert\s|update\s|delete\s+(?:\w+\s+)?from\s|replace\s+into|merge\s+into|truncate\s|select\s|call\s|begin\b|start\s+transaction|commit\b)/i;
const BY_TOKEN = /(?:token|api_?key)\W{0,2}=\s*(?:\w+\()?[$?:%@]/i;
/** Stands for a part of the text that is not known. */
const HOLE = "$0";

function isSpliced(text: Value): boolean {
  if (text.kind !== "text") return isFromRequest(text) && !text.taint?.isChecked && !text.taint?.isNumber;
  if (text.isTagged) return false;
  return text.parts.some(isSpliced);
}

/** Notes request data in what will be read as SQL. */
export function checkSplice(tracer: Tracer, text: Maybe, { site }: Pick<Call, "site">): void {
  if (!text || !isSpliced(text)) return;
  tracer.record.events++;
  tracer.record.injections.push(site);
}

export function tableName(schema: string | null, table: string | null): string | null {
  return table && schema && schema !== "public" ? `${schema}.${table}` : table;
}

export function writeSql(
  tracer: Tracer,
  sql: string,
  call: Pick<Call, "site" | "args">,
  transaction: number | undefined,
  kind?: TargetKind,
): Write[] {
  const found = sqlWrites(sql, tracer.schemas[0]?.dialect ?? "postgres");
  // One statement is atomic, however many tables it changes.
  const shared = transaction ?? (found.length > 1 ? tracer.nextId() : undefined);
  return found.map(({ operation, schema, table }) =>
    tracer.write(call.site, {
      kind: kind ?? (operation === "truncate" ? "raw-sql" : `sql-${operation}`),
      target: tableName(schema, table),
      operation,
      transaction: shared,
      inputs: [...call.args],
    }),
  );
}

/** Python's drivers open a transaction by themselves, and end it at `commit`. */
const isUnitOfWork = ({ scope, path }: Call): boolean =>
  scope.module.language === "python" && !/^(?:django|asyncpg|databases)/.test(path);

export const rawSql: Library = {
  call(call, tracer) {
    const { name, args, path, receiver, result } = call;
    if (name === "commit" && isUnitOfWork(call)) commitUnit(tracer);
    if (name === "text" && /^sql(?:alchemy|model)/.test(path)) return args[0];
    if (
      /^(?:\w+Raw(?:Unsafe)?|raw|unsafe|literal)$/.test(name) &&
      !path.startsWith("express") &&
      args[0]?.kind !== "object"
    )
      checkSplice(tracer, args[0], call);
    const isTagged = args[0]?.kind === "text" && args[0].isTagged;
    if ((!RUNS_SQL.test(name) && !isTagged) || /^(?:request|response|console)\b/.test(path)) return undefined;
    const text = args
      .slice(0, 3)
      .map((arg) => fieldOf(arg, "text") ?? fieldOf(arg, "sql") ?? arg)
      .find((arg) => STATEMENT.test(textOf(arg, HOLE) ?? ""));
    const sql = textOf(text, HOLE);
    if (sql === undefined) {
      const isDriver =
        /^(?:pg|mysql2?|database\/sql|psycopg2?|sqlite3|github\.com\/jackc)\b/.test(path) &&
        /^(?:query|execute|Exec\w*)$/.test(name);
      if (isDriver && !args.some(({ kind }) => kind === "constant" || kind === "text")) {
        checkSplice(tracer, args[0], call);
        tracer.unresolved("dynamic", name, "the SQL is made at run time", call.site);
      }
      return undefined;
    }
    checkSplice(tracer, text, call);
    const verb = STATEMENT.exec(sql)?.[1]?.toLowerCase() ?? "";
    const { open } = tracer.record;
    if (verb.startsWith("select") && BY_TOKEN.test(sql) && args.some((arg) => holds(arg, isFromRequest, 1)))
      tracer.record.notePossibleCheck();
    // A pool may give each query another connection.
    const isOneClient = receiver?.kind === "outside" && !/Pool\(\)$/.test(receiver.path);
    if (isOneClient && /^(?:begin|start)/.test(verb)) open.set(connectionKey(receiver), tracer.nextId());
    const transaction = transactionOf(tracer, call) ?? (isUnitOfWork(call) ? unitOfWork(tracer) : undefined);
    const writes = writeSql(tracer, sql, call, transaction, name.startsWith("$") ? "prisma-write" : undefined);
    if (isOneClient && /(?:^|;)\s*commit\b/i.test(sql)) open.delete(connectionKey(receiver));
    if (writes.length === 0) tracer.record.events += Number(!verb.startsWith("select"));
    if (writes.length > 0) return { ...marked(result, { writes }), path: "number" };
    // The text says that it only reads, whichever driver stands behind the interface.
    return path.startsWith("abstract ") && verb.startsWith("select") ? { ...result, path: "object" } : undefined;
  },
};
