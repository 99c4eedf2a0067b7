// What a folder holds that describes data.

import { basename, resolve } from "node:path";
import { groupBy, unique } from "../../core/collections.ts";
import { foldersUpFrom, isUnder, joinPath, nameOf, parentOf, shownPath } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import { isExample, roleOf } from "../../scan/file-kinds.ts";
import type { Walk } from "../../scan/walk.ts";
import { dialectBySigns, dialectNamed } from "../sql/dialect.ts";
import { chainFolder, chainsOf, DUMP_NAME, engineOfPath, isSqlFile, isVersioned } from "./chains.ts";
import { isSqliteFile, type Source, startOf } from "./read.ts";

export interface SetAside {
  source: string;
  reason: string;
}

/** Sources by preference: a tier is read only if those before it hold no table. */
export interface Found {
  tiers: Source[][];
  setAside: SetAside[];
}

const SCRIPT = /\.[cm]?[jt]s$/;
const HEAD_BYTES = 256 * 1024;
export const CSV_FILE = /\.(?:csv|tsv|tab|psv)$/i;
export const GRAPHQL_FILE = /\.(?:graphqls?|gql)$/i;
export const SAMPLE_FILE = /\.(?:json|jsonl|ndjson)$/i;

/** Large and generated files are skipped by other readers, but a dump is often both. */
function openablePaths({ files, skipped }: Walk): string[] {
  return [
    ...files.map(({ path }) => path),
    ...skipped.filter(({ reason }) => reason === "too_large" || reason === "generated").map(({ path }) => path),
  ].sort();
}

