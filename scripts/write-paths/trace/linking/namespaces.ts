// Java and PHP, where a class is found by its qualified name.

import { nearestTo } from "../../../scan/resolve/resolver.ts";
import { lastName } from "../../model/ir.ts";
import { findMember } from "../classes.ts";
import { memberOf } from "../members.ts";
import { loadModule } from "../modules.ts";
import type { Module } from "../scope.ts";
import type { Tracer } from "../tracer.ts";
import type { Maybe } from "../values.ts";
import { firstOf, type Linker, missing } from "./linker.ts";

export function qualified(tracer: Tracer, from: Module, full: string): Maybe {
  const { program } = tracer;
  const name = lastName(full);
  const namespace = full.slice(0, -name.length - 1).replace(/^\\/, "");
  const declared = program
    .declaring(from.language, name)
    .filter(({ file, symbol }) => symbol.parent === null && program.namespaceOf(file.path) === namespace);
  const paths = nearestTo(
    from.path,
    declared.map(({ file }) => file.path),
  );
  return firstOf(paths, (path) => loadModule(tracer, path)?.scope.own(name) ?? missing(full));
}

export const javaLinker: Linker = {
  import(tracer, from, specifier) {
    const own = qualified(tracer, from, specifier);
    const outer = own ? undefined : qualified(tracer, from, specifier.replace(/\.\w+$/, ""));
    return own ?? (outer ? memberOf(tracer, outer, lastName(specifier), from.scope, 0) : tracer.root(specifier));
  },
  exported: (_, module, name) => module.scope.own(name),
  free: (tracer, { module }, name) =>
    firstOf([tracer.program.namespaceOf(module.path), ...module.unit.wildcards], (namespace) => {
      const holder = /\.[A-Z]\w*$/.test(namespace) ? qualified(tracer, module, namespace) : undefined;
      return holder?.kind === "class"
        ? findMember(tracer, holder, name, holder)
        : qualified(tracer, module, `${namespace}.${name}`);
    }),
};

export const phpLinker: Linker = {
  import: (tracer, from, specifier) => qualified(tracer, from, specifier) ?? tracer.root(specifier),
  exported: (_, module, name) => module.scope.own(name),
  free(tracer, { module }, name) {
    if (name.startsWith("$")) return undefined;
    if (name.startsWith("\\")) return phpLinker.import(tracer, module, name.slice(1), null);
    const [first = "", ...rest] = name.split("\\");
    const aliased =
      rest.length > 0
        ? tracer.program.files.get(module.path)?.imports.find(({ specifier }) => lastName(specifier) === first)
        : undefined;
    if (aliased) return phpLinker.import(tracer, module, [aliased.specifier, ...rest].join("\\"), null);
    return (
      qualified(tracer, module, `${tracer.program.namespaceOf(module.path)}\\${name}`) ??
      qualified(tracer, module, `\\${name}`)
    );
  },
};
