import { closeSync, openSync, readSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { UserError } from "../../core/errors.ts";
import { parseJson, parseJsonc } from "../../core/formats/json.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { splitLines } from "../../core/lines.ts";
import { extensionOf, nameOf, parentOf, stemOf } from "../../core/paths.ts";
import { decodeText, readBytes, readText, tryReadText } from "../../core/text.ts";
import { type Dialect, newSchema, type Schema, type SourceKind, type SourceText, type Warning } from "../model.ts";
import { dialectBySigns, dialectNamed } from "../sql/dialect.ts";
import { withoutSchemaPlaceholders } from "../sql/templates.ts";
import { isMigration, isVersioned } from "./chains.ts";

/** Files that are read together as one database. Paths are as results give them. */
export interface Source {
  kind: Exclude<SourceKind, "live" | "described">;
  label: string;
  files: string[];
  /** What its path suggests. The flag and the files' own signs come first. */
  dialectHint?: Dialect | null;
  /** Drizzle's `casing` setting. */
  usesSnakeCase?: boolean;
}

export interface ReadContext {
  root: string;
  dialect?: Dialect | undefined;
}

/** The first bytes of a file as Latin-1, or nothing if it cannot be read. */
export function startOf(path: string, length: number): string {
  try {
    const descriptor = openSync(path, "r");
    try {
      const bytes = Buffer.alloc(length);
      return bytes.toString("latin1", 0, readSync(descriptor, bytes));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return "";
  }
}

export const isSqliteFile = (path: string): boolean => startOf(path, 16) === "SQLite format 3\0";

export function readScript(root: string, file: string): SourceText {
  const { sqlBytes } = DICTIONARY_LIMITS;
  let bytes = readBytes(resolve(root, file), { shownAs: file, maxBytes: sqlBytes });
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    try {
      bytes = gunzipSync(bytes, { maxOutputLength: sqlBytes });
    } catch {
      throw new UserError(`is damaged, or unzips to over ${sqlBytes} bytes`, {
        file,
        remedy: "Dump the schema without its rows",
      });
    }
  }
  if (bytes.toString("latin1", 0, 5) === "PGDMP")
    throw new UserError("is a pg_dump archive", {
      file,
      remedy: "Turn it into SQL with pg_restore --schema-only -f schema.sql",
    });
  const { text } = decodeText(bytes);
  if (text.slice(0, 512).includes("\0"))
    throw new UserError("is not a text file", {
      file,
      remedy: "Name SQL, a schema file, CSV, JSON or a SQLite database",
    });
  return { file, text };
}

export function warningOf(error: unknown, file: string): Warning {
  if (!(error instanceof UserError)) throw error;
  return {
    file: error.fault.file ?? file,
    line: error.fault.line ?? null,
    message: `The file ${error.reason}${error.fault.remedy ? `. ${error.fault.remedy}` : ""}`,
  };
}

/** Throws a `UserError` if its only file cannot be read. Among several, a bad file costs only itself. */
export async function readSource(source: Source, context: ReadContext): Promise<Schema> {
  const unread: Warning[] = [];
  const texts = (): SourceText[] =>
    source.files.flatMap((file) => {
      try {
        return [readScript(context.root, file)];
      } catch (error) {
        if (source.files.length === 1) throw error;
        unread.push(warningOf(error, file));
        return [];
      }
    });
  const schema = await readByKind(source, context, texts);
  const { label, files } = source;
  const steps = source.kind === "sql" ? files.filter((file) => !nameOf(file).startsWith("R__")) : [];
  // A loose script beside numbered migrations sorts after them, but is not one of them.
  const lastMigration = steps.findLast(isVersioned) ?? steps.findLast(isMigration) ?? null;
  const isSupabase =
    schema.dialect === "postgres" &&
    (schema.isSupabase ||
      files.some((file) => isInSupabaseFolder(context.root, file)) ||
      schema.tables.some((table) => table.external && table.schema === "auth" && table.name === "users"));
  return { ...schema, label, files, lastMigration, isSupabase, warnings: [...unread, ...schema.warnings] };
}

/** A folder of that name above the project says nothing, unless the command runs inside the project's own. */
function isInSupabaseFolder(root: string, file: string): boolean {
  const ownFolder = /[\\/]supabase[\\/](?:(?:migrations|schemas)[\\/]|[^\\/]+$)/;
  return ownFolder.test(resolve(root, file)) || (!isAbsolute(file) && /(?:^|\/)supabase\//.test(file));
}

// Each reader is loaded on demand, since several bring a large parser.
async function readByKind(source: Source, context: ReadContext, texts: () => SourceText[]): Promise<Schema> {
  const [file = ""] = source.files;
  const path = resolve(context.root, file);
  switch (source.kind) {
    case "sql":
      return replay(texts(), source, context);
    case "sqlite-file":
      return (await import("../sqlite/replay.ts")).readSqliteFile(path, file);
    case "prisma":
      return (await import("../orm/prisma.ts")).readPrisma(texts());
    case "drizzle":
      return (await import("../orm/drizzle.ts")).readDrizzle(texts(), source.usesSnakeCase);
    case "rails":
      return (await import("../orm/rails.ts")).readRails(
        readScript(context.root, file),
        context.dialect ?? railsAdapter(path),
      );
    case "graphql":
      return (await import("../files/graphql.ts")).readGraphql(texts());
    case "csv":
      return (await import("../files/csv.ts")).readCsv(path, file);
    default:
      return readStructured(path, file);
  }
}

/** Many applications keep database.yml out of git, so its sample and the Gemfile count too. */
function railsAdapter(schemaPath: string): Dialect | null {
  const names = ["config/database.yml", "config/database.yml.sample", "config/database.yml.example", "Gemfile"];
  const settings = names.map((name) => tryReadText(resolve(schemaPath, "../..", name)) ?? "").join("\n");
  return (
    [...settings.matchAll(/^\s*(?:adapter:\s*["']?|gem ["'])(\w+)/gm)]
      .map((match) => dialectNamed(match[1]))
      .find(Boolean) ?? null
  );
}

/** The provider that Prisma or Drizzle recorded beside its migrations. */
function recordedDialect(root: string, file: string): Dialect | null {
  const folder = resolve(root, parentOf(file));
  const records = ["../migration_lock.toml", "../../schema.prisma", "meta/_journal.json"].map(
    (name) => tryReadText(resolve(folder, name)) ?? "",
  );
  return (
    [...records.join("\n").matchAll(/(?:provider\s*=|"dialect":)\s*"(\w+)"/g)]
      .map((match) => dialectNamed(match[1]))
      .find(Boolean) ?? null
  );
}

async function replay(scripts: readonly SourceText[], source: Source, context: ReadContext): Promise<Schema> {
  const bySigns = (): Dialect | null => {
    const signs = scripts.map(({ text }) => dialectBySigns(text));
    // SQLite takes backticks too, so its own signs decide for the whole chain.
    return signs.includes("sqlite")
      ? "sqlite"
      : signs.includes("mysql") && source.dialectHint !== "sqlite"
        ? "mysql"
        : null;
  };
  const dialect =
    context.dialect ??
    recordedDialect(context.root, source.files[0] ?? "") ??
    bySigns() ??
    source.dialectHint ??
    "postgres";
  const plain = withoutSchemaPlaceholders(scripts, dialect);
  const schema = await replayAs(dialect, plain.scripts);
  return { ...schema, warnings: [...plain.warnings, ...schema.warnings] };
}

async function replayAs(dialect: Dialect, scripts: readonly SourceText[]): Promise<Schema> {
  if (dialect === "mysql") return (await import("../mysql/replay.ts")).replayMysql(scripts);
  if (dialect === "sqlite") return (await import("../sqlite/replay.ts")).replaySqlite(scripts);
  return (await import("../postgres/replay.ts")).replayPostgres(scripts);
}

/** JSON or YAML: an API's description, or a sample of its data. */
async function readStructured(path: string, file: string): Promise<Schema> {
  const { text } = readText(path, { shownAs: file });
  const extension = extensionOf(file);
  let value: unknown;
  if (extension === ".yaml" || extension === ".yml")
    value = (await import("../../core/formats/yaml.ts")).parseYaml(text, file);
  else if (extension === ".json") value = parseJsonc(text, file);
  else value = splitLines(text).flatMap((line, at) => (line.trim() ? [parseLine(line, file, at + 1)] : []));
  const { isApiDocument, readOpenApi } = await import("../files/openapi.ts");
  if (isApiDocument(value)) return readOpenApi({ file, text }, value, stemOf(file));
  return extension.startsWith(".y")
    ? newSchema("openapi", null)
    : (await import("../files/json-samples.ts")).readJsonSample(file, value, stemOf(file));
}

function parseLine(text: string, file: string, line: number): unknown {
  try {
    return parseJson(text, file);
  } catch (error) {
    throw error instanceof UserError ? new UserError(error.reason, { ...error.fault, line }) : error;
  }
}
