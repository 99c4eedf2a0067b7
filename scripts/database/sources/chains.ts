// Which SQL files belong together, and in what order they run.

import { compareText, groupBy } from "../../core/collections.ts";
import { nameOf, parentOf } from "../../core/paths.ts";
import type { Dialect } from "../model.ts";
import { dialectNamed } from "../sql/dialect.ts";

/** Subfolders that only sort one chain's files: by version, or by kind of object. */
const SORTING_FOLDER =
  /^(?:[vr]?\d.*|tables?|views?|functions?|procedures?|triggers?|index(?:es)?|indices|constraints?|foreign[-_]?keys|policies|types|enums|extensions|sequences|up|deploy|committed)$/i;
const OTHER_ENGINE =
  /^(?:mssql|sqlserver|tsql|oracle|clickhouse|db2|h2|hsqldb|cassandra|snowflake|bigquery|firebird|duckdb)$/i;

/** `migrations-mysql` names an engine. `price-oracle` does not. */
const BESIDE_ENGINE = /^(?:migrations?|schemas?|sql|db)[._-]|[._-](?:migrations?|schemas?|sql|db)$/i;

export const DUMP_NAME = /^(?:schema|structure|dump|latest|.*[._-](?:schema|dump))\.sql(?:\.gz)?$/i;

export const isSqlFile = (path: string): boolean => /\.(?:sql|ddl|pgsql|psql|mysql)(?:\.gz)?$/i.test(path);

const ROLLBACK =
  /(?:^|[./])(?:down|rollback|undo)\.sql(?:\.gz)?$|(?:^|\/)(?:down|rollbacks?|revert|undo)\/[^/]+$|(?:^|\/)U\d[\d._]*__[^/]*$/;

/** `1_users_down.sql` counts only beside `1_users_up.sql`: a migration may well be called `add_thumbs_down`. */
export function isRollback(path: string, others: ReadonlySet<string>): boolean {
  const forward = path.replace(/(?<=[_-])down(?=\.sql$)/, "up");
  return ROLLBACK.test(path) || (forward !== path && others.has(forward));
}

export const isVersioned = (path: string): boolean =>
  /^(?:V?\d|R__)/i.test(nameOf(path)) || /^(?:migration|up)\.sql$/i.test(nameOf(path));

export const isMigration = (path: string): boolean =>
  isVersioned(path) || (/migrat[^/]*\//i.test(path) && !DUMP_NAME.test(nameOf(path)));

/** A date or a time that starts a name, with or without separators: one chain may spell it several ways. */
const STAMP = /(?<=^|\/)(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d(?:[-_t]?\d{6}|\d{4})?(?!\d)/g;

const withFullStamps = (path: string): string =>
  path.replace(STAMP, (stamp) => stamp.replace(/\D/g, "").padEnd("yyyymmddhhmmss".length, "0"));

/** Numbers by their value, so 2 is before 10. Flyway's `V1__` is before `V1_1__`, and its `R__` files are last. */
export function compareNaturally(a: string, b: string): number {
  const isRepeatable = (path: string): number => Number(nameOf(path).startsWith("R__"));
  const version = (path: string): string | undefined => /^V(\d[\d._]*?)__/.exec(nameOf(path))?.[1];
  const [first, second] = [version(a), version(b)];
  const sortKey = (text: string): string =>
    withFullStamps(text.toLowerCase())
      .replace(/\d+/g, (digits) => digits.padStart(24, "0"))
      .replace(/\.sql(?:\.gz)?$/, "")
      .replaceAll("/", " ");
  const byVersion =
    first && second ? compareText(sortKey(first.replaceAll("_", ".")), sortKey(second.replaceAll("_", "."))) : 0;
  return isRepeatable(a) - isRepeatable(b) || byVersion || compareText(sortKey(a), sortKey(b)) || compareText(a, b);
}

/** The engine that a path names, as in `sql/mysql/001.sql` or `sqlite.initial.sql`. The last mention wins. */
export function engineOfPath(path: string): Dialect | "other" | null {
  const name = nameOf(path);
  // A migration's name says what it does, such as 005_import_from_mysql: only a dotted suffix names its engine.
  const inName = isVersioned(path) ? name.split(".").slice(1) : name.split(/[._-]/).filter((word) => word !== "pg");
  const words = [
    ...parentOf(path)
      .split("/")
      .flatMap((folder) => folder.replace(BESIDE_ENGINE, "")),
    ...inName,
  ].reverse();
  return words.map((word) => (OTHER_ENGINE.test(word) ? "other" : dialectNamed(word))).find(Boolean) ?? null;
}

export function chainFolder(path: string): string {
  let folder = /^(?:migration|up)\.sql$/i.test(nameOf(path)) ? parentOf(parentOf(path)) : parentOf(path);
  while (folder !== "" && SORTING_FOLDER.test(nameOf(folder))) folder = parentOf(folder);
  return folder;
}

/** Sorts files into chains: one for each folder, and within it one for each engine that the paths name. */
export function chainsOf(paths: readonly string[]): string[][] {
  const all = new Set(paths);
  const groups = groupBy(
    paths.filter((path) => !isRollback(path, all)),
    (path) => `${chainFolder(path)}\0${engineOfPath(path)}`,
  );
  return withCommonFiles([...groups.values()]).map((files) =>
    files.sort(compareNaturally).sort(isNumbered(files) ? () => 0 : (a, b) => stageOf(a) - stageOf(b)),
  );
}

/** Beside `2_x.mysql.up.sql`, a `1_y.up.sql` is for every engine, and a `2_x.up.sql` for all that have none of their own. */
function withCommonFiles(chains: readonly string[][]): string[][] {
  const byFolder = groupBy(chains, ([first = ""]) => chainFolder(first));
  return [...byFolder.values()].flatMap((siblings) => {
    const common = siblings.find((files) => engineOfPath(files[0] ?? "") === null && files.some(isVersioned));
    const variants = siblings.filter(
      (files) => files !== common && files.every(isVersioned) && engineOfPath(files[0] ?? "") !== "other",
    );
    if (!common || variants.length === 0) return siblings;
    const stepOf = (path: string): string => path.replace(/\.[a-z][^/]*$/i, "");
    return siblings
      .filter((files) => files !== common)
      .map((files) => {
        const own = new Set(files.map(stepOf));
        return variants.includes(files) ? [...files, ...common.filter((path) => !own.has(stepOf(path)))] : files;
      });
  });
}

const isNumbered = (files: readonly string[]): boolean =>
  files.some((path) => /(?:^|\/)V?\d/i.test(path.slice(chainFolder(path).length)));

/** Files sorted by kind of object have no order but that of their dependencies: types, tables, then what rests on tables. */
function stageOf(path: string): number {
  const ownPart = path.slice(chainFolder(path).length);
  if (/(?:^|\/)(?:extensions|types|enums|sequences)[./]/i.test(ownPart)) return 0;
  return /(?:^|\/)(?:constraints?|foreign[-_]?keys|index(?:es)?|indices|views?|triggers?|policies|comments)\/|(?:^|\/)(?:constraints|foreign[-_]?keys|indexes|triggers)\./i.test(
    ownPart,
  )
    ? 2
    : 1;
}
