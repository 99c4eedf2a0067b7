import { parentOf } from "../../core/paths.ts";
import { asRecord, asString } from "../../core/values.ts";
import type { ProjectTree } from "../project-tree.ts";

export type Ecosystem = "npm" | "python" | "cargo" | "go" | "maven" | "gradle" | "nuget" | "ruby" | "composer";

export interface Dependency {
  name: string;
  /** The range as written. */
  version: string | null;
  /** Needed to develop the project, not to run it. */
  dev: boolean;
}

export interface DeclaredEntry {
  kind: "cli" | "library";
  name: string | null;
  /** A path from the manifest's folder, or a Python module, as written. */
  target: string;
}

export interface Manifest {
  path: string;
  folder: string;
  ecosystem: Ecosystem;
  name: string | null;
  version: string | null;
  description: string | null;
  license: string | null;
  dependencies: Dependency[];
  scripts: Record<string, string>;
  entries: DeclaredEntry[];
  /** Required versions of runtimes, by `node`, `python`, `go` and so on. */
  runtimes: Partial<Record<string, string>>;
}

/** One kind of manifest. Its file is read as data, never run. */
export interface ManifestReader {
  ecosystem: Ecosystem;
  /** Tested against the whole path. */
  files: RegExp;
  /** Null where the file turns out to be no manifest. */
  read(path: string, tree: ProjectTree): Partial<Manifest> | null;
}

export function completeManifest(path: string, ecosystem: Ecosystem, fields: Partial<Manifest>): Manifest {
  const blank = { name: null, version: null, description: null, license: null };
  const lists = { dependencies: [], scripts: {}, entries: [], runtimes: {} };
  return { path, folder: parentOf(path), ecosystem, ...blank, ...lists, ...fields };
}

/** The four fields that most formats spell alike. */
export function identityOf(table: unknown): Partial<Manifest> {
  const { name, version, description, license } = asRecord(table);
  return {
    name: asString(name),
    version: asString(version),
    description: asString(description),
    license: asString(license) ?? asString(asRecord(license).type) ?? asString(asRecord(license).text),
  };
}

/** A table of name to range, or to a table with a `version`. */
export function dependencyTable(table: unknown, dev: boolean): Dependency[] {
  return Object.entries(asRecord(table)).map(([name, value]) => ({
    name,
    version: asString(value) ?? asString(asRecord(value).version),
    dev,
  }));
}

export function stringTable(table: unknown): Record<string, string> {
  return Object.fromEntries(
    Object.entries(asRecord(table)).filter((entry): entry is [string, string] => typeof entry[1] === "string"),
  );
}
