import { parentOf } from "../../../core/paths.ts";
import { loadModule } from "../modules.ts";
import type { Tracer } from "../tracer.ts";
import type { Maybe } from "../values.ts";
import { firstOf, type Linker } from "./linker.ts";

function inPackage(tracer: Tracer, folder: string, name: string, type: string | null = null): Maybe {
  const declared = tracer.program
    .declaring("go", name)
    .filter(({ file, symbol }) => symbol.parent === type && parentOf(file.path) === folder);
  return firstOf(declared, ({ file }) => loadModule(tracer, file.path)?.scope.own(type ? `${type}.${name}` : name));
}

export const goLinker: Linker = {
  import(tracer, from, specifier) {
    const target = tracer.program.files.get(from.path)?.imports.find((item) => item.specifier === specifier)
      ?.targets[0];
    if (!target) return tracer.root(specifier.replace(/\/v\d+$/, ""));
    return { kind: "namespace", find: (name) => inPackage(tracer, parentOf(target), name) };
  },
  exported: (_, module, name) => module.scope.own(name),
  free(tracer, { module }, name) {
    const own = inPackage(tracer, parentOf(module.path), name);
    if (own) return own;
    // A package whose name is not its folder's.
    const { program } = tracer;
    const target = program.files
      .get(module.path)
      ?.imports.find(({ targets }) => targets[0] && program.namespaceOf(targets[0]) === name);
    return target && goLinker.import(tracer, module, target.specifier, null);
  },
  member: (tracer, of, name) => inPackage(tracer, parentOf(of.scope.module.path), name, of.node.name),
};
