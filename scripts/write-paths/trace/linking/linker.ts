import type { Module, Scope } from "../scope.ts";
import type { Tracer } from "../tracer.ts";
import { type ClassValue, type Maybe, outside, type Value } from "../values.ts";

/** How one language finds a name in another file. */
export interface Linker {
  import(tracer: Tracer, from: Module, specifier: string, name: string | null): Value;
  exported(tracer: Tracer, module: Module, name: string): Maybe;
  /** A name that no scope holds. */
  free(tracer: Tracer, scope: Scope, name: string): Maybe;
  /** A member that is declared away from its type. */
  member?(tracer: Tracer, of: ClassValue, name: string): Maybe;
}

/** Project code that was not found, or does not parse. */
export const missing = (name: string): Value => outside(`!${name}`);

const searching = new Set<string>();

/** Wildcard imports can form a ring, and a search must leave it. */
export function once(key: string, search: () => Maybe): Maybe {
  if (searching.has(key)) return undefined;
  searching.add(key);
  try {
    return search();
  } finally {
    searching.delete(key);
  }
}

export function firstOf<T>(items: Iterable<T>, find: (item: T) => Maybe | null): Maybe {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}
