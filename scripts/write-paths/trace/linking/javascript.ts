import { evaluate } from "../evaluate.ts";
import { memberOf } from "../members.ts";
import { loadModule, openModule } from "../modules.ts";
import type { Module } from "../scope.ts";
import type { Tracer } from "../tracer.ts";
import { fieldOf, type Maybe, outside, type Value } from "../values.ts";
import { firstOf, type Linker, missing, once } from "./linker.ts";

function targetOf(tracer: Tracer, from: Module, specifier: string): string | undefined {
  return tracer.program.files.get(from.path)?.imports.find((item) => item.specifier === specifier)?.targets[0];
}

/** `npm:pg@8`, `https://esm.sh/pg` and `node:fs` by their plain names. */
function packageName(specifier: string): string {
  return specifier
    .replace(/^(?:node:|npm:|jsr:|https?:\/\/[^/]+\/(?:x\/|npm\/)?)/, "")
    .replace(/(?<=.)@[\d^~v][^/]*|\?.*/g, "");
}

const isEsModule = ({ unit }: Module): boolean => unit.exports.size > 0 || unit.wildcards.length > 0;
const commonExports = ({ scope }: Module): Maybe => fieldOf(scope.own("module"), "exports");

/** Whether a file may export the name, going by the scan. A barrel of hundreds of files then costs one parse. */
function mayExport(tracer: Tracer, path: string, name: string): boolean {
  const text = tracer.program.text(path);
  return text.includes(name) || /export\s*\*/.test(text);
}

function exported(tracer: Tracer, module: Module, name: string): Maybe {
  if (!isEsModule(module)) {
    const exports = commonExports(module);
    return name === "default"
      ? (fieldOf(exports, name) ?? exports)
      : exports && memberOf(tracer, exports, name, module.scope, 0);
  }
  return once(`${module.path} ${name}`, () => {
    const node = module.unit.exports.get(name);
    if (node) return tracer.asSetup(() => evaluate(tracer, node, module.scope));
    const targets = module.unit.wildcards.map((specifier) => [specifier, targetOf(tracer, module, specifier)] as const);
    const own = firstOf(targets, ([, path]) => {
      const other = path && mayExport(tracer, path, name) && loadModule(tracer, path);
      return other ? exported(tracer, other, name) : undefined;
    });
    return (
      own ?? firstOf(targets, ([specifier, path]) => (path ? undefined : imported(tracer, module, specifier, name)))
    );
  });
}

function isOnlyType(tracer: Tracer, path: string, name: string): boolean {
  const declared = tracer.program.files.get(path)?.symbols.filter((each) => each.name === name && !each.parent) ?? [];
  return declared.length > 0 && declared.every(({ kind }) => kind === "interface" || kind === "type");
}

function imported(tracer: Tracer, from: Module, specifier: string, name: string | null): Value {
  if (specifier.endsWith(".json")) return outside("object");
  const path = targetOf(tracer, from, specifier);
  const isWhole = name === null || name === "module.exports";
  const isGeneratedClient =
    /prisma/i.test(specifier) &&
    (!path || tracer.program.files.get(path)?.role === "generated") &&
    /generated|client/.test(specifier);
  if (!path || isGeneratedClient) {
    const isOwn = /^(?:\.|[@~#$]\/|src\/|\$lib)/.test(specifier);
    if (isOwn && !isGeneratedClient) return missing(isWhole || name === "default" ? specifier : `${specifier}.${name}`);
    const root = tracer.root(isGeneratedClient ? "@prisma/client" : packageName(specifier));
    return isWhole || name === "default" ? root : memberOf(tracer, root, name, from.scope, 0);
  }
  const load = (): Module | null => loadModule(tracer, path);
  if (!isWhole) {
    // Importing a type runs nothing. Routers often take one from the file that mounts them.
    const module = isOnlyType(tracer, path, name) ? openModule(tracer, path) : load();
    return (module && exported(tracer, module, name)) ?? missing(`${specifier}.${name}`);
  }
  const whole = name === null ? undefined : load();
  if (whole === null) return missing(specifier);
  if (whole && !isEsModule(whole)) return commonExports(whole) ?? missing(specifier);
  return { kind: "namespace", find: (each) => imported(tracer, from, specifier, each) };
}

export const scriptLinker: Linker = { import: imported, exported, free: () => undefined };
