import { snakeCase } from "../../../core/inflect.ts";
import { nearestTo } from "../../../scan/resolve/resolver.ts";
import { lastName } from "../../model/ir.ts";
import { findMember } from "../classes.ts";
import { loadModule } from "../modules.ts";
import type { Scope } from "../scope.ts";
import type { Tracer } from "../tracer.ts";
import { type ClassValue, type Maybe, siteOf } from "../values.ts";
import { firstOf, type Linker, once } from "./linker.ts";

/** A namespace that this many files reopen is read only from the file named after it. */
const MOST_REOPENINGS = 6;

/** The class or module of exactly that name. */
export function rubyClass(tracer: Tracer, full: string, from: string): ClassValue | undefined {
  const name = lastName(full);
  const declared = tracer.program
    .declaring("ruby", name)
    .filter(({ symbol }) => symbol.kind === "class" || symbol.kind === "module");
  const paths = declared.map(({ file }) => file.path);
  const letters = (text: string): string => text.toLowerCase().replaceAll("_", "");
  const ending = letters(`/${full.split("::").map(snakeCase).join("/")}.rb`);
  const conventional = paths.filter((path) => letters(`/${path}`).endsWith(ending));
  const defined = (files: string[]): ClassValue | undefined => {
    for (const path of files) loadModule(tracer, path);
    const found = tracer
      .registered(`class ${full}`)
      .filter((value): value is ClassValue => value.kind === "class" && files.includes(siteOf(value).file));
    const nearest = nearestTo(
      from,
      found.map((value) => siteOf(value).file),
    );
    const size = ({ node }: ClassValue): number => node.bases.length * 100 + node.methods.length + node.fields.length;
    return found
      .filter((value) => !files.every((path) => conventional.includes(path)) || nearest.includes(siteOf(value).file))
      .sort((a, b) => size(b) - size(a))[0];
  };
  return defined(conventional) ?? (paths.length <= MOST_REOPENINGS ? defined(paths) : undefined);
}

function constantIn(tracer: Tracer, scope: Scope, name: string): Maybe {
  const { path } = scope.module;
  const nesting = name.startsWith("::") ? [] : (scope.owner?.name.split("::") ?? []);
  const bare = name.replace(/^::/, "");
  const prefixes = [...nesting.map((_, at) => `${nesting.slice(0, nesting.length - at).join("::")}::`), ""];
  const found = firstOf(prefixes, (prefix) => rubyClass(tracer, prefix + bare, path));
  if (found) return found;
  const split = bare.lastIndexOf("::");
  if (split > 0) {
    const holder = constantIn(tracer, scope, bare.slice(0, split));
    return holder?.kind === "class" ? findMember(tracer, holder, bare.slice(split + 2), holder) : undefined;
  }
  for (let outer: Scope | null = scope; outer; outer = outer.parent) {
    const { owner } = outer;
    if (owner?.node.fields.some((field) => field.name === bare)) return findMember(tracer, owner, bare, owner);
  }
  return undefined;
}

const found = new WeakMap<Tracer, Map<string, Maybe>>();

export const rubyLinker: Linker = {
  import: (tracer, _, specifier) => tracer.root(specifier),
  exported: (_, module, name) => module.scope.own(name),
  free(tracer, scope, name) {
    if (!/^[A-Z:]/.test(name)) return undefined;
    const known = found.get(tracer) ?? new Map<string, Maybe>();
    found.set(tracer, known);
    const key = `${scope.module.path} ${scope.owner?.name} ${name}`;
    if (!known.has(key))
      known.set(
        key,
        once(key, () => constantIn(tracer, scope, name)),
      );
    return known.get(key);
  },
};
