import type { ResolveContext, Resolver } from "./resolver.ts";
import { freeNames, namespacesOf, TypeIndex } from "./type-index.ts";

export function javaResolver(context: ResolveContext): Resolver {
  const index = new TypeIndex(context, "java");
  return {
    targets({ specifier }, importer, facts) {
      const name = specifier.replace(/\.\*$/, "");
      const inPackage = name === specifier ? [] : index.findAny(name, freeNames(facts), importer);
      return inPackage.length > 0 ? inPackage : index.findQualified(name, importer);
    },
    references: (importer, facts) =>
      namespacesOf(facts).flatMap((own) => index.findAny(own, freeNames(facts), importer)),
  };
}
