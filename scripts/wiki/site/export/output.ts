import { appendFileSync, existsSync, lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../../core/errors.ts";
import { foldersUpFrom, parentOf, realLocation, targetFolder } from "../../../core/paths.ts";
import { tryReadText } from "../../../core/text.ts";
import { writeAtomic } from "../../../core/write.ts";
import { SITE_MARKER } from "../../layout.ts";

const MARKER_HEAD = "# Written by bearings wiki build, which replaces the files below and no others.\n";

/** An export's folder. Its marker lists what we wrote, so a CNAME or `.git` beside that survives every build. */
export class OutputFolder {
  private readonly folder: string;
  private readonly shownAs: string;
  /** Null for a marker that lists nothing: its folder's files may be replaced, but none is deleted. */
  private readonly earlier: Set<string> | null;
  private readonly claimed = new Set<string>();
  private readonly written = new Set<string>();

  constructor(path: string, shownAs: string) {
    this.folder = existsSync(path) ? targetFolder(path) : realLocation(path);
    this.shownAs = shownAs;
    const isMarked = lstatSync(join(this.folder, SITE_MARKER), { throwIfNoEntry: false })?.isFile();
    if (!isMarked && existsSync(this.folder) && readdirSync(this.folder).length > 0) {
      throw new UserError("is not empty, and is no export of ours", {
        file: shownAs,
        remedy: "Pass --out with a new or empty folder",
      });
    }
    const marker = isMarked
      ? (tryReadText(join(this.folder, SITE_MARKER)) ?? "").replaceAll("\r\n", "\n")
      : MARKER_HEAD;
    this.earlier = marker.startsWith(MARKER_HEAD) ? new Set(marker.split("\n").flatMap(pathOn)) : null;
  }

  /** Before anything is written: refuses if one of `paths` would replace someone else's file. */
  claim(paths: readonly string[]): void {
    for (const path of paths) this.checkFree(path);
    mkdirSync(this.folder, { recursive: true });
    // Listed first, so that what an interrupted build leaves is still known to be ours.
    this.mark([...(this.earlier ?? []), ...paths]);
    for (const path of paths) this.claimed.add(path);
  }

  write(path: string, content: string | Uint8Array): void {
    if (!this.claimed.has(path)) {
      this.checkFree(path);
      appendFileSync(join(this.folder, SITE_MARKER), `${JSON.stringify(path)}\n`);
    }
    writeAtomic(join(this.folder, path), content, `${this.shownAs}/${path}`);
    this.written.add(path);
  }

  /** Deletes what an earlier build wrote and this one did not. */
  finish(): void {
    for (const path of this.earlier ?? []) {
      if (this.written.has(path) || !this.isDirect(path)) continue;
      if (!lstatSync(join(this.folder, path), { throwIfNoEntry: false })?.isFile()) continue;
      rmSync(join(this.folder, path));
      for (const folder of foldersUpFrom(parentOf(path)).slice(0, -1)) {
        if (readdirSync(join(this.folder, folder)).length === 0) rmdirSync(join(this.folder, folder));
      }
    }
    this.mark([...this.written]);
  }

  /** No link on the way leads elsewhere. */
  private isDirect(path: string): boolean {
    return realLocation(join(this.folder, path)) === join(this.folder, path);
  }

  private checkFree(path: string): void {
    const isForeign = this.earlier?.has(path) === false && existsSync(join(this.folder, path));
    if (!isForeign && this.isDirect(path)) return;
    throw new UserError("is in the way, and is not ours", {
      file: `${this.shownAs}/${path}`,
      remedy: "Move it and run again",
    });
  }

  private mark(paths: readonly string[]): void {
    const lines = [...new Set(paths)].map((path) => `${JSON.stringify(path)}\n`);
    writeAtomic(join(this.folder, SITE_MARKER), MARKER_HEAD + lines.join(""));
  }
}

/** The path on a marker's line, unless it climbs out. */
function pathOn(line: string): string[] {
  try {
    const path: unknown = JSON.parse(line);
    return typeof path === "string" && path.split(/[/\\]/).every((part) => !/^\.{0,2}$/.test(part)) ? [path] : [];
  } catch {
    return [];
  }
}
