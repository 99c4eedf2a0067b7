import { nameOf, stemOf } from "../../../core/paths.ts";
import { pythonResolver } from "../../../scan/resolve/python.ts";
import type { Resolver } from "../../../scan/resolve/resolver.ts";
import { memberOf } from "../members.ts";
import { loadModule } from "../modules.ts";
import type { Module } from "../scope.ts";
import type { Tracer } from "../tracer.ts";
import type { Maybe, Value } from "../values.ts";
import { firstOf, type Linker, missing, once } from "./linker.ts";

const resolvers = new WeakMap<Tracer, Resolver>();

/** The file of a module, as `importer` would find it. */
export function pythonFile(tracer: Tracer, importer: string, specifier: string): string | undefined {
  const { context } = tracer.program.scan;
  const resolver = resolvers.get(tracer) ?? pythonResolver(context);
  resolvers.set(tracer, resolver);
  const facts = context.files.get(importer);
  return facts && resolver.targets({ specifier, line: 0 }, importer, facts)[0];
}

const below = (specifier: string, name: string): string =>
  specifier.endsWith(".") ? specifier + name : `${specifier}.${name}`;

function exported(tracer: Tracer, module: Module, name: string): Maybe {
  return once(`${module.path} ${name}`, () => module.scope.own(name) ?? fromWildcards(tracer, module, name));
}

function fromWildcards(tracer: Tracer, module: Module, name: string): Maybe {
  return firstOf(module.unit.wildcards.toReversed(), (specifier) => {
    const path = pythonFile(tracer, module.path, specifier);
    const other = path && loadModule(tracer, path);
    return other ? exported(tracer, other, name) : undefined;
  });
}

function moduleMember(tracer: Tracer, from: Module, specifier: string, name: string): Maybe {
  const path = pythonFile(tracer, from.path, specifier);
  const isPackage = !path || stemOf(nameOf(path)) === "__init__";
  const hasSubmodule = isPackage && pythonFile(tracer, from.path, below(specifier, name)) !== undefined;
  const module =
    path &&
    (!hasSubmodule || new RegExp(`^${name} *[=:]|import .*\\b${name}\\b`, "m").test(tracer.program.text(path))) &&
    loadModule(tracer, path);
  const own = module && module !== from ? exported(tracer, module, name) : undefined;
  if (own && !(hasSubmodule && own.kind === "outside" && /^[?!]/.test(own.path))) return own;
  return hasSubmodule ? namespace(tracer, from, below(specifier, name)) : undefined;
}

function namespace(tracer: Tracer, from: Module, specifier: string): Value {
  const find = (name: string): Maybe => {
    const found = moduleMember(tracer, from, specifier, name);
    // A folder with no `__init__.py` is a package too.
    return (
      found ?? (pythonFile(tracer, from.path, specifier) ? undefined : namespace(tracer, from, below(specifier, name)))
    );
  };
  return { kind: "namespace", find };
}

function imported(tracer: Tracer, from: Module, specifier: string, name: string | null): Value {
  const own = name === null ? undefined : moduleMember(tracer, from, specifier, name);
  if (own) return own;
  const isOwn = specifier.startsWith(".") || pythonFile(tracer, from.path, specifier) !== undefined;
  if (isOwn) return name === null ? namespace(tracer, from, specifier) : missing(`${specifier}.${name}`);
  return name === null ? tracer.root(specifier) : memberOf(tracer, tracer.root(specifier), name, from.scope, 0);
}

/** What a dotted path in a setting names. */
export function pythonObject(tracer: Tracer, from: Module, dotted: string): Value {
  const split = dotted.lastIndexOf(".");
  return imported(tracer, from, dotted.slice(0, Math.max(split, 0)), dotted.slice(split + 1));
}

export const pythonLinker: Linker = {
  import: imported,
  exported,
  free: (tracer, scope, name) => fromWildcards(tracer, scope.module, name),
};
