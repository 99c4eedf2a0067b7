import { parentOf } from "../../core/paths.ts";
import type { ScannedFile } from "../../scan/types.ts";
import type { Node } from "../model/ir.ts";
import { evaluate } from "./evaluate.ts";
import { LINKERS } from "./linking/index.ts";
import { type Module, Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import { type ClassValue, constant, type Maybe, object, unknown } from "./values.ts";

export const flatStatements = (nodes: readonly Node[]): Node[] =>
  nodes.flatMap((node) => (node.kind === "block" ? flatStatements(node.body) : node));

function declaredName(node: Node): string | null {
  return node.kind === "assign" && node.declares && node.target.kind === "name" ? node.target.name : null;
}

/** A Python decorator may register a route, so it is applied at once. */
const mustRun = (node: Node): boolean =>
  node.kind === "assign" && node.value?.kind === "function" && node.value.decorators.length > 0;

/** The statements of each opened file that have yet to run. */
const waiting = new WeakMap<Module, Node[]>();

/** Binds a file's declarations, which wait until they are used, and runs nothing. */
export function openModule(tracer: Tracer, path: string): Module | null {
  const known = tracer.modules.get(path);
  if (known !== undefined) return known;
  const parsed = tracer.program.parse(path);
  if (!parsed) {
    tracer.modules.set(path, null);
    return null;
  }
  const [language, unit] = parsed;
  const module = { path, language, unit } as Module;
  const scope = new Scope(module, null);
  module.scope = scope;
  tracer.modules.set(path, module);
  if (language === "javascript") {
    const exports = object({});
    scope.bindings
      .set("exports", exports)
      .set("module", object({ exports }))
      .set("__dirname", constant(`/${parentOf(path)}`));
  }
  const pending: Node[] = [];
  for (const statement of flatStatements(unit.body)) {
    const name = declaredName(statement);
    const isFirst = name !== null && !scope.bindings.has(name);
    if (isFirst) scope.bindings.set(name, () => attempt(tracer, module, statement) ?? unknown(name));
    if (!isFirst || (language === "python" && mustRun(statement))) pending.push(statement);
  }
  waiting.set(module, pending);
  return module;
}

/** Opens a file and runs its statements, once. */
export function loadModule(tracer: Tracer, path: string): Module | null {
  const module = openModule(tracer, path);
  const pending = module && waiting.get(module);
  if (!module || !pending) return module;
  waiting.delete(module);
  const { scope, unit } = module;
  const firsts = new Set<string>();
  for (const statement of pending) {
    const name = declaredName(statement);
    const isDeferred =
      name !== null && mustRun(statement) && !firsts.has(name) && typeof scope.bindings.get(name) === "function";
    if (name !== null) firsts.add(name);
    if (name !== null) scope.own(name);
    // The first definition has just been run by asking for it.
    if (!isDeferred || flatStatements(unit.body).find((each) => declaredName(each) === name) !== statement)
      attempt(tracer, module, statement);
  }
  return module;
}

function attempt(tracer: Tracer, module: Module, statement: Node): Maybe {
  try {
    return tracer.asSetup(() => evaluate(tracer, statement, module.scope));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    tracer.program.warn(module.path, null, "is nested too deeply to trace in full");
    return undefined;
  }
}

/** Loads a file and also runs its declarations, any of which may register routes. */
export function runModule(tracer: Tracer, path: string): Module | null {
  const module = loadModule(tracer, path);
  for (const statement of flatStatements(module?.unit.body ?? [])) {
    const name = declaredName(statement);
    if (name !== null && statement.kind === "assign" && statement.value?.kind !== "import") module?.scope.own(name);
  }
  return module;
}

/** The classes that the files define at their top level. */
export function classesIn(tracer: Tracer, files: readonly ScannedFile[]): ClassValue[] {
  return files.flatMap(({ path }) => {
    const module = loadModule(tracer, path);
    if (module?.language === "ruby")
      return tracer.registered(`classes of ${path}`).filter((value) => value.kind === "class");
    return flatStatements(module?.unit.body ?? []).flatMap((statement) => {
      const value =
        statement.kind === "assign" &&
        statement.value?.kind === "class" &&
        module?.scope.own(declaredName(statement) ?? "");
      return value && value.kind === "class" ? [value] : [];
    });
  });
}

export function exportOf(tracer: Tracer, path: string, name: string): Maybe {
  const module = loadModule(tracer, path);
  return module ? LINKERS[module.language].exported(tracer, module, name) : undefined;
}
