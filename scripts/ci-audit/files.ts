import { lstatSync } from "node:fs";
import { join } from "node:path";
import { lazy, memoize } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { git } from "../core/git.ts";
import { CI_LIMITS } from "../core/limits/ci-audit.ts";
import { isInside, pathInside, realLocation } from "../core/paths.ts";
import { readText, tryReadText } from "../core/text.ts";
import { Source } from "./source.ts";
import { parseYamlSource, type YamlFile } from "./yaml/parse.ts";

/** The project's files as readers and rules see them: each read once, and none from outside the target. */
export class ProjectFiles {
  /** What could not be checked. */
  readonly notes = new Set<string>();
  /** Files that are there, but are too large or not text. */
  readonly refused = new Map<string, UserError>();

  constructor(
    readonly root: string,
    readonly paths: readonly string[],
  ) {}

  has(path: string): boolean {
    try {
      return !path.startsWith("..") && lstatSync(join(this.root, path)) !== undefined;
    } catch {
      return false;
    }
  }

  /** Null, with a note, if it cannot be read. */
  readonly source = memoize((path: string): Source | null => {
    try {
      return new Source(path, readText(pathInside(this.root, path), { maxBytes: CI_LIMITS.fileBytes }).text);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (/not a text file|over the limit/.test(error.reason)) this.refused.set(path, error);
      this.notes.add(`${path} was not read: ${error.reason}.`);
      return null;
    }
  });

  /** For a file beside the pipelines, such as package.json. Empty if it is absent. */
  text(path: string): string {
    return (this.has(path) && this.source(path)?.text) || "";
  }

  /** For a file that may be no pipeline at all: empty, and no note, if it cannot be read. */
  peek(path: string): string {
    const full = join(this.root, path);
    return (isInside(this.root, realLocation(full)) && tryReadText(full, { maxBytes: CI_LIMITS.fileBytes })) || "";
  }

  /** `owner/repo`, if the project's origin is on github.com. */
  readonly githubRepository = lazy((): string | undefined => {
    const origin = git(this.root, ["config", "--get", "remote.origin.url"])?.trim() ?? "";
    return /[/@]github\.com[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(origin)?.[1];
  });

  readonly yaml = memoize((source: Source): YamlFile | UserError => {
    try {
      return parseYamlSource(source);
    } catch (error) {
      if (error instanceof UserError) return error;
      throw error;
    }
  });
}
