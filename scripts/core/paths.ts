import { lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import nativePath, { type PlatformPath } from "node:path";
import { errorCode, explainSystemError, UserError } from "./errors.ts";

/** The path as results give it: relative to `root`, with `/`. */
export function relativePath(root: string, path: string, platform: PlatformPath = nativePath): string {
  return platform.relative(root, path).split(platform.sep).join("/");
}

export function isInside(root: string, path: string, platform: PlatformPath = nativePath): boolean {
  const relative = relativePath(root, path, platform);
  return relative !== ".." && !relative.startsWith("../") && !platform.isAbsolute(relative);
}

/** Relative to `root` when inside it, else absolute. */
export function shownPath(root: string, path: string): string {
  return isInside(root, path) ? relativePath(root, path) || "." : path;
}

/** Where a write to `path` would land: links are followed, also those whose target does not exist yet. */
export function realLocation(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    const parent = nativePath.dirname(path);
    if (errorCode(error) !== "ENOENT" || parent === path) throw explainSystemError(error, path);
    const realParent = realLocation(parent);
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    if (isLink) return realLocation(nativePath.resolve(realParent, readlinkSync(path)));
    return nativePath.join(realParent, nativePath.basename(path));
  }
}

/** The absolute path of `path` under `root`. Refuses one that `..` or a symbolic link takes elsewhere. */
export function pathInside(root: string, path: string): string {
  const absolute = nativePath.resolve(root, path);
  if (isInside(realLocation(root), realLocation(absolute))) return absolute;
  throw new UserError("leads outside the project", { file: path, remedy: "Use a file inside it" });
}

/** The real path of the folder that a command was pointed at. */
export function targetFolder(path = "."): string {
  try {
    if (statSync(path).isDirectory()) return realpathSync(path);
  } catch (error) {
    throw explainSystemError(error, path);
  }
  throw new UserError("is not a folder", { file: path, remedy: "Name the project's folder" });
}

export function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return nativePath.join(XDG_CACHE_HOME, "bearings");
  if (process.platform === "win32" && LOCALAPPDATA) return nativePath.join(LOCALAPPDATA, "bearings", "Cache");
  return nativePath.join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "bearings");
}

// The rest work on the relative `/` paths of results, where the root is "".

export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** In lower case, with its dot. A dot file such as `.env` has none. */
export function extensionOf(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") + 1 ? path.slice(dot).toLowerCase() : "";
}

export function stemOf(path: string): string {
  const name = nameOf(path);
  return name.slice(0, name.length - extensionOf(name).length);
}

/** Joins and normalises, with no trailing slash. A result that climbs out of the root starts with `..`. */
export function joinPath(...parts: string[]): string {
  const plain = parts.filter(Boolean).join("/");
  // Resolving imports joins many paths, and few of them need tidying.
  if (!/(?:^|\/)\.\.?(?:\/|$)|\/\/|\/$/.test(plain)) return plain;
  const joined = nativePath.posix.normalize(plain).replace(/\/$/, "");
  return joined === "." ? "" : joined;
}

/** The folder, then each one above it, ending with the root. */
export function foldersUpFrom(folder: string): string[] {
  return folder === "" ? [""] : [folder, ...foldersUpFrom(parentOf(folder))];
}

export function isUnder(folder: string, path: string): boolean {
  return folder === "" || path === folder || path.startsWith(`${folder}/`);
}

/** `path` as seen from `folder`. */
export function pathFrom(folder: string, path: string): string {
  return nativePath.posix.relative(`/${folder}`, `/${path}`);
}
