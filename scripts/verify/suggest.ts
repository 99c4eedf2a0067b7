import { extensionOf, foldersUpFrom, joinPath, nameOf, parentOf, pathFrom, stemOf } from "../core/paths.ts";
import { nearNames } from "../core/similar.ts";
import type { History } from "./repository/history.ts";
import type { Repository } from "./repository/repository.ts";

export interface PathSuggestion {
  /** From the root. */
  path: string;
  /** The folder that the claim is taken to start from. */
  base: string;
  /** Git recorded the rename, or only the spelling differs: safe for `--fix`. */
  isCertain: boolean;
}

/** Two files of such a name have nothing to do with each other. */
const COMMON_NAME = /^(?:index\.\w+|settings\.json|package\.json|README\.md|__init__\.py|mod\.rs)$/;

const only = <T>(items: readonly T[]): T | null => (items.length === 1 ? (items[0] ?? null) : null);

const spelling = (name: string): string => name.toLowerCase().replace(/(?<=.)[-_]/g, "");

/** The one candidate within two edits, or that differs only in case and separators. */
export function suggestName(name: string, candidates: Iterable<string>): string | null {
  const all = [...new Set(candidates)];
  return only(all.filter((candidate) => spelling(candidate) === spelling(name))) ?? only(nearNames(name, all));
}

/** The same path but for case, extension, or kebab, camel and snake spelling. */
function respelled(path: string, { files }: Repository): string | null {
  let found = "";
  for (const [at, segment, isLast] of path
    .split("/")
    .map((name, index, all) => [index, name, index === all.length - 1] as const)) {
    const entries = [...(files.entriesOf(at === 0 ? "" : found) ?? [])];
    const isOtherExtension = (name: string): boolean =>
      isLast &&
      extensionOf(segment) !== "" &&
      extensionOf(name) !== "" &&
      spelling(stemOf(name)) === spelling(stemOf(segment));
    const match = entries.includes(segment)
      ? segment
      : (only(entries.filter((name) => spelling(name) === spelling(segment))) ??
        only(entries.filter(isOtherExtension)));
    if (match === null) return null;
    found = joinPath(found, match);
  }
  return files.mayBeAbsent(found) ? null : found;
}

/** The likely new name of a path that is missing under each of the bases. */
export function suggestPath(path: string, bases: readonly string[], repository: Repository): PathSuggestion | null {
  const { files, history } = repository;
  // Where history shows which base was meant, a guess from another would pass over what git knows.
  const remembered = bases.filter((base) => history.had(joinPath(base, path)));
  const underBases = (find: (full: string) => string | null | undefined, isCertain: boolean): PathSuggestion | null => {
    for (const base of remembered.length > 0 ? remembered : bases) {
      const found = find(joinPath(base, path));
      if (found) return { path: found, base, isCertain };
    }
    return null;
  };
  const renamed = (full: string): ReturnType<History["renamedTo"]> =>
    history.renamedTo(full, (next) => files.exists(next));
  const namesake = (full: string): string | null => {
    const other = COMMON_NAME.test(nameOf(full)) ? null : only(files.endingWith(nameOf(full)));
    // Folders share names too often to go by that alone.
    const isGuess = other !== null && files.isFolder(other) && !history.had(full);
    return other && !isGuess && history.mayHaveBecome(full, other) ? other : null;
  };
  const sibling = (full: string): string | null => {
    const missing = foldersUpFrom(full).findLast((place) => !files.exists(place)) ?? full;
    const name = only(nearNames(nameOf(missing), files.entriesOf(parentOf(missing)) ?? []));
    const found = name && joinPath(parentOf(missing), name, pathFrom(missing, full));
    return found && files.exists(found) ? found : null;
  };
  return (
    underBases((full) => (renamed(full)?.isWhole ? renamed(full)?.path : null), true) ??
    underBases((full) => renamed(full)?.path, false) ??
    underBases((full) => respelled(full, repository), true) ??
    underBases(namesake, false) ??
    underBases(sibling, false)
  );
}

/** The suggestion, written as the claim was: from the same folder, with the same `./` and trailing slash. */
export function rewritten(written: string, { path, base }: PathSuggestion): string {
  const relative = pathFrom(base, path);
  const dot = written.startsWith("./") && !relative.startsWith("..") ? "./" : "";
  return `${dot}${relative}${written.endsWith("/") ? "/" : ""}`;
}
