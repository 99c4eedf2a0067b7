import { join } from "node:path";
import { groupBy, lazy, memoize } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { parseJsonc } from "../core/formats/json.ts";
import { parseToml } from "../core/formats/toml.ts";
import { parseYaml } from "../core/formats/yaml.ts";
import { extensionOf, nameOf, parentOf, pathInside } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import { asRecord } from "../core/values.ts";
import type { Warning } from "./types.ts";
import type { Walk } from "./walk.ts";

/** The walked paths, with manifests and configuration read on demand. A broken file is a warning, and reads as empty. */
export class ProjectTree {
  readonly root: string;
  /** The project's own paths: nothing vendored or excluded. */
  readonly paths: readonly string[];
  readonly warnings: Warning[] = [];
  private readonly present: Set<string>;
  private readonly unopened: Set<string>;

  constructor({ root, paths, skipped }: Walk) {
    const skippedFor = (...reasons: string[]): Set<string> =>
      new Set(skipped.filter(({ reason }) => reasons.includes(reason)).map(({ path }) => path));
    const foreign = skippedFor("vendored", "excluded");
    this.root = root;
    this.paths = paths.filter((path) => !foreign.has(path));
    this.present = new Set(this.paths);
    this.unopened = skippedFor("secret", "binary", "submodule");
  }

  has(path: string): boolean {
    return this.present.has(path);
  }

  /** Every folder that holds a path, the root included. */
  readonly folders = lazy((): Set<string> => {
    const folders = new Set([""]);
    for (const path of this.paths) {
      for (let folder = parentOf(path); !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
    }
    return folders;
  });

  private readonly byName = lazy(() => groupBy(this.paths, nameOf));

  named(...names: string[]): string[] {
    return names.flatMap((name) => this.byName().get(name) ?? []);
  }

  matching(pattern: RegExp): string[] {
    return this.paths.filter((path) => pattern.test(path));
  }

  /** The empty string for a file that is absent or cannot be read. */
  readonly text = memoize((path: string): string => {
    if (!this.has(path) || this.unopened.has(path)) return "";
    return this.attempt(path, () => readText(pathInside(this.root, path), { shownAs: path }).text) ?? "";
  });

  /** A TOML, YAML or JSON file's top-level table. */
  readonly data = memoize((path: string): Record<string, unknown> => {
    const text = this.text(path);
    const extension = extensionOf(path);
    const isToml = extension === ".toml" || nameOf(path) === "Pipfile";
    const parse = isToml ? parseToml : /^\.ya?ml$/.test(extension) ? parseYaml : parseJsonc;
    return asRecord(text.trim() && this.attempt(path, () => parse(text, path)));
  });

  absolute(path: string): string {
    return join(this.root, path);
  }

  /** Runs `read`, and turns a fault in the file into a warning. */
  attempt<T>(path: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!this.isBroken(path))
        this.warnings.push({ file: path, line: error.fault.line ?? null, message: error.reason });
      return undefined;
    }
  }

  /** True once a read of the file has failed. */
  isBroken(path: string): boolean {
    return this.warnings.some(({ file }) => file === path);
  }
}
