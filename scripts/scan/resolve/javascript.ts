import { isBuiltin } from "node:module";
import { memoize } from "../../core/collections.ts";
import { extensionOf, foldersUpFrom, isUnder, joinPath, parentOf, pathFrom } from "../../core/paths.ts";
import { asRecord, asStrings, isRecord } from "../../core/values.ts";
import { exportTargets } from "../manifests/npm.ts";
import { nodeWorkspaceFolders } from "../workspaces/markers.ts";
import type { ResolveContext, Resolver } from "./resolver.ts";
import { aliasedPaths, compilerPathsFinder } from "./tsconfig.ts";

const TWINS: Record<string, string[]> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx", ".ts"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".cts", ".mjs", ".cjs", ".d.ts", ".vue", ".svelte", ".json"];
const BUILD_FOLDER = /^(?:dist|build|lib|out|esm|cjs)(?:\/(?:esm|cjs|es|types|src|lib))?\//;

export interface ScriptResolver extends Resolver {
  /** The source behind a path that a package.json gives, which is often built from it. */
  sourceOf(packageFolder: string, target: string): string | undefined;
}

export function scriptResolver({ tree, manifests, files }: ResolveContext): ScriptResolver {
  const members = new Set(nodeWorkspaceFolders(tree));
  const hasOtherWorkspace = ["lerna.json", "nx.json", "rush.json"].some((marker) => tree.has(marker));
  const packages = new Map(
    manifests
      .filter(({ ecosystem, folder }) => ecosystem === "npm" && (hasOtherWorkspace || members.has(folder)))
      .map(({ name, folder }) => [name, folder]),
  );
  const compilerPaths = compilerPathsFinder(tree, (name) => packages.get(name));
  const manifestOf = (folder: string): Record<string, unknown> => tree.data(joinPath(folder, "package.json"));
  const packageAround = memoize((start: string) =>
    foldersUpFrom(start).find((folder) => tree.has(joinPath(folder, "package.json"))),
  );
  const existing = (paths: string[]): string | undefined => paths.find((path) => files.has(path));

  const asFile = (path: string): string | undefined => {
    const extension = extensionOf(path);
    const stem = path.slice(0, path.length - extension.length);
    const twins = (TWINS[extension] ?? []).map((twin) => stem + twin);
    const declarations = twins.slice(0, 1).map((twin) => twin.replace(/\.([cm]?ts)x?$/, ".d.$1"));
    return existing([...twins, path, ...EXTENSIONS.map((added) => path + added), ...declarations]);
  };
  const asIndex = (folder: string): string | undefined =>
    existing(EXTENSIONS.map((added) => joinPath(folder, `index${added}`)));
  const asModule = memoize((path: string): string | undefined => asFile(path) ?? asFolder(path));

  const sourceOf = (folder: string, target: string): string | undefined => {
    const { outDir, rootDir = joinPath(folder, "src") } = compilerPaths(folder);
    const path = joinPath(folder, target);
    const inner = pathFrom(folder, path);
    const unbuilt = [
      ...(outDir && isUnder(outDir, path) ? [joinPath(rootDir, pathFrom(outDir, path))] : []),
      ...(BUILD_FOLDER.test(inner)
        ? ["src", ""].map((home) => joinPath(folder, home, inner.replace(BUILD_FOLDER, "")))
        : []),
      ...(BUILD_FOLDER.test(inner) ? [joinPath(folder, "src", inner.replace(/^\w+\//, ""))] : []),
    ].map((built) => built.replace(/(?:\.d\.[cm]?ts|(?:\.(?:esm|cjs|umd|es))?\.[cm]?js)$/, ""));
    // A committed `lib/` is the source itself; a committed `dist/` is not.
    const candidates = /^(?:dist|build|out)\//.test(inner) ? [...unbuilt, path] : [path, ...unbuilt];
    return firstFound(candidates, (candidate) => asFile(candidate) ?? asIndex(candidate));
  };

  const asFolder = (folder: string): string | undefined => {
    const { source, module, main, types } = manifestOf(folder);
    return (
      firstFound(asStrings([source, module, main, types]), (target) => sourceOf(folder, target)) ?? asIndex(folder)
    );
  };

  const inPackage = (folder: string, subpath: string): string | undefined => {
    const { exports } = manifestOf(folder);
    if (!exports) {
      if (subpath === "") return asFolder(folder) ?? asIndex(joinPath(folder, "src"));
      return sourceOf(folder, subpath) ?? asModule(joinPath(folder, "src", subpath));
    }
    const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
    const targets = mappedTargets(hasSubpaths ? exports : { ".": exports }, subpath ? `./${subpath}` : ".");
    return firstFound(targets, (target) => sourceOf(folder, target));
  };

  const asBare = (specifier: string, folder: string): string | undefined => {
    const aliased = firstFound(aliasedPaths(specifier, compilerPaths(folder)), asModule);
    if (aliased || isBuiltin(specifier)) return aliased;
    const home = packageAround(folder);
    const own = home === undefined ? {} : manifestOf(home);
    if (specifier.startsWith("#")) {
      return firstFound(mappedTargets(asRecord(own.imports), specifier), (target) => sourceOf(home ?? "", target));
    }
    const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/.exec(specifier) ?? [];
    const range = asRecord(own.dependencies)[name] ?? asRecord(own.devDependencies)[name];
    const linked = /^(?:file|link):(.+)/.exec(String(range))?.[1];
    const target = linked ? joinPath(home ?? "", linked) : own.name === name && own.exports ? home : packages.get(name);
    return target === undefined ? undefined : inPackage(target, subpath);
  };

  return {
    sourceOf,
    targets({ specifier: written }, importer) {
      const specifier = written.replace(/\?.*/, "");
      const folder = parentOf(importer);
      const isRelative = /^\.\.?(?:\/|$)/.test(specifier);
      const asPath = /(?:^|\/)\.{0,2}$/.test(specifier) ? asFolder : asModule;
      const found = isRelative ? asPath(joinPath(folder, specifier)) : asBare(specifier, folder);
      return found === undefined ? [] : [found];
    },
  };
}

function firstFound(
  candidates: readonly string[],
  find: (candidate: string) => string | undefined,
): string | undefined {
  for (const candidate of candidates) {
    const found = find(candidate);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The files that an `exports` or `imports` map gives a key, under any condition: each leads to the same source. */
function mappedTargets(map: Record<string, unknown>, key: string): string[] {
  if (Object.hasOwn(map, key)) return exportTargets(map[key]);
  const [best] = Object.keys(map)
    .map((pattern) => ({ pattern, parts: pattern.split("*") }))
    .filter(
      ({ parts: [prefix = "", suffix] }) => suffix !== undefined && key.startsWith(prefix) && key.endsWith(suffix),
    )
    .sort((a, b) => b.pattern.indexOf("*") - a.pattern.indexOf("*") || b.pattern.length - a.pattern.length);
  if (!best) return [];
  const filler = key.slice(best.parts[0]?.length, key.length - (best.parts[1]?.length ?? 0));
  return exportTargets(map[best.pattern]).map((target) => target.replaceAll("*", () => filler));
}
