// Which definitions each file uses. Re-exports are followed, or barrel files would get all the credit.

import { lazy, memoize } from "../../core/collections.ts";
import type { CodeSymbol, FileFacts, ScannedFile } from "../types.ts";

export interface Definition {
  file: string;
  symbol: CodeSymbol;
}

export interface Usage {
  /** How often the file uses each definition of another file. */
  definitions: Map<Definition, number>;
  /** The files that it depends on, past any barrel. */
  files: Set<string>;
}

export function findUsage(files: readonly ScannedFile[], factsOf: ReadonlyMap<string, FileFacts>): Map<string, Usage> {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const declaredIn = memoize((file: string): Map<string, Definition> => {
    const { symbols = [], language } = byPath.get(file) ?? {};
    const isReachable = ({ parent, kind }: CodeSymbol): boolean =>
      parent === null || (language === "ruby" && kind !== "method");
    return new Map(
      symbols
        .filter(isReachable)
        .reverse()
        .map((symbol) => [symbol.name, { file, symbol }]),
    );
  });

  /** For each name that a file imports, where from and by what name. `*` holds the modules that it passes on whole. */
  const importedBy = memoize((file: string): Map<string, [target: string, name: string][]> => {
    const origins = new Map<string, [string, string][]>();
    for (const [at, { names = [], boundAs = names }] of factsOf.get(file)?.imports.entries() ?? []) {
      const targets = byPath.get(file)?.imports[at]?.targets ?? [];
      for (const [index, name] of names.entries()) {
        const local = boundAs[index] ?? name;
        origins.set(local, [
          ...(origins.get(local) ?? []),
          ...targets.map((target): [string, string] => [target, name]),
        ]);
      }
    }
    return origins;
  });

  const known = new Map<string, Definition | null>();
  const define = (file: string, exported: string): Definition | null => {
    const key = `${file}\0${exported}`;
    if (known.has(key)) return known.get(key) ?? null;
    // Set first, so that a cycle of re-exports ends.
    known.set(key, null);
    const name = factsOf.get(file)?.aliases?.find(([alias]) => alias === exported)?.[1] ?? exported;
    const own = declaredIn(file).get(name);
    const origins = importedBy(file);
    const starred = own ? [] : (origins.get("*") ?? []).map(([target]): [string, string] => [target, name]);
    // An import comes first: `const a = require("./a")` is declared here and defined there.
    let found: Definition | null = null;
    for (const [target, theirs] of origins.get(name) ?? starred) found ??= define(target, theirs);
    known.set(key, found ?? own ?? null);
    return found ?? own ?? null;
  };

  const usageOf = (file: ScannedFile): Usage => {
    const facts = factsOf.get(file.path);
    const mentions = new Map(facts?.mentions);
    const usage: Usage = { definitions: new Map(), files: new Set() };
    const use = (definition: Definition | null | undefined, count: number): boolean => {
      if (!definition || definition.file === file.path) return false;
      usage.definitions.set(definition, Math.max(count, usage.definitions.get(definition) ?? 0));
      usage.files.add(definition.file);
      return true;
    };
    const bound = importedBy(file.path);
    const free = lazy(() => [...mentions].filter(([name]) => !bound.has(name) && !declaredIn(file.path).has(name)));
    const useMentioned = (target: string): boolean => {
      const isBarrel = importedBy(target).size > 0 && declaredIn(target).size < importedBy(target).size;
      return (
        free().filter(([name, count]) => use(isBarrel ? define(target, name) : declaredIn(target).get(name), count))
          .length > 0
      );
    };

    for (const [at, { targets }] of file.imports.entries()) {
      const { names = ["*"], boundAs = names, form } = facts?.imports[at] ?? {};
      // To pass a name on is not to use it.
      const found = (form === "re-export" ? [] : targets).flatMap((target) =>
        names.map(
          (name, index) => use(define(target, name), mentions.get(boundAs[index] ?? name) ?? 1) || useMentioned(target),
        ),
      );
      if (!found.includes(true)) for (const target of targets) usage.files.add(target);
    }
    for (const target of file.references) if (!useMentioned(target)) usage.files.add(target);
    return usage;
  };
  return new Map(files.map((file) => [file.path, usageOf(file)]));
}
