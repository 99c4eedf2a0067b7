import { existsSync, lstatSync, type Stats } from "node:fs";
import { join } from "node:path";
import { errorCode } from "../core/errors.ts";
import { git } from "../core/git.ts";
import { SCAN_LIMITS } from "../core/limits/scan.ts";
import { foldersUpFrom, parentOf } from "../core/paths.ts";
import { isLockFile, isMinified, isSecretFile, isVendored } from "./file-kinds.ts";
import { type Listing, listPaths } from "./listing.ts";
import type { SkippedFile, SkipReason } from "./types.ts";

export interface WalkOptions {
  isExcluded?: (path: string) => boolean;
  maxFileBytes?: number;
}

export interface WalkedFile {
  path: string;
  size: number;
  mtimeMs: number;
  ctimeMs: number;
}

/** A second edit within two seconds of the first can leave size and times as they were, on a coarse clock. */
export const isRacy = (file: WalkedFile, readAt: number): boolean =>
  Math.max(file.mtimeMs, file.ctimeMs) >= readAt - 2000;

/** `paths` holds all that exists: each is in `files` or in `skipped`. */
export interface Walk extends Listing {
  root: string;
  /** Regular files worth opening. None has been opened, so some may be binary. */
  files: WalkedFile[];
  skipped: SkippedFile[];
}

/** The one walk. It follows no link and opens no file. */
export async function walk(root: string, options: WalkOptions = {}): Promise<Walk> {
  const listing = await listPaths(root);
  const marks = mayHaveAttributes(root, listing) ? linguistMarks(root, listing.paths) : new Map<string, Mark>();
  const result: Walk = { ...listing, root, paths: [], files: [], skipped: [] };
  const links = new Set<string>();
  for (const path of listing.paths) {
    // Git still lists the files of a folder that a link has replaced.
    if (links.size > 0 && foldersUpFrom(parentOf(path)).some((folder) => links.has(folder))) continue;
    const stats = statsOf(root, path);
    if (stats === "deleted") continue;
    result.paths.push(path);
    const reason = stats === "unreadable" ? stats : skipReason(path, stats, marks.get(path), options);
    if (reason === "symlink") links.add(path);
    if (reason) result.skipped.push({ path, reason });
    else if (stats !== "unreadable") {
      result.files.push({ path, size: stats.size, mtimeMs: stats.mtimeMs, ctimeMs: stats.ctimeMs });
    }
  }
  return result;
}

function statsOf(root: string, path: string): Stats | "deleted" | "unreadable" {
  try {
    return lstatSync(join(root, path));
  } catch (error) {
    // A name that is not UTF-8 reaches us with replacement characters, and cannot be opened by it.
    const isGone = ["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "") && !path.includes("\ufffd");
    return isGone ? "deleted" : "unreadable";
  }
}

function skipReason(path: string, stats: Stats, mark: Mark | undefined, options: WalkOptions): SkipReason | null {
  if (stats.isSymbolicLink()) return "symlink";
  if (stats.isDirectory()) return "submodule";
  if (!stats.isFile()) return "binary";
  if (isSecretFile(path)) return "secret";
  if (mark === "vendored" || (mark !== "own" && isVendored(path))) return "vendored";
  if (isLockFile(path)) return "lockfile";
  if (mark === "generated" || isMinified(path)) return "generated";
  if (options.isExcluded?.(path)) return "excluded";
  return stats.size > (options.maxFileBytes ?? SCAN_LIMITS.fileBytes) ? "too_large" : null;
}

/** `own` is `-linguist-vendored`: the project says that a folder named vendor is its own code. */
type Mark = "generated" | "vendored" | "own";

/** Asking git costs a process, so a whole repository with no attributes file is not asked. */
function mayHaveAttributes(root: string, { method, paths }: Listing): boolean {
  const exists = (path: string): boolean => existsSync(join(root, path));
  if (method !== "git") return false;
  return (
    !exists(".git/HEAD") || exists(".git/info/attributes") || paths.some((path) => path.endsWith(".gitattributes"))
  );
}

function linguistMarks(root: string, paths: readonly string[]): Map<string, Mark> {
  const args = ["check-attr", "--stdin", "-z", "linguist-vendored", "linguist-generated"];
  const fields = git(root, args, { input: paths.join("\0") })?.split("\0") ?? [];
  const marks = new Map<string, Mark>();
  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [path = "", attribute, value] = fields.slice(at, at + 3);
    const isVendorMark = attribute === "linguist-vendored";
    if (value === "set" || value === "true") marks.set(path, isVendorMark ? "vendored" : "generated");
    else if (isVendorMark && (value === "unset" || value === "false")) marks.set(path, "own");
  }
  return marks;
}
