import { foldersUpFrom, joinPath, nameOf, parentOf } from "../../core/paths.ts";
import type { RawImport } from "../types.ts";
import { filesOf, type ResolveContext, type Resolver } from "./resolver.ts";

/** A module: a file, and the inline modules within it. */
interface Module {
  file: string;
  within: string[];
}

/** Cargo makes a crate of each file in these places. */
const CRATE_ROOT = /(?:^|\/)(?:(?:lib|main|build)\.rs|(?:src\/bin|tests|examples|benches)\/[^/]+\.rs)$/;

export function rustResolver(context: ResolveContext): Resolver {
  const { files, manifests } = context;
  const existing = (paths: string[]): string | undefined => paths.find((path) => files.has(path));
  const entries = manifests
    .filter(({ ecosystem }) => ecosystem === "cargo")
    .flatMap(({ folder, entries }) => entries.map((entry) => ({ ...entry, file: joinPath(folder, entry.target) })))
    .filter(({ file }) => files.has(file));
  const crates = new Map(
    entries.filter(({ kind }) => kind === "library").map(({ name, file }) => [name?.replaceAll("-", "_"), file]),
  );
  const declaredRoots = new Set(entries.map(({ file }) => file));
  const isRoot = (file: string): boolean => declaredRoots.has(file) || CRATE_ROOT.test(file);

  const fileOfChild = ({ file, within }: Module, name: string): string | undefined => {
    const ownsFolder = isRoot(file) || nameOf(file) === "mod.rs";
    const base = joinPath(
      ownsFolder ? parentOf(file) : file.slice(0, -".rs".length),
      ...within,
      name.replace(/^r#/, ""),
    );
    return existing([`${base}.rs`, `${base}/mod.rs`]);
  };
  const fileOfMod = ({ specifier, paths, within = [] }: RawImport, file: string): string | undefined =>
    paths
      ? existing(paths.map((path) => joinPath(parentOf(file), ...within, path)))
      : fileOfChild({ file, within }, specifier);

  const keyOf = ({ file, within }: Module, name: string): string => [file, ...within, name].join("::");
  const children = new Map<string, string>();
  const parents = new Map<string, Module>();
  for (const [file, { imports }] of filesOf(context, "rust")) {
    for (const item of imports.filter(({ form }) => form === "mod")) {
      const [child, module] = [fileOfMod(item, file), { file, within: item.within ?? [] }];
      if (!child) continue;
      children.set(keyOf(module, item.specifier), child);
      if (!parents.has(child)) parents.set(child, module);
    }
  }

  /** A `mod` inside a macro is not seen, so the layout on disk is the fallback. */
  const parentOfModule = ({ file, within }: Module): Module | undefined => {
    if (within.length > 0) return { file, within: within.slice(0, -1) };
    if (parents.has(file) || isRoot(file)) return parents.get(file);
    const folders = foldersUpFrom(parentOf(file));
    const folder = folders[nameOf(file) === "mod.rs" ? 1 : 0] ?? "";
    const found = existing([`${folder}.rs`, ...["mod.rs", "lib.rs", "main.rs"].map((name) => joinPath(folder, name))]);
    return found === undefined ? undefined : { file: found, within: [] };
  };
  const crateRootOf = (start: Module): Module => {
    const seen = new Set<string>();
    let module = start;
    for (let above = parentOfModule(module); above && !seen.has(keyOf(above, "")); above = parentOfModule(module)) {
      seen.add(keyOf(above, ""));
      module = above;
    }
    return module;
  };

  const childOf = (module: Module, name: string, mayGuess: boolean): Module | undefined => {
    const declared = children.get(keyOf(module, name));
    if (declared) return { file: declared, within: [] };
    const parent = module.within.at(-1) ?? null;
    const isInline = files
      .get(module.file)
      ?.symbols.some((symbol) => symbol.kind === "module" && symbol.name === name && symbol.parent === parent);
    if (isInline) return { file: module.file, within: [...module.within, name] };
    const file = mayGuess && /^[a-z_]/.test(name) ? fileOfChild(module, name) : undefined;
    return file === undefined ? undefined : { file, within: [] };
  };

  const resolveUse = (path: string, from: Module): string | undefined => {
    const [first = "", ...rest] = path.replace(/^::/, "").split("::");
    const crate = crates.get(first);
    let module: Module | undefined;
    if (first === "crate") module = crateRootOf(from);
    else if (first === "self") module = from;
    else if (first === "super") module = parentOfModule(from);
    else module = childOf(from, first, false) ?? (crate === undefined ? undefined : { file: crate, within: [] });
    for (const name of rest) {
      const next: Module | undefined =
        module && (name === "super" ? parentOfModule(module) : childOf(module, name, true));
      if (!next) break;
      module = next;
    }
    return module?.file;
  };

  return {
    targets(item, file) {
      if (item.form === "mod") return [fileOfMod(item, file) ?? []].flat();
      return (item.paths ?? []).flatMap((path) => resolveUse(path, { file, within: item.within ?? [] }) ?? []);
    },
  };
}
