import { addTo } from "../../core/collections.ts";
import { joinPath, nameOf, parentOf, stemOf } from "../../core/paths.ts";
import { filesOf, nearestTo, type ResolveContext, type Resolver } from "./resolver.ts";

export function rubyResolver(context: ResolveContext): Resolver {
  const { tree, files } = context;
  const foldersNamed = (...names: string[]): string[] =>
    [...tree.folders()].filter((folder) => names.includes(nameOf(folder)));
  const libraries = foldersNamed("lib");
  // Test runners put their own folder on the load path.
  const testFolders = foldersNamed("spec", "test");
  const fileAt = (path: string): string[] => [`${path}.rb`, path].filter((file) => files.has(file)).slice(0, 1);

  const declarers = new Map<string, string[]>();
  for (const [path, { symbols, role }] of filesOf(context, "ruby")) {
    const types = symbols.filter(({ kind }) => kind === "class" || kind === "module");
    // Reopening `String` or a gem's module declares nothing: by convention a type lives in a file of its name.
    const own = types.filter(({ name }) => name.toLowerCase() === stemOf(path).replaceAll("_", ""));
    if (role === "source") for (const { name } of own) addTo(declarers, name, path);
  }

  return {
    targets({ specifier, form }, importer) {
      if (form === "relative") return fileAt(joinPath(parentOf(importer), specifier));
      const ownTests = testFolders.filter((folder) => importer.startsWith(`${folder}/`));
      const folders = specifier.startsWith("./") ? [""] : [...ownTests, ...libraries];
      return nearestTo(
        importer,
        folders.flatMap((folder) => fileAt(joinPath(folder, specifier))),
      ).slice(0, 1);
    },
    references: (_importer, { mentions }) =>
      mentions.flatMap(([name]) => {
        const paths = declarers.get(name) ?? [];
        return paths.length === 1 ? paths : [];
      }),
  };
}
