import { foldersUpFrom, joinPath, nameOf, parentOf } from "../../../core/paths.ts";
import { memberOf } from "../members.ts";
import { loadModule } from "../modules.ts";
import type { Module } from "../scope.ts";
import type { Tracer } from "../tracer.ts";
import { isUnknown, type Maybe, pathOf, type Value } from "../values.ts";
import { firstOf, type Linker, once } from "./linker.ts";

const folderOf = (path: string): string =>
  /^(?:mod|lib|main)\.rs$/.test(nameOf(path)) ? parentOf(path) : path.slice(0, -3);

function filesOf(tracer: Tracer, folder: string): string[] {
  return [`${folder}.rs`, ...["mod.rs", "lib.rs", "main.rs"].map((name) => joinPath(folder, name))].filter((path) =>
    tracer.program.files.has(path),
  );
}

/** The module whose children live in `folder`. */
function moduleAt(tracer: Tracer, folder: string): Value {
  const find = (name: string): Maybe => {
    if (name === "super") return moduleAt(tracer, parentOf(folder));
    if (filesOf(tracer, joinPath(folder, name)).length > 0) return moduleAt(tracer, joinPath(folder, name));
    return firstOf(filesOf(tracer, folder), (path) => {
      const module = loadModule(tracer, path);
      return module && exported(tracer, module, name);
    });
  };
  return { kind: "namespace", find };
}

function startOf(tracer: Tracer, from: Module, first: string): Value {
  const own = folderOf(from.path);
  if (first === "self") return moduleAt(tracer, own);
  if (first === "super") return moduleAt(tracer, parentOf(own));
  if (first === "crate")
    return moduleAt(
      tracer,
      foldersUpFrom(own).find((folder) => filesOf(tracer, folder).some((path) => /(?:lib|main)\.rs$/.test(path))) ??
        own,
    );
  if (filesOf(tracer, joinPath(own, first)).length > 0) return moduleAt(tracer, joinPath(own, first));
  return crateNamed(tracer, first) ?? tracer.root(first);
}

function crateNamed(tracer: Tracer, name: string): Maybe {
  const crate = tracer.program.scan.context.manifests.find(
    (each) => each.ecosystem === "cargo" && each.name?.replaceAll("-", "_") === name,
  );
  return crate && moduleAt(tracer, joinPath(crate.folder, "src"));
}

function imported(tracer: Tracer, from: Module, specifier: string): Value {
  const [first = "", ...rest] = specifier.split("::");
  return rest.reduce((value, name) => memberOf(tracer, value, name, from.scope, 0), startOf(tracer, from, first));
}

function fromWildcards(tracer: Tracer, module: Module, name: string): Maybe {
  return firstOf(module.unit.wildcards, (specifier) => {
    const source = once(`${module.path} ${specifier}`, () => imported(tracer, module, specifier));
    const found = source?.kind === "namespace" ? source.find(name) : undefined;
    return isUnknown(found) || pathOf(found).startsWith("!") ? undefined : found;
  });
}

function exported(tracer: Tracer, module: Module, name: string): Maybe {
  return once(`${module.path} ${name}`, () => module.scope.own(name) ?? fromWildcards(tracer, module, name));
}

export const rustLinker: Linker = {
  import: imported,
  exported,
  free: (tracer, scope, name) =>
    name === "Self" ? scope.owner : (fromWildcards(tracer, scope.module, name) ?? crateNamed(tracer, name)),
  member(tracer, of, name) {
    const key = `${of.node.name}.${name}`;
    const declared = tracer.program.declaring("rust", name).filter(({ symbol }) => symbol.parent === of.node.name);
    return (
      of.scope.module.scope.own(key) ?? firstOf(declared, ({ file }) => loadModule(tracer, file.path)?.scope.own(key))
    );
  },
};
