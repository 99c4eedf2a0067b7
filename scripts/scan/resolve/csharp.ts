import { memoize, unique } from "../../core/collections.ts";
import type { FileFacts } from "../types.ts";
import { filesOf, type ResolveContext, type Resolver } from "./resolver.ts";
import { freeNames, namespacesOf, TypeIndex } from "./type-index.ts";

export function csharpResolver(context: ResolveContext): Resolver {
  const index = new TypeIndex(context, "csharp");
  const globalUsings = unique(
    filesOf(context, "csharp").flatMap(([, { imports }]) =>
      imports.filter(({ form }) => form === "global").map(({ specifier }) => specifier),
    ),
  );
  // `[Cached]` names the type CachedAttribute.
  const namesIn = memoize((facts: FileFacts) => freeNames(facts).flatMap((name) => [name, `${name}Attribute`]));
  return {
    targets({ specifier }, importer, facts) {
      const inNamespace = index.findAny(specifier, namesIn(facts), importer);
      if (inNamespace.length > 0) return inNamespace;
      // `using static` and aliases name a type.
      const [, namespace = "", type = ""] = /^(.*)\.(\w+)$/.exec(specifier.replace(/<.*/, "")) ?? [];
      return index.find(namespace, type, importer);
    },
    references(importer, facts) {
      const enclosing = namespacesOf(facts).flatMap((own) =>
        own.split(".").map((_, at, parts) => parts.slice(0, at + 1).join(".")),
      );
      const visible = unique([...enclosing, "", ...globalUsings]);
      return namesIn(facts).flatMap((name) => {
        const declaring = visible
          .map((namespace) => index.find(namespace, name, importer))
          .filter((paths) => paths.length > 0);
        return declaring.length === 1 ? declaring.flat() : [];
      });
    },
  };
}
