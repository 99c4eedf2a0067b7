import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { git, nulSeparated } from "../../core/git.ts";
import { AUTOPILOT_LIMITS } from "../../core/limits/wiki-autopilot.ts";
import { isUnder, pathFrom, realLocation } from "../../core/paths.ts";
import { writeAtomic } from "../../core/write.ts";
import { lockOn } from "../guards/protection.ts";
import { type Store, workerFolder } from "./store.ts";
import { sharedWorkspaces, type Task } from "./task.ts";

/** In a worker's folder, these are the helper's to write. */
export const OWN_FILES = ["task.json", "PROMPT.md", "REPORT.md", ".done", ".agent"];

export interface CopiedBack {
  copied: string[];
  /** Too large, a link, or locked. They stay in the worktree. */
  left: string[];
}

function filesBelow(top: string, folder: string): string[] {
  if (!lstatSync(join(top, folder), { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(join(top, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(top, `${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  );
}

const changedIn = (worktree: string, folders: readonly string[]): string[] =>
  folders.length === 0
    ? []
    : nulSeparated(git(worktree, ["--literal-pathspecs", "ls-files", "-mo", "-z", "--", ...folders]));

/** Whether the project's file is still what the worker started from, so that replacing it loses nothing. */
function isAsWorkerFoundIt(project: string, worktree: string, path: string): boolean {
  const original = git(worktree, ["rev-parse", "--verify", "--quiet", `HEAD:./${path}`]);
  if (!existsSync(join(project, path))) return original === null;
  return original !== null && git(project, ["hash-object", "--no-filters", "--", path]) === original;
}

/** Brings a worker's files from its copy of the project, as far as they lie where it may write. */
export function copyBack(store: Store, task: Task, worktree: string): CopiedBack {
  const { wiki } = store;
  const folder = workerFolder(task.runid, task.worker_id);
  const own = store.shown(folder);
  const result: CopiedBack = { copied: [], left: [] };
  if (worktree === wiki.project) return result;
  for (const path of new Set([...filesBelow(worktree, own), ...changedIn(worktree, sharedWorkspaces(wiki))])) {
    const source = join(worktree, path);
    const stats = lstatSync(source, { throwIfNoEntry: false });
    const isPlain = stats?.isFile() && realpathSync(source) === source && stats.size <= AUTOPILOT_LIMITS.outputBytes;
    if (!isPlain || result.copied.length >= AUTOPILOT_LIMITS.outputFiles || lockOn(wiki, [path])) {
      result.left.push(path);
      continue;
    }
    const isOwn = isUnder(own, path);
    const destination = join(wiki.project, path);
    const isFree = isOwn
      ? !OWN_FILES.includes(pathFrom(own, path))
      : realLocation(destination) === destination && isAsWorkerFoundIt(wiki.project, worktree, path);
    // What would replace someone's work is set beside the report.
    const aside = `${folder}/conflicts/${isOwn ? pathFrom(own, path) : path}`;
    if (!isFree) store.write(aside, readFileSync(source));
    else if (isOwn) store.write(`${folder}/${pathFrom(own, path)}`, readFileSync(source));
    else writeAtomic(destination, readFileSync(source), path);
    result.copied.push(isFree ? path : store.shown(aside));
  }
  return result;
}
