// The sources that a user names: files, folders and URLs.

import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { groupBy, unique } from "../../core/collections.ts";
import { explainSystemError, UserError } from "../../core/errors.ts";
import { nameOf, parentOf, shownPath } from "../../core/paths.ts";
import { type Walk, walk } from "../../scan/walk.ts";
import type { Dialect, Schema } from "../model.ts";
import { hasTables, type ProjectSchemas, projectSchemas } from "../project.ts";
import { dialectNamed } from "../sql/dialect.ts";
import { compareNaturally, engineOfPath, isRollback, isSqlFile, isVersioned } from "./chains.ts";
import { borrowFromOrm } from "./choose.ts";
import { CSV_FILE, GRAPHQL_FILE, labelOf, SAMPLE_FILE, splitChain } from "./find.ts";
import { isSqliteFile, readSource, type Source, startOf, warningOf } from "./read.ts";

const CONNECTION = /^(?:jdbc:)?[a-z][\w+.-]+:\/\/|\b(?:host|password|dbname)=|^[^\s/:]+:[^\s/]+@/i;
const CONFIGURATION =
  /^(?:package(?:-lock)?|composer|[jt]sconfig.*|deno|biome|vercel|turbo|manifest|data-dictionary\.notes|.*\.config|\..*)\.json$/;

function kindOf(path: string): Source["kind"] {
  if (isSqliteFile(path)) return "sqlite-file";
  if (CSV_FILE.test(path)) return "csv";
  if (GRAPHQL_FILE.test(path)) return "graphql";
  if (SAMPLE_FILE.test(path) || /\.ya?ml$/i.test(path)) return "json";
  if (/\.prisma$/i.test(path)) return "prisma";
  if (/\.rb$/i.test(path)) return "rails";
  if (/\.txt$/i.test(path) && !/create\s+table/i.test(startOf(path, 65_536).replaceAll("\0", ""))) return "csv";
  return /\.[cm]?[jt]s$/i.test(path) ? "drizzle" : "sql";
}

/** With no names, the project's own sources. A connection is made only to a URL that is among the names. */
export async function namedSchemas(root: string, names: readonly string[], dialect?: Dialect): Promise<ProjectSchemas> {
  const result: ProjectSchemas = { schemas: [], setAside: [], warnings: [] };
  const files: string[] = [];
  for (const name of unique(names.length > 0 ? names : ["."])) {
    if (/^postgres(?:ql)?:\/\//i.test(name)) {
      const schema = await (await import("../postgres/live.ts")).readLive(name);
      if (hasTables(schema)) result.schemas.push(schema);
      else result.warnings.push({ file: "live database", line: null, message: "It defines no table" });
    } else if (isFolder(root, name))
      files.push(...(await readFolder(root, realpathSync(resolve(root, name)), dialect, result)));
    else files.push(shownPath(root, resolve(root, name)));
  }
  const sources = fileSources(root, unique(files));
  for (const source of sources) {
    try {
      const schema = await readSource(source, { root, dialect });
      if (hasTables(schema)) result.schemas.push(schema);
      else result.warnings.push(...schema.warnings, { file: source.label, line: null, message: "It defines no table" });
    } catch (error) {
      if (sources.length === 1 && result.schemas.length === 0) throw error;
      result.warnings.push(warningOf(error, source.label));
    }
  }
  return withoutOrmTwins(result);
}

function isFolder(root: string, name: string): boolean {
  try {
    return statSync(resolve(root, name)).isDirectory();
  } catch (error) {
    // It may hold a password, so it is not repeated.
    if (CONNECTION.test(name))
      throw new UserError("only postgres:// URLs can be read live", {
        remedy: "For another database, pass a dump of its schema",
      });
    throw explainSystemError(error, name);
  }
}

