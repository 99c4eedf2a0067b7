// Runs the code that registers routes: first the files themselves, then their functions that nothing has called.

import type { ScannedFile } from "../../scan/types.ts";
import { dottedName, lastName, type Node, visitNodes } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import { injected, methodsOf } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { flatStatements, runModule } from "../trace/modules.ts";
import type { Module } from "../trace/scope.ts";
import type { Tracer } from "../trace/tracer.ts";
import { entriesOf, type FunctionValue, fieldOf, isFunction, type Value } from "../trace/values.ts";

export interface SetupSigns {
  /** The last name of a call that makes an application. */
  creates: RegExp;
  /** The last name of a call that registers something. */
  registers: RegExp;
}

function functionsOf(tracer: Tracer, module: Module): FunctionValue[] {
  const declared = flatStatements(module.unit.body).flatMap((node): Value[] => {
    const name =
      node.kind === "assign" && node.declares && node.value?.kind !== "import" ? dottedName(node.target) : "";
    const value = module.scope.own(name);
    // Go and Rust declare a method apart from its type.
    const type = name.includes(".")
      ? tracer.asSetup(() => evaluate(tracer, { kind: "name", name: name.split(".")[0] ?? "", line: 0 }, module.scope))
      : undefined;
    return !value
      ? []
      : type?.kind === "class" && isFunction(value)
        ? [{ ...value, owner: type, self: injected(type) }]
        : [value];
  });
  const exported = fieldOf(module.scope.own("module"), "exports");
  return [...declared, ...(exported ? [exported] : [])]
    .flatMap((value): Value[] => {
      if (value.kind === "class") return methodsOf(tracer, value, injected(value));
      const held = value.kind === "outside" ? (value.args ?? []) : [value];
      return held.flatMap((each) => [each, ...entriesOf(each).map(([, field]) => field)]);
    })
    .filter((value): value is FunctionValue => isFunction(value) && value.scope.module === module);
}

const calledNames = new WeakMap<Node, Set<string>>();

function callsIn({ node }: FunctionValue): Set<string> {
  const names = calledNames.get(node) ?? new Set<string>();
  if (!calledNames.has(node)) {
    visitNodes(node, (part) => {
      if (part.kind !== "call") return;
      const [first] = part.args;
      const isPath =
        (first?.kind === "literal" && /^(?:[A-Z]+ )?\/|^$/.test(String(first.value))) || first?.kind === "text";
      names.add(lastName(dottedName(part))).add(`${lastName(dottedName(part))}${isPath ? "(/" : "("}`);
    });
  }
  calledNames.set(node, names);
  return names;
}

/** `registers` sees a call's name, then `(`, then `/` if its first argument looks like a path. */
export function runSetup(tracer: Tracer, files: readonly ScannedFile[], { creates, registers }: SetupSigns): void {
  const modules = files.flatMap(({ path }) => runModule(tracer, path) ?? []);
  const rank = (each: FunctionValue): number => {
    const names = [...callsIn(each)];
    if (each.node.name === "main" && /^(?:go|rust)$/.test(each.scope.module.language)) return 0;
    return names.some((name) => creates.test(name)) ? 1 : names.some((name) => registers.test(name)) ? 2 : -1;
  };
  const candidates = modules
    .flatMap((module) => functionsOf(tracer, module))
    .filter((each) => !tracer.ran.has(each.node) && rank(each) >= 0);
  const called = new Set(candidates.flatMap((each) => [...callsIn(each)].filter((name) => name !== each.node.name)));
  const order = (each: FunctionValue): number => rank(each) + (called.has(each.node.name) && rank(each) > 0 ? 2 : 0);
  for (const candidate of candidates.sort((a, b) => order(a) - order(b)))
    if (!tracer.ran.has(candidate.node)) tracer.asSetup(() => invoke(tracer, candidate, []));
}
