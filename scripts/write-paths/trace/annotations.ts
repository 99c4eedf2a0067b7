import { dottedName, lastName, type Node } from "../model/ir.ts";
import { lineage, scopeOf } from "./classes.ts";
import { evaluateAll } from "./evaluate.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import type { ClassValue, FunctionValue, Site, Value } from "./values.ts";

/** A decorator, annotation, attribute or class-level macro. */
export interface Annotation {
  name: string;
  args: Value[];
  site: Site;
  node: Node;
}

export function annotations(
  tracer: Tracer,
  nodes: readonly Node[] | undefined,
  scope: Scope,
  name: RegExp,
): Annotation[] {
  return (nodes ?? [])
    .filter((node) => name.test(lastName(dottedName(node))))
    .map((node) => ({
      name: lastName(dottedName(node)),
      args: node.kind === "call" ? tracer.asSetup(() => evaluateAll(tracer, node.args, scope)) : [],
      site: { file: scope.module.path, line: "line" in node ? node.line : 0 },
      node,
    }));
}

export function annotationsOn(tracer: Tracer, value: FunctionValue | ClassValue, name: RegExp): Annotation[] {
  const owner = value.kind === "class" ? value : value.owner;
  return annotations(tracer, value.node.decorators, owner ? scopeOf(owner) : value.scope, name);
}

/** Macros of a Ruby class and of those above it, in the order in which they ran. */
export function macrosOf(tracer: Tracer, of: ClassValue, name: RegExp): Annotation[] {
  return lineage(tracer, of)
    .toReversed()
    .flatMap((owner) => annotations(tracer, owner.node.statements, scopeOf(owner, of), name));
}