/** Adds a folder's databases to `result`, and returns the files that are still to be read. */
async function readFolder(
  root: string,
  folder: string,
  dialect: Dialect | undefined,
  result: ProjectSchemas,
): Promise<string[]> {
  const isProject = folder === root;
  const listing = await walk(folder);
  const found = await projectSchemas(listing.paths.length > 0 || isProject ? listing : ignoredFolder(listing), {
    dialect,
    target: root,
    withDataFiles: true,
  });
  result.schemas.push(...found.schemas);
  result.setAside.push(...found.setAside);
  result.warnings.push(...found.warnings);
  if (isProject && found.schemas.length > 0) return [];
  // Prisma's migrations lack the relations that it keeps itself.
  const prisma = join(folder, "../schema.prisma");
  if (basename(folder) === "migrations" && found.schemas.length > 0 && existsSync(prisma))
    return [shownPath(root, prisma)];
  const used = new Set([...found.schemas.flatMap(({ files }) => files), ...found.warnings.map(({ file }) => file)]);
  const entries = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => name)
    .sort();
  const takesSamples = !entries.includes("package.json") && found.schemas.every(({ kind }) => kind === "csv");
  const isData = (name: string): boolean =>
    CSV_FILE.test(name) || (takesSamples && SAMPLE_FILE.test(name) && !CONFIGURATION.test(name));
  return entries
    .filter(isData)
    .map((name) => shownPath(root, join(folder, name)))
    .filter((file) => !used.has(file));
}

/** Git lists nothing in a folder that it ignores, but the user has asked for this one by name. */
function ignoredFolder(empty: Walk): Walk {
  const entries = readdirSync(empty.root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => shownPath(empty.root, join(entry.parentPath, entry.name)));
  return { ...empty, paths, files: paths.map((path) => ({ path, size: 0, mtimeMs: 0, ctimeMs: 0 })) };
}

/** SQL files are one chain, in the order given unless they are numbered. Schema files of one kind are one schema. */
function fileSources(root: string, files: readonly string[]): Source[] {
  return [...groupBy(files, (file) => kindOf(resolve(root, file)))].flatMap(([kind, group]): Source[] => {
    if (kind === "prisma" || kind === "drizzle" || kind === "graphql")
      return [{ kind, label: group[0] ?? "", files: group }];
    if (kind !== "sql") return group.map((file) => ({ kind, label: file, files: [file] }));
    const all = new Set(group);
    const forward = group.length > 1 ? group.filter((file) => !isRollback(file, all)) : group;
    const engines = groupBy(forward, engineOfPath);
    const areTwins = [...engines.keys()].filter(Boolean).length > 1;
    return (areTwins ? [...engines.values()] : [forward]).flatMap((chain) => {
      const ordered = chain.every(isVersioned) ? chain.toSorted(compareNaturally) : chain;
      const parts = ordered.every(isSqlFile) ? splitChain(root, ordered) : [];
      const first = chain[0] ?? "";
      const engine = areTwins
        ? engineOfPath(first)
        : (dialectNamed(nameOf(first).split(".")[0]) ?? dialectNamed(nameOf(parentOf(first))));
      return (parts.length > 1 ? parts : [ordered]).map((part) => ({
        kind,
        label: labelOf(part),
        files: part,
        dialectHint: engine === "other" ? null : engine,
      }));
    });
  });
}

/** Migrations named together with the ORM schema that made them are one database. */
function withoutOrmTwins(result: ProjectSchemas): ProjectSchemas {
  const isKept = (orm: Schema): boolean => {
    const names = new Set(orm.tables.map(({ name }) => name));
    const chain = result.schemas.find(
      ({ kind, dialect, tables }) =>
        kind === "sql" &&
        dialect === orm.dialect &&
        tables.filter(({ name }) => names.has(name)).length * 2 > names.size,
    );
    if (!chain || (orm.kind !== "prisma" && orm.kind !== "drizzle")) return true;
    const loan = borrowFromOrm(chain, orm);
    result.setAside.push({ source: orm.label, reason: `it describes the same database as ${chain.label}${loan}` });
    return false;
  };
  return { ...result, schemas: result.schemas.filter(isKept) };
}
