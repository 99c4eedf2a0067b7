// What the language modules share.

import { uniqueBy } from "../../core/collections.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import type { CodeSymbol, SourceFacts } from "../types.ts";

const SIGNATURE_CHARACTERS = 400;

export const HTTP_METHODS = new Set(["get", "post", "put", "patch", "delete", "head", "options"]);

export function emptyFacts(): SourceFacts {
  return { symbols: [], imports: [], env_reads: [], routes: [], calls: [], mentions: [], namespaces: [] };
}

export function signatureText(source: string): string {
  return truncate(
    oneLine(source)
      .replace(/([([]) /g, "$1")
      .replace(/,? ([)\]])/g, "$1"),
    SIGNATURE_CHARACTERS,
  );
}

/** Leaves out the optional fields that are empty, which keeps the cache and the JSON small. */
export function makeSymbol({ signature, decorators, bases, ...required }: CodeSymbol): CodeSymbol {
  const symbol: CodeSymbol = required;
  if (signature) symbol.signature = signatureText(signature);
  if (decorators?.length) symbol.decorators = decorators;
  if (bases?.length) symbol.bases = bases;
  return symbol;
}

/** Overloads, accessor pairs and reassignments are one symbol, at its first line. */
export function firstOfEach(symbols: readonly CodeSymbol[]): CodeSymbol[] {
  return uniqueBy(symbols, ({ parent, name, kind }) => `${parent} ${name} ${kind}`);
}

/** `pkg.List<T>` is `List`. */
export function bareTypeName(type: string): string {
  return /[\p{L}\p{N}_$]*$/u.exec(type.replace(/[<[(][\s\S]*/, "").trim())?.[0] ?? "";
}

export function joinRoute(prefix: string, path: string): string {
  return `/${[prefix, path].flatMap((part) => part.replace(/^\/|\/$/g, "") || []).join("/")}`;
}

export function isEnvName(name: string | null | undefined): name is string {
  return /^[A-Za-z_][\w.-]*$/.test(name ?? "");
}
