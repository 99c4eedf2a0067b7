import { addTo, memoize, unique } from "../../core/collections.ts";
import { joinPath, nameOf, parentOf, stemOf } from "../../core/paths.ts";
import type { CodeSymbol } from "../types.ts";
import { filesOf, nearestTo, type ResolveContext, type Resolver } from "./resolver.ts";

export function rubyResolver(context: ResolveContext): Resolver {
  const { tree, files } = context;
  const foldersNamed = (...names: string[]): string[] =>
    [...tree.folders()].filter((folder) => names.includes(nameOf(folder)));
  const libraries = foldersNamed("lib");
  // Test runners put their own folder on the load path.
  const testFolders = foldersNamed("spec", "test");
  const fileAt = (path: string): string[] => [`${path}.rb`, path].filter((file) => files.has(file)).slice(0, 1);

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
    references: constantResolver(context),
  };
}

/** `A::B` or `::A`, but not the `::B` of `value::B`. */
const CONSTANT_PATH = /(?<![\w)\].@$:])(?:::)?[A-Z]\w*(?:::[A-Z]\w*)*/g;
const ANCESTOR = /^[ \t]*(?:include|prepend|class[ \t]+[\w:]+[ \t]*<)[ \t]+([\w:]+)/gm;

const isType = ({ kind }: CodeSymbol): boolean => kind === "class" || kind === "module";

/** `A`, `A::B` and `A::B::C`, for the last of them. */
const prefixesOf = (path: string): string[] => path.split("::").map((_, at, all) => all.slice(0, at + 1).join("::"));

/** Finds constants as Ruby does: from the innermost scope outwards, then in ancestors, then at the top. */
function constantResolver(context: ResolveContext): NonNullable<Resolver["references"]> {
  const { tree } = context;

  /** The full name of each type that the file opens. */
  const typesIn = memoize((path: string): string[] => {
    const opened = new Map<string, string>();
    return (context.files.get(path)?.symbols ?? []).filter(isType).map(({ name, parent }) => {
      // Of `class A::B::C`, a symbol keeps only `B` as its parent.
      const written = (): string | undefined =>
        tree
          .text(path)
          .match(CONSTANT_PATH)
          ?.find((found) => found.endsWith(`${parent}::${name}`));
      const outer = parent === null ? undefined : opened.get(parent);
      const full = parent === null ? name : outer ? `${outer}::${name}` : (written() ?? `${parent}::${name}`);
      opened.set(name, full.replace(/^::/, ""));
      return full.replace(/^::/, "");
    });
  });

  const known = new Set<string>();
  const declarers = new Map<string, string[]>();
  for (const [path] of filesOf(context, "ruby").filter(([, { role }]) => role === "source")) {
    for (const full of new Set(typesIn(path))) {
      for (const prefix of prefixesOf(full)) known.add(prefix);
      // Reopening `String` or a gem's module declares nothing: by convention a type lives in a file of its name.
      if (bareName(full).toLowerCase() === stemOf(path).replaceAll("_", "")) addTo(declarers, full, path);
    }
  }
  const declared = new Set([...declarers.keys()].map(bareName));

  return (importer, { mentions }) => {
    const mentioned = new Set(mentions.map(([name]) => name).filter((name) => declared.has(name)));
    if (mentioned.size === 0) return [];
    const code = tree.text(importer).replace(/(?:^|[ \t])#(?!\{).*/gm, "");
    const own = typesIn(importer);
    const lookUp = (written: string, scopes: readonly string[]): string => {
      if (written.startsWith("::")) return written.slice(2);
      const [head] = written.split("::");
      const scope = scopes.find((outer) => known.has(`${outer}::${head}`) || own.includes(`${outer}::${head}`));
      return scope ? `${scope}::${written}` : written;
    };
    const lexical = own.toSorted((a, b) => b.split("::").length - a.split("::").length);
    const scopes = [...lexical, ...[...code.matchAll(ANCESTOR)].map(([, name = ""]) => lookUp(name, lexical))];
    return (
      unique(code.match(CONSTANT_PATH) ?? [])
        .flatMap((written) => prefixesOf(lookUp(written, scopes)).slice(-written.replace(/^::/, "").split("::").length))
        // The parser's mentions leave out what stands only in strings.
        .filter((full) => mentioned.has(bareName(full)) && !own.includes(full))
        .flatMap((full) => {
          const paths = nearestTo(importer, declarers.get(full) ?? []);
          return paths.length === 1 ? paths : [];
        })
    );
  };
}

const bareName = (full: string): string => full.slice(full.lastIndexOf(":") + 1);
