import type { Manifest } from "../manifests/manifest.ts";
import type { ProjectTree } from "../project-tree.ts";
import type { FileFacts, RawImport } from "../types.ts";

export interface ResolveContext {
  tree: ProjectTree;
  manifests: readonly Manifest[];
  /** The scanned files. Nothing else can be a target. */
  files: ReadonlyMap<string, FileFacts>;
}

/** One language's rules for finding files. Unresolved is better than guessed. */
export interface Resolver {
  targets(item: RawImport, importer: string, facts: FileFacts): string[];
  /** Files that the language lets this one use with no import. */
  references?(importer: string, facts: FileFacts): string[];
}

export function filesOf({ files }: ResolveContext, language: string): [string, FileFacts][] {
  return [...files].filter(([, facts]) => facts.language === language);
}

/** Of several files that declare one name, as twin modules do, those that share the longest path with the importer. */
export function nearestTo(importer: string, candidates: readonly string[]): string[] {
  if (candidates.length < 2) return [...candidates];
  const folders = importer.split("/");
  const shared = candidates.map((path) => path.split("/").findIndex((part, at) => part !== folders[at]));
  const longest = Math.max(...shared);
  return candidates.filter((_, at) => shared[at] === longest);
}
