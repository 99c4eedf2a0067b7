import { addTo, groupBy } from "../../core/collections.ts";
import { isUnder, joinPath, parentOf } from "../../core/paths.ts";
import { goDirectives } from "../manifests/go.ts";
import { filesOf, type ResolveContext, type Resolver } from "./resolver.ts";

export function goResolver(context: ResolveContext): Resolver {
  const { tree } = context;
  const modules = tree.named("go.mod", "go.work").flatMap((path) =>
    goDirectives(tree.text(path)).flatMap(({ verb, words }) => {
      const [name = "", home, replacement = ""] = [words[0], parentOf(path), words.at(-1)];
      if (verb === "module") return [{ name, home, folder: home }];
      return verb === "replace" && replacement.startsWith(".")
        ? [{ name, home, folder: joinPath(home, replacement) }]
        : [];
    }),
  );
  const sources = filesOf(context, "go");
  const isTest = (path: string): boolean => path.endsWith("_test.go");
  const byFolder = groupBy(
    sources.map(([path]) => path).filter((path) => !isTest(path)),
    parentOf,
  );
  const declarers = new Map<string, string[]>();
  for (const [path, { symbols, namespaces }] of sources) {
    const names = symbols.filter(({ parent, name }) => parent === null && name !== "init" && name !== "main");
    for (const { name } of names) addTo(declarers, `${parentOf(path)} ${namespaces[0]} ${name}`, path);
  }

  return {
    targets({ specifier }, importer) {
      const [module] = modules
        .filter(({ name }) => name !== "" && isUnder(name, specifier))
        .sort(
          (a, b) =>
            b.name.length - a.name.length || Number(isUnder(b.home, importer)) - Number(isUnder(a.home, importer)),
        );
      return (module && byFolder.get(joinPath(module.folder, `.${specifier.slice(module.name.length)}`))) ?? [];
    },
    references(importer, { mentions, namespaces }) {
      return mentions.flatMap(([name]) => {
        const paths = declarers.get(`${parentOf(importer)} ${namespaces[0]} ${name}`) ?? [];
        return paths.length === 1 ? paths.filter((path) => isTest(importer) || !isTest(path)) : [];
      });
    },
  };
}
