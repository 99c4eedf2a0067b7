import { uniqueBy } from "../../core/collections.ts";
import type { Dialect, Routine, Schema, Table, WriteEvent } from "../model.ts";
import { type Token, tokenize, unquote } from "./tokens.ts";

export interface SqlWrite {
  operation: WriteEvent | "upsert";
  schema: string | null;
  /** Null if a placeholder stands where the name would be. */
  table: string | null;
}

const MODIFIERS = new Set([
  "only",
  "low_priority",
  "high_priority",
  "delayed",
  "quick",
  "ignore",
  "or",
  "replace",
  "rollback",
  "abort",
  "fail",
]);
/** After these, the verb names an event or a privilege: `FOR UPDATE`, `ON DELETE`, `GRANT INSERT`. */
const NOT_A_STATEMENT_AFTER = new Set(["for", "on", "key", "before", "after", "of", "or", "grant", "revoke", ",", "."]);

/**
 * The tables that a SQL string or a function body writes. It goes by tokens, not by a grammar, because
 * strings in code hold placeholders of every style and bodies hold procedural code.
 */
export function sqlWrites(sql: string, dialect: Dialect = "postgres"): SqlWrite[] {
  const tokens = tokenize(sql, dialect === "postgres" && sql.includes("`") && !sql.includes("'") ? "mysql" : dialect);
  const writes = tokens.flatMap((token, at) =>
    NOT_A_STATEMENT_AFTER.has(tokens[at - 1]?.key ?? "") ? [] : writesAt(tokens, at, token.key, dialect),
  );
  return uniqueBy(writes, (write) => JSON.stringify(write));
}

function writesAt(tokens: readonly Token[], start: number, verb: string, dialect: Dialect): SqlWrite[] {
  if (!["insert", "replace", "update", "delete", "merge", "truncate", "copy"].includes(verb)) return [];
  const end = tokens.findIndex(({ key }, at) => at > start && key === ";");
  const statement = tokens.slice(start, end < 0 ? undefined : end);
  const words = ` ${statement.map(({ key }) => key || "?").join(" ")} `;
  let at = 1;
  while (MODIFIERS.has(statement[at]?.key ?? "")) at++;
  const next = statement[at]?.key;
  const write = (operation: SqlWrite["operation"], from: number): SqlWrite => ({
    operation,
    ...nameAt(statement, from, dialect),
  });

  switch (verb) {
    case "insert":
    case "replace": {
      const isUpsert = /^ (?:insert or )?replace | do update | duplicate key update /.test(words);
      return next === "into" ? [write(isUpsert ? "upsert" : "insert", at + 1)] : [];
    }
    case "update":
      return next !== "set" && next !== "(" && words.includes(" set ") ? [write("update", at)] : [];
    case "delete": {
      // MySQL may name an alias first: DELETE t FROM things t.
      const from = [at, at + 1].find((index) => statement[index]?.key === "from");
      return from === undefined ? [] : [write("delete", from + 1)];
    }
    case "merge": {
      const events = (["insert", "update", "delete"] as const).filter((event) => words.includes(` then ${event} `));
      return next === "into" ? events.map((event) => write(event, at + 1)) : [];
    }
    case "truncate": {
      const rest = statement.flatMap(({ key }, index) => (key === "," ? [index + 1] : []));
      return next === "(" || next === undefined
        ? []
        : [next === "table" ? at + 1 : at, ...rest].map((from) => write("truncate", from));
    }
    default:
      return next !== "(" && words.includes(" from ") && !words.includes(" to ") ? [write("insert", at)] : [];
  }
}

function nameAt(tokens: readonly Token[], from: number, dialect: Dialect): Omit<SqlWrite, "operation"> {
  const parts: string[] = [];
  let at = tokens[from]?.key === "only" ? from + 1 : from;
  do {
    const token = tokens[at];
    const runsOn = tokens[at + 1]?.start === token?.end && /^[$%{#?]/.test(tokens[at + 1]?.key ?? "");
    if (!token || runsOn || token.text.includes("$") || (token.kind !== "word" && token.kind !== "quoted"))
      return { schema: null, table: null };
    parts.push(token.kind === "word" && dialect === "postgres" ? token.key : unquote(token));
    at += 2;
  } while (tokens[at - 1]?.key === ".");
  return { schema: parts.at(-2) ?? null, table: parts.at(-1) ?? null };
}

/** What a function writes, itself and through the schema's other functions that it calls. */
export function routineWrites(schema: Schema, routine: Routine): SqlWrite[] {
  const dialect = schema.dialect ?? "postgres";
  const reached = new Set([routine]);
  const writes: SqlWrite[] = [];
  for (const { body } of reached) {
    writes.push(...sqlWrites(body, dialect));
    const tokens = tokenize(body, dialect);
    const isCall = (at: number): boolean =>
      tokens[at + 1]?.key === "(" && tokens[tokens[at - 1]?.key === "." ? at - 3 : at - 1]?.key !== "into";
    const called = new Set(tokens.filter((_, at) => isCall(at)).map((token) => unquote(token).toLowerCase()));
    for (const other of schema.routines) if (called.has(other.name.toLowerCase())) reached.add(other);
  }
  return uniqueBy(writes, (write) => JSON.stringify(write));
}

/** The table that a name in code means. Without a schema, `public` comes first. */
export function findTable(schema: Schema, name: string, inSchema: string | null = null): Table | undefined {
  const isNamed = (table: Table): boolean =>
    schema.dialect === "postgres" ? table.name === name : table.name.toLowerCase() === name.toLowerCase();
  const named = schema.tables.filter((table) => isNamed(table) || table.partitions.some(isNamed));
  return (
    named.find((table) => table.schema === null || table.schema === (inSchema ?? "public")) ??
    (inSchema === null ? named[0] : undefined)
  );
}
