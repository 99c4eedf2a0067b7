import { foldersUpFrom, joinPath, parentOf } from "../../core/paths.ts";
import { asRecord, asStrings, dig } from "../../core/values.ts";
import type { ResolveContext, Resolver } from "./resolver.ts";
import { freeNames, namespacesOf, TypeIndex } from "./type-index.ts";

export function phpResolver(context: ResolveContext): Resolver {
  const { tree, files } = context;
  const index = new TypeIndex(context, "php");
  const firstExisting = (paths: string[]): string[] => paths.filter((path) => files.has(path)).slice(0, 1);

  const autoloaded = (name: string, importer: string): string[] => {
    const home = foldersUpFrom(parentOf(importer)).find((folder) => tree.has(joinPath(folder, "composer.json"))) ?? "";
    const composer = tree.data(joinPath(home, "composer.json"));
    const prefixes = ["autoload", "autoload-dev"].flatMap((key) =>
      Object.entries(asRecord(dig(composer, key, "psr-4"))),
    );
    return prefixes
      .filter(([prefix]) => name.startsWith(prefix))
      .flatMap(([prefix, folders]) =>
        asStrings(folders).map((folder) =>
          joinPath(home, folder, `${name.slice(prefix.length).replaceAll("\\", "/")}.php`),
        ),
      );
  };

  return {
    targets({ specifier, form }, importer) {
      if (form) {
        const folders = form === "relative" ? [parentOf(importer)] : [parentOf(importer), ""];
        return firstExisting(folders.map((folder) => joinPath(folder, `./${specifier}`)));
      }
      const split = specifier.lastIndexOf("\\");
      const declared = index.find(specifier.slice(0, Math.max(split, 0)), specifier.slice(split + 1), importer);
      return declared.length > 0 ? declared : firstExisting(autoloaded(specifier, importer));
    },
    references: (importer, facts) =>
      namespacesOf(facts).flatMap((own) => index.findAny(own, freeNames(facts), importer)),
  };
}
