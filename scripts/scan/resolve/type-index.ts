import { addTo } from "../../core/collections.ts";
import type { FileFacts } from "../types.ts";
import { filesOf, nearestTo, type ResolveContext } from "./resolver.ts";

/** Finds the files that declare a name, in languages where namespaces and not paths say where things are. */
export class TypeIndex {
  private readonly declarers = new Map<string, string[]>();

  constructor(context: ResolveContext, language: string) {
    for (const [path, facts] of filesOf(context, language)) {
      const names = new Set(facts.symbols.filter(({ parent }) => parent === null).map(({ name }) => name));
      for (const namespace of namespacesOf(facts))
        for (const name of names) addTo(this.declarers, `${namespace} ${name}`, path);
    }
  }

  find(namespace: string, name: string, importer: string): string[] {
    return nearestTo(importer, this.declarers.get(`${namespace} ${name}`) ?? []);
  }

  /** `a.b.Outer.Inner.member` is in the file of `a.b.Outer`. */
  findQualified(dotted: string, importer: string): string[] {
    const parts = dotted.split(".");
    for (let at = parts.length - 1; at >= 0; at--) {
      const found = this.find(parts.slice(0, at).join("."), parts[at] ?? "", importer);
      if (found.length > 0) return found;
    }
    return [];
  }

  /** The files of a namespace that declare any of the names. */
  findAny(namespace: string, names: readonly string[], importer: string): string[] {
    return names.flatMap((name) => this.find(namespace, name, importer));
  }
}

export function namespacesOf({ namespaces }: FileFacts): string[] {
  return namespaces.length > 0 ? [...new Set(namespaces)] : [""];
}

/** The names that the file mentions, less those that it declares or imports by name. */
export function freeNames({ mentions, symbols, imports }: FileFacts): string[] {
  const taken = new Set([
    ...symbols.filter(({ parent }) => parent === null).map(({ name }) => name),
    ...imports.flatMap((item) => item.boundAs ?? item.names ?? []),
  ]);
  return mentions.map(([name]) => name).filter((name) => !taken.has(name));
}
