import { lazy, uniqueBy } from "../../core/collections.ts";
import { foldersUpFrom, joinPath, parentOf, stemOf } from "../../core/paths.ts";
import { isChore, isSideCode } from "../file-kinds.ts";
import type { DeclaredEntry, Manifest } from "../manifests/manifest.ts";
import { scriptResolver } from "../resolve/javascript.ts";
import { pythonResolver } from "../resolve/python.ts";
import type { ResolveContext } from "../resolve/resolver.ts";

const USUAL_NAMES = /^(?:index|main|__main__|app|server|program|bootstrap|startup)$/i;

export interface EntryPoint {
  path: string;
  kind: "cli" | "library" | "api" | "program";
  name: string | null;
  /** How it is known: a manifest declares it, it has a `main`, or only its file name suggests it. */
  source: "manifest" | "main" | "name";
}

export function findEntryPoints(context: ResolveContext, manifests: readonly Manifest[]): EntryPoint[] {
  const { files } = context;
  const scripts = lazy(() => scriptResolver(context));
  const python = lazy(() => pythonResolver(context));
  const fileOf = ({ target }: DeclaredEntry, { ecosystem, folder, path }: Manifest): string | undefined => {
    const facts = files.get(path);
    if (ecosystem === "npm") return scripts().sourceOf(folder, target);
    if (ecosystem !== "python") return files.has(joinPath(folder, target)) ? joinPath(folder, target) : undefined;
    return facts && python().targets({ specifier: target.replace(/:.*/, ""), line: 1 }, path, facts)[0];
  };
  const byManifest = manifests.map((manifest) =>
    manifest.entries.flatMap((entry): EntryPoint[] => {
      const path = fileOf(entry, manifest);
      return path ? [{ path, kind: entry.kind, name: entry.name, source: "manifest" }] : [];
    }),
  );
  // Each package's first comes before any package's second, so that a short list covers the project.
  const declared = [...byManifest.flatMap((own) => own.slice(0, 1)), ...byManifest.flatMap((own) => own.slice(1))];

  const sources = [...files].filter(([path, { role }]) => role === "source" && !isSideCode(path));
  const found = (path: string, source: EntryPoint["source"]): EntryPoint => {
    const kind = files.get(path)?.routes.length || stemOf(path) === "server" ? "api" : "program";
    return { path, kind, name: null, source };
  };
  const mains = sources
    .filter(([path, facts]) => facts.has_main && !isChore(path))
    .map(([path]) => found(path, "main"));

  // A file's name counts only at the top of a package that has given no better sign.
  const homes = new Set(["", ...manifests.map(({ folder }) => folder)]);
  const homeOf = (path: string): string => foldersUpFrom(parentOf(path)).find((folder) => homes.has(folder)) ?? "";
  const settled = new Set([...declared, ...mains].map(({ path }) => homeOf(path)));
  const named = sources
    .filter(([path, { symbols, imports }]) => USUAL_NAMES.test(stemOf(path)) && symbols.length + imports.length > 0)
    .map(([path]) => ({ path, home: homeOf(path) }))
    .filter(
      ({ path, home }) =>
        !settled.has(home) && ["", "src", "app", "lib", "public"].some((top) => joinPath(home, top) === parentOf(path)),
    )
    .map(({ path }) => found(path, "name"));
  return uniqueBy([...declared, ...mains, ...named], ({ path }) => path);
}
