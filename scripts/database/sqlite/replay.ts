import { statSync } from "node:fs";
import type initSqlJs from "sql.js";
import type { Database } from "sql.js";
import { lazy } from "../../core/collections.ts";
import { errorMessage, UserError } from "../../core/errors.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { requirePackage } from "../../core/plugin.ts";
import { readBytes } from "../../core/text.ts";
import { NOWHERE, newSchema, type Schema, type SourceText, type Warning } from "../model.ts";
import { Cursor } from "../sql/cursor.ts";
import { definesNothing, NOT_SQL, type Statement, splitStatements } from "../sql/split.ts";
import { type Origin, readSqliteCatalog, unreadVirtualTable } from "./catalog.ts";

const loadEngine = lazy(() => requirePackage<typeof initSqlJs>("sql.js")());

/** Runs the scripts' DDL, and nothing else, in a database in memory. */
export async function replaySqlite(scripts: Iterable<SourceText>): Promise<Schema> {
  const db = new (await loadEngine()).Database();
  const origins = new Map<string, Origin>();
  const warnings: Warning[] = [];
  try {
    for (const { file, text } of scripts) {
      for (const statement of splitStatements(text, "sqlite")) {
        const message = definesNothing(statement) ? null : run(db, statement, file, origins);
        if (message) warnings.push({ file, line: statement.line, message });
      }
    }
    const tables = readSqliteCatalog(
      db,
      (name) => origins.get(name.toLowerCase()) ?? { ...NOWHERE, remark: null },
      warnings,
    );
    return newSchema("sql", "sqlite", { tables, warnings });
  } finally {
    db.close();
  }
}

/** Returns a warning, if the statement earns one. */
function run(
  db: Database,
  { text, verb, line, remark }: Statement,
  file: string,
  origins: Map<string, Origin>,
): string | null {
  if (!["create", "alter", "drop"].includes(verb)) return `Statement skipped: ${NOT_SQL}`;
  const cursor = Cursor.over(text, "sqlite");
  const isVirtual = cursor.peek(1) === "virtual";
  let name = "";
  try {
    const kind = cursor.seek("table", "view", "trigger", "index");
    const isGuarded = cursor.take("if", "not", "exists");
    cursor.take("if", "exists");
    name = kind ? cursor.lastName() : "";
    const key = name.toLowerCase();
    if (key.startsWith("sqlite_")) return null;
    // Only the query's columns matter, and a recursive one might never end.
    const isFromQuery = verb === "create" && kind === "table" && cursor.take("as");
    db.run(isFromQuery ? `${cursor.text(0, cursor.at)} SELECT * FROM (${cursor.text()}) LIMIT 0` : text);
    if (verb === "drop") origins.delete(key);
    else if (verb === "create" && !(isGuarded && origins.has(key))) origins.set(key, { file, line, remark });
    else if (cursor.take("rename", "to"))
      origins.set(cursor.name().toLowerCase(), origins.get(key) ?? { file, line, remark });
    return null;
  } catch (error) {
    const message = errorMessage(error);
    if (isVirtual && message.includes("no such module")) return unreadVirtualTable(name);
    return `Statement skipped: ${message.replace(/^near "(?![A-Za-z_]{1,63}"|\W")[\s\S]*": |(?<=^unrecognized token):[\s\S]*/, "")}`;
  }
}

/** The offsets of the header's two format versions, where 2 means a write-ahead log. */
const FORMAT_VERSIONS = [18, 20] as const;

/** Reads a copy in memory: the file is never opened as a database, so it is not locked or changed. */
export async function readSqliteFile(path: string, file: string): Promise<Schema> {
  const bytes = readBytes(path, { shownAs: file, maxBytes: DICTIONARY_LIMITS.sqliteBytes });
  if (bytes.length > FORMAT_VERSIONS[1]) bytes.fill(1, ...FORMAT_VERSIONS);
  const db = new (await loadEngine()).Database(bytes);
  const warnings: Warning[] = [];
  if (statSync(`${path}-wal`, { throwIfNoEntry: false })?.size) {
    warnings.push({
      file,
      line: null,
      message: "Changes still in its write-ahead log are not read. Close the program that has it open, and run again",
    });
  }
  try {
    return newSchema("sqlite-file", "sqlite", {
      tables: readSqliteCatalog(db, () => ({ file, line: null, remark: null }), warnings),
      warnings,
    });
  } catch (error) {
    throw new UserError(`is not a readable SQLite database (${errorMessage(error)})`, {
      file,
      remedy: "If it is encrypted, pass the output of .schema",
    });
  } finally {
    db.close();
  }
}
