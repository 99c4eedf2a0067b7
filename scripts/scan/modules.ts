// The project as a handful of modules: folders, joined by the imports between them.

import { compareText, memoize, sum, tally } from "../core/collections.ts";
import { foldersUpFrom, isUnder, parentOf } from "../core/paths.ts";
import { isChore, isExample } from "./file-kinds.ts";
import { type Folder, folderTree, ownFiles } from "./folders.ts";
import type { Scan } from "./scan.ts";
import type { ScannedFile } from "./types.ts";

export interface Module {
  /** A folder; "" for the files at the root. It holds what lies below it and in no other module. */
  path: string;
  files: ScannedFile[];
  tokens: number;
  /** It has no files of its own, only folders too small to be modules. */
  isRemainder: boolean;
  /** The modules that it uses, most used first, each with the number of file-to-file edges. */
  imports: [path: string, edges: number][];
  /** 0 is the lowest. A module lies above those that it imports; in a cycle, above those that it imports more than they do it. */
  layer: number;
  /** The other modules that it both uses and is used by, directly or not. */
  cycle: string[];
}

/** The code that makes the product: no tests, examples, or files of tools. */
export function productFiles(scan: Scan, folder = ""): ScannedFile[] {
  const byFolder = knownProducts.get(scan) ?? memoize((inner: string) => findProductFiles(scan, inner));
  knownProducts.set(scan, byFolder);
  return [...byFolder(folder)];
}

/** Nearly every section of a document asks. */
const knownProducts = new WeakMap<Scan, (folder: string) => ScannedFile[]>();

function findProductFiles(scan: Scan, folder: string): ScannedFile[] {
  const sources = scan.files.filter(({ path, role }) => role === "source" && isUnder(folder, path));
  const product = sources.filter(
    ({ path }) => !isExample(path.slice(folder.length)) && !/(?:^|\/)\.[^/]+\//.test(path),
  );
  const parsed = product.filter(({ symbols, imports }) => symbols.length + imports.length > 0);
  const isAside = ({ path }: ScannedFile): boolean =>
    isChore(path.slice(folder.length)) || /^\/?docs?\//.test(path.slice(folder.length));
  // What the product imports is part of it, wherever it lies.
  const reached = new Set(parsed.filter((file) => !isAside(file)));
  const byPath = new Map(parsed.map((file) => [file.path, file]));
  for (const { imports } of reached) {
    for (const target of imports.flatMap(({ targets }) => targets.flatMap((path) => byPath.get(path) ?? [])))
      reached.add(target);
  }
  const core = parsed.filter((file) => reached.has(file));
  // Where most of the code lies in a folder such as scripts/, that is the product.
  return (
    [core.length > parsed.length / 2 ? core : [], parsed, product, sources].find((files) => files.length > 0) ?? []
  );
}

/** Splits the largest folder again and again, while there is room. What is not split off stays with its parent. */
function chooseFolders(files: readonly ScannedFile[], most: number): Set<string> {
  const root = folderTree(files);
  const chosen = new Set([""]);
  const isNotable = (folder: Folder): boolean => files.length < 100 || folder.tokens >= root.tokens / 200;
  const open = [root];
  for (let folder = open.shift(); folder; folder = open.sort((a, b) => b.tokens - a.tokens).shift()) {
    const isOnlyFolders = ownFiles(folder).length === 0;
    const isPassage = isOnlyFolders && folder.folders.length === 1;
    // A small folder is one concern, whatever it holds.
    if (!isPassage && folder.tokens < (root.tokens * 1.5) / most) continue;
    const largest = folder.folders.toSorted((a, b) => b.tokens - a.tokens);
    const parts = isPassage ? largest : largest.filter(isNotable).slice(0, Math.max(most - chosen.size, 0));
    if (isOnlyFolders && parts.length === largest.length) chosen.delete(folder.path);
    for (const part of parts) chosen.add(part.path);
    open.push(...parts);
  }
  return chosen;
}

/** Sorted by path. */
export function findModules(scan: Scan, folder = "", most = 16): Module[] {
  const files = productFiles(scan, folder);
  const chosen = chooseFolders(files, most);
  const homes = new Map(
    files.map(({ path }) => [path, foldersUpFrom(parentOf(path)).find((home) => chosen.has(home)) ?? ""]),
  );
  const modules = [...new Set(homes.values())].sort(compareText).map((path): Module => {
    const own = files.filter((file) => homes.get(file.path) === path);
    const used = own.flatMap((file) =>
      [...(scan.usage().get(file.path)?.files ?? [])].flatMap((target) => homes.get(target) ?? []),
    );
    const imports = tally(used.filter((other) => other !== path));
    const isRemainder =
      own.every((file) => parentOf(file.path) !== path) &&
      [...chosen].some((other) => other !== path && isUnder(path, other));
    return { path, isRemainder, files: own, tokens: sum(own, ({ tokens }) => tokens), imports, layer: 0, cycle: [] };
  });
  // A stray script at the root is no module of a project that has others.
  const isUsed = ({ path }: Module): boolean =>
    modules.some(({ imports }) => imports.some(([other]) => other === path));
  const kept = modules.filter(
    (module) =>
      module.path !== "" ||
      modules.length < 3 ||
      module.files.length > 2 ||
      module.imports.length > 0 ||
      isUsed(module),
  );
  assignLayers(kept);
  return kept;
}

function assignLayers(modules: readonly Module[]): void {
  const byPath = new Map(modules.map((module) => [module.path, module]));
  const reachOf = (start: Module): Set<string> => {
    const reached = new Set([start.path]);
    for (const path of reached) for (const [next] of byPath.get(path)?.imports ?? []) reached.add(next);
    return reached;
  };
  const reach = new Map(modules.map((module) => [module, reachOf(module)]));
  const reaches = (from: Module, to: Module): boolean => reach.get(from)?.has(to.path) ?? false;
  const edges = (from: Module, to: Module): number => from.imports.find(([path]) => path === to.path)?.[1] ?? 0;
  /** From -1, only imported, to 1, only importing. */
  const balance = (module: Module): number => {
    const [out, into] = [sum(modules, (other) => edges(module, other)), sum(modules, (other) => edges(other, module))];
    return (out - into) / (out + into || 1);
  };
  // What a module uses from outside its cycle reaches fewer modules than it does, and so is placed before it.
  const order = modules.toSorted(
    (a, b) => (reach.get(a)?.size ?? 0) - (reach.get(b)?.size ?? 0) || balance(a) - balance(b),
  );
  for (const [at, module] of order.entries()) {
    module.cycle = modules
      .filter((other) => other !== module && reaches(module, other) && reaches(other, module))
      .map(({ path }) => path);
    const below = order.slice(0, at).filter((other) => edges(module, other) > edges(other, module));
    module.layer = Math.max(-1, ...below.map(({ layer }) => layer)) + 1;
  }
}