/** `target` is what the paths of results are relative to. Tests and fixtures never count, and examples only if there is nothing else. */
export function findSources(walk: Walk, target = walk.root): Found {
  const setAside: SetAside[] = [];
  const paths = openablePaths(walk).filter(
    (path) => !["test", "fixture"].includes(roleOf(path, SCRIPT.test(path))) && !path.startsWith(".bearings/"),
  );
  const own = paths.filter((path) => !isExample(path));
  const one =
    (kind: Source["kind"]) =>
    (path: string): Source => ({ kind, label: path, files: [path] });
  const databases = (among: readonly string[]): Source[] => [
    ...sqlSources(walk.root, among.filter(isSqlFile), setAside),
    ...prismaSources(
      walk.root,
      among.filter((path) => path.endsWith(".prisma")),
    ),
    ...drizzleSources(walk.root, among),
    ...among
      .filter(
        (path) =>
          /(?:^|\/)(?:db\/\w+_)?schema\.rb$/.test(path) &&
          startOf(resolve(walk.root, path), HEAD_BYTES).includes("ActiveRecord::Schema"),
      )
      .map(one("rails")),
    ...among
      .filter((path) => /\.(?:db3?|sqlite3?)$/i.test(path) && isSqliteFile(resolve(walk.root, path)))
      .map(one("sqlite-file")),
  ];
  const graphql = own.filter((path) => GRAPHQL_FILE.test(path));
  const apis = own.filter(
    (path) =>
      /\.(?:ya?ml|json)$/i.test(path) &&
      /(?:^|[{,])\s*"?(?:openapi|swagger)"?\s*:\s*["']?\d/m.test(startOf(resolve(walk.root, path), 2048)),
  );
  const tiers = [
    databases(own),
    databases(paths.filter(isExample)),
    [...(graphql[0] ? [{ ...one("graphql")(graphql[0]), files: graphql }] : []), ...apis.map(one("openapi"))],
    own.filter((path) => CSV_FILE.test(path)).map(one("csv")),
  ];
  const shown = (path: string): string => shownPath(target, resolve(walk.root, path));
  return {
    tiers: tiers.map((tier) =>
      tier.map((source) => ({
        ...source,
        dialectHint: source.dialectHint ?? dialectNamed(basename(walk.root)),
        label: shown(source.label),
        files: source.files.map(shown),
      })),
    ),
    setAside: setAside.map(({ source, reason }) => ({ source: shown(source), reason })),
  };
}

function sqlSources(root: string, paths: readonly string[], setAside: SetAside[]): Source[] {
  return chainsOf(paths).flatMap((chain) => {
    const engine = chain.map(engineOfPath).find(Boolean) ?? null;
    if (engine !== "other")
      return splitChain(root, chain).map(
        (files): Source => ({ kind: "sql", label: labelOf(files), files, dialectHint: engine }),
      );
    setAside.push({
      source: labelOf(chain),
      reason: "its path names an engine other than PostgreSQL, MySQL or SQLite",
    });
    return [];
  });
}

export const labelOf = (files: readonly string[]): string =>
  files.length === 1 && !isVersioned(files[0] ?? "") ? (files[0] ?? "") : chainFolder(files[0] ?? "") || ".";

/** Takes apart what only shares a folder: a dump beside its migrations, dialect twins, and separate databases. */
export function splitChain(root: string, chain: readonly string[]): string[][] {
  const loose = chain.filter((path) => !isVersioned(path));
  if (loose.length === 0 || chain.length === 1) return [[...chain]];
  const heads = new Map(chain.map((path) => [path, startOf(resolve(root, path), HEAD_BYTES)]));
  const created = (path: string): string[] =>
    [...(heads.get(path) ?? "").matchAll(/^\s*create\s+table\s+(?:if\s+not\s+exists\s+)?(?:\S+\.)?\W?(\w+)/gim)].map(
      (match) => (match[1] ?? "").toLowerCase(),
    );
  const tables = new Map(chain.map((path) => [path, created(path)]));
  const versioned = chain.filter(isVersioned);
  const main = [...versioned];
  const apart: string[][] = [];
  const headOf = (path: string): string => heads.get(path) ?? "";
  const dialectOf = (path: string): string | null => dialectBySigns(headOf(path));
  for (const path of loose) {
    const own = tables.get(path) ?? [];
    const rivals = main.filter((other) => tables.get(other)?.some((name) => own.includes(name)));
    const repeated = own.filter((name) => rivals.some((other) => tables.get(other)?.includes(name)));
    const isCopy =
      repeated.length * 2 >= own.length &&
      rivals.some(
        (other) =>
          DUMP_NAME.test(nameOf(path)) || DUMP_NAME.test(nameOf(other)) || dialectOf(other) !== dialectOf(path),
      );
    // The state after the migrations cannot be their base, though they may create none of its tables.
    const isFinalState = versioned.length > 0 && /^latest\./i.test(nameOf(path));
    const isOwnDatabase =
      versioned.length === 0 &&
      rivals.some((other) => areSeparateDatabases(headOf(other), headOf(path), repeated.length, own.length));
    if (isCopy || isFinalState || isOwnDatabase) apart.push([path]);
    // A schema that the other files do not repeat is the base that they build on.
    else if (DUMP_NAME.test(nameOf(path))) main.unshift(path);
    else main.push(path);
  }
  return [main, ...apart];
}

/** For a second script that creates `total` tables, of which the first has already made `shared`. */
function areSeparateDatabases(first: string, second: string, shared: number, total: number): boolean {
  const [one, other] = [first, second].map((text) => /^\s*(?:use|\\c(?:onnect)?)\s+\W?(\w+)/im.exec(text)?.[1]);
  if (one && other) return one !== other;
  if (shared < 2 || /\btable\s+if\s+not\s+exists\b/i.test(second)) return false;
  // With no DROP it would fail. With one it is a patch, unless most of its tables are its own.
  return !/\bdrop\s+table\b/i.test(second) || shared * 2 < total;
}

/** A schema may be spread over the files below the one that holds its datasource. */
function prismaSources(root: string, paths: readonly string[]): Source[] {
  const mains = paths.filter((path) => /^\s*datasource\s/m.test(startOf(resolve(root, path), HEAD_BYTES)));
  const ownerOf = (path: string): string =>
    mains.includes(path) ? path : (mains.findLast((main) => isUnder(parentOf(main), path)) ?? parentOf(path));
  return [...groupBy(paths, ownerOf)].map(([label, files]) => ({ kind: "prisma", label, files }));
}

/** One source for each package whose files import a Drizzle dialect. */
function drizzleSources(root: string, paths: readonly string[]): Source[] {
  const packages = new Set(paths.filter((path) => nameOf(path) === "package.json").map(parentOf));
  const usesDrizzle =
    packages.size === 0 ||
    [...packages].some((folder) => tryReadText(resolve(root, folder, "package.json"))?.includes("drizzle"));
  if (!usesDrizzle) return [];
  const scripts = paths
    .filter((path) => SCRIPT.test(path))
    .map((path) => ({ path, text: tryReadText(resolve(root, path), { maxBytes: 4 * HEAD_BYTES }) ?? "" }));
  const familyOf = (text: string): string | undefined => /["']drizzle-orm\/(\w+)-core["']/.exec(text)?.[1];
  const packageOf = (path: string): string =>
    foldersUpFrom(parentOf(path)).find((folder) => packages.has(folder)) ?? "";
  const schemas = groupBy(
    scripts.filter(({ text }) => familyOf(text)),
    ({ path, text }) => `${packageOf(path)}\0${familyOf(text)}`,
  );
  return [...schemas.values()].map((group) => {
    const files = unique(group.map(({ path }) => path));
    const folder = packageOf(files[0] ?? "");
    const usesSnakeCase = scripts.some(
      ({ path, text }) => isUnder(folder, path) && /\bcasing:\s*["']snake_case/.test(text),
    );
    const common = foldersUpFrom(parentOf(files[0] ?? "")).find((above) => files.every((file) => isUnder(above, file)));
    return {
      kind: "drizzle",
      label: files.length === 1 ? (files[0] ?? "") : joinPath(common ?? "") || ".",
      files,
      usesSnakeCase,
    };
  });
}
