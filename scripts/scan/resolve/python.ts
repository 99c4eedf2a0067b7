import { basename } from "node:path";
import { memoize, unique } from "../../core/collections.ts";
import { foldersUpFrom, isUnder, joinPath, parentOf } from "../../core/paths.ts";
import type { ResolveContext, Resolver } from "./resolver.ts";

/** Stands for the folder above the project, when the project's own folder is a package. */
const ABOVE_ROOT = "..";

export function pythonResolver({ tree, manifests, files }: ResolveContext): Resolver {
  const isPackage = (folder: string): boolean => tree.has(joinPath(folder, "__init__.py"));
  const homes = unique([
    ...manifests.filter(({ ecosystem }) => ecosystem === "python").map(({ folder }) => folder),
    ...tree.named("manage.py").map(parentOf),
  ]);

  const moduleFile = memoize((path: string): string | undefined =>
    [joinPath(path, "__init__.py"), `${path}.py`, joinPath(path, "__init__.pyi"), `${path}.pyi`].find((file) =>
      files.has(file),
    ),
  );

  const rootsFor = memoize((folder: string): string[] => {
    const above = foldersUpFrom(folder);
    // The topmost package of the unbroken run around the importer. A folder in no package runs as scripts.
    let top = above.findIndex(isPackage);
    while (top >= 0 && top + 1 < above.length && isPackage(above[top + 1] ?? "")) top++;
    const own = top < 0 ? folder : (above[top + 1] ?? ABOVE_ROOT);
    const nearFirst = [...above.filter((home) => homes.includes(home)), "", ...homes];
    const roots = unique([own, ...nearFirst.flatMap((home) => [home, joinPath(home, "src")])]);
    // Inside a package, its modules are not importable by their bare names.
    const isOwnPackage = (root: string): boolean => isPackage(root) && isUnder(root, folder);
    return roots.filter((root) => !isOwnPackage(root) || (root !== folder && homes.includes(root)));
  });

  const under = (root: string, parts: string[]): string | null => {
    if (root !== ABOVE_ROOT) return joinPath(root, ...parts);
    return parts[0] === basename(tree.root) ? joinPath("", ...parts.slice(1)) : null;
  };

  return {
    targets({ specifier, names }, importer) {
      const dots = specifier.search(/[^.]|$/);
      const parts = specifier.slice(dots).split(".").filter(Boolean);
      const folder = parentOf(importer);
      const roots = dots > 0 ? foldersUpFrom(folder).slice(dots - 1, dots) : rootsFor(folder);
      for (const root of roots) {
        const path = under(root, parts);
        if (path === null) continue;
        const found = (names ?? ["*"]).flatMap((name) => moduleFile(joinPath(path, name)) ?? moduleFile(path) ?? []);
        if (found.length > 0) return found;
      }
      return [];
    },
  };
}
