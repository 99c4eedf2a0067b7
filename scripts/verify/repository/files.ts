import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import ignore, { type Ignore } from "ignore";
import { groupBy, lazy, memoize, unique } from "../../core/collections.ts";
import { foldersUpFrom, isUnder, joinPath, nameOf, parentOf, pathFrom } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import type { Walk } from "../../scan/walk.ts";

const BUILD_OUTPUT = /(?:^|\/)(?:dist|build|out|target|coverage|node_modules|\.venv|\.git|\.bearings)(?:\/|$)/;

/** What exists in the project. Paths are relative, with `/`. */
export class Files {
  private readonly walk: Walk;
  /** Documents that are about to be written. */
  private readonly planned = new Set<string>();

  constructor(walk: Walk) {
    this.walk = walk;
  }

  /** Every listed file, and every folder above one. */
  readonly all = lazy(() => unique(this.walk.paths.flatMap((path) => foldersUpFrom(path).slice(0, -1))));

  private readonly byName = lazy(() => groupBy(this.all(), (path) => nameOf(path).normalize()));

  /** Null for anything that is not a folder. Reading it gives the exact case, on any file system. */
  readonly entriesOf = memoize((folder: string): Set<string> | null => {
    try {
      return new Set(readdirSync(join(this.walk.root, folder)).map((name) => name.normalize()));
    } catch {
      return null;
    }
  });

  plan(path: string): void {
    for (const place of foldersUpFrom(path)) this.planned.add(place);
  }

  /** With exact case, and through linked folders. */
  exists(path: string): boolean {
    if (path === "" || this.planned.has(path)) return true;
    if (isUnder("..", path)) return false;
    return this.exists(parentOf(path)) && (this.entriesOf(parentOf(path))?.has(nameOf(path).normalize()) ?? false);
  }

  isFolder(path: string): boolean {
    return this.exists(path) && this.entriesOf(path) !== null;
  }

  sizeOf(path: string): number {
    return this.exists(path) ? (statSync(join(this.walk.root, path), { throwIfNoEntry: false })?.size ?? 0) : 0;
  }

  /** The files and folders whose last whole segments are `tail`. */
  endingWith(tail: string): string[] {
    const wanted = `/${tail}`.normalize();
    return (this.byName().get(nameOf(wanted)) ?? []).filter((path) => `/${path}`.normalize().endsWith(wanted));
  }

  private readonly rulesIn = memoize((folder: string): Ignore | null => {
    const sources = [joinPath(folder, ".gitignore"), ...(folder === "" ? [".git/info/exclude"] : [])];
    const texts = sources.flatMap((path) => (this.exists(path) && tryReadText(join(this.walk.root, path))) || []);
    return texts.length > 0 ? ignore({ ignorecase: false, allowRelativePaths: true }).add(texts.join("\n")) : null;
  });

  private readonly submodules = lazy(() => this.walk.skipped.filter(({ reason }) => reason === "submodule"));

  /** Its absence proves nothing: it is ignored, built, or inside a submodule. */
  mayBeAbsent(path: string): boolean {
    if (isUnder("..", path) || BUILD_OUTPUT.test(path)) return true;
    if (this.submodules().some((submodule) => isUnder(submodule.path, path))) return true;
    return foldersUpFrom(parentOf(path)).some((folder) => {
      const inner = pathFrom(folder, path);
      return inner !== "" && [inner, `${inner}/`].some((form) => this.rulesIn(folder)?.ignores(form));
    });
  }
}
