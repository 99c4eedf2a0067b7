import { memoize } from "../../core/collections.ts";
import { joinPath, parentOf } from "../../core/paths.ts";
import { asList, asRecord, asString, asStrings, dig } from "../../core/values.ts";
import type { ProjectTree } from "../project-tree.ts";

/** Folders are relative to the project's root. */
export interface CompilerPaths {
  baseUrl?: string;
  paths?: Record<string, unknown>;
  /** The folder of the file that declares `paths`, which they start from without a `baseUrl`. */
  pathsFolder?: string;
  outDir?: string;
  rootDir?: string;
}

/**
 * The options that apply in a folder. `extends` is followed among the project's own files, so
 * that it works before anything is installed; `packageFolder` finds a workspace package.
 */
export function compilerPathsFinder(
  tree: ProjectTree,
  packageFolder: (name: string) => string | undefined,
): (folder: string) => CompilerPaths {
  const locate = (specifier: string, folder: string): string | undefined => {
    const [, name = "", rest = ""] = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/.exec(specifier) ?? [];
    const home = packageFolder(name);
    const base = specifier.startsWith(".")
      ? joinPath(folder, specifier)
      : home === undefined
        ? null
        : joinPath(home, rest);
    return base === null
      ? undefined
      : [base, `${base}.json`, joinPath(base, "tsconfig.json")].find((path) => tree.has(path));
  };

  const read = (path: string | undefined, leaf: string, chain: readonly string[]): CompilerPaths => {
    if (!path || chain.includes(path)) return {};
    const [data, folder] = [tree.data(path), parentOf(path)];
    const inherited = asStrings(data.extends).map((base) => read(locate(base, folder), leaf, [...chain, path]));
    const options: CompilerPaths = Object.assign({}, ...inherited);
    const own = asRecord(data.compilerOptions);
    for (const key of ["baseUrl", "outDir", "rootDir"] as const) {
      const value = asString(own[key]);
      if (value !== null) options[key] = fromFolder(folder, leaf, value);
    }
    return own.paths ? { ...options, paths: asRecord(own.paths), pathsFolder: folder } : options;
  };

  const find = memoize((folder: string): CompilerPaths => {
    const path = ["tsconfig.json", "jsconfig.json"]
      .map((name) => joinPath(folder, name))
      .find((file) => tree.has(file));
    if (!path) return folder === "" ? {} : find(parentOf(folder));
    const own = read(path, folder, []);
    if (own.paths) return own;
    // A solution file, as Vite's templates have, leaves the options to the files beside it that it refers to.
    const siblings = asList(tree.data(path).references)
      .map((reference) => locate(`./${dig(reference, "path")}`, folder))
      .filter((file) => file !== undefined && parentOf(file) === folder);
    return siblings.map((file) => read(file, folder, [])).find((options) => options.paths) ?? own;
  });
  return find;
}

function fromFolder(folder: string, leaf: string, value: string): string {
  return value.startsWith("${configDir}")
    ? joinPath(leaf, `.${value.slice("${configDir}".length)}`)
    : joinPath(folder, value);
}

/** What `paths` and `baseUrl` make of a bare specifier. As in the compiler, the longest prefix wins. */
export function aliasedPaths(specifier: string, { baseUrl, paths = {}, pathsFolder = "" }: CompilerPaths): string[] {
  let best: { length: number; filler: string; targets: unknown } | undefined;
  for (const [pattern, targets] of Object.entries(paths)) {
    const [prefix = "", suffix] = pattern.split("*");
    const fits =
      suffix === undefined ? specifier === prefix : specifier.startsWith(prefix) && specifier.endsWith(suffix);
    const length = suffix === undefined ? Number.POSITIVE_INFINITY : prefix.length;
    if (!fits || (best && best.length >= length)) continue;
    best = { length, filler: specifier.slice(prefix.length, specifier.length - (suffix?.length ?? 0)), targets };
  }
  const mapped = asStrings(best?.targets).map((target) =>
    fromFolder(
      baseUrl ?? pathsFolder,
      pathsFolder,
      target.replace("*", () => best?.filler ?? ""),
    ),
  );
  return baseUrl === undefined ? mapped : [...mapped, joinPath(baseUrl, specifier)];
}
