// Calls that are evaluated where they stand, with no entry leading to them: in a component, a hook or a helper.

import { type CallNode, dottedName, type Node, visitNodes } from "../model/ir.ts";
import { evaluate } from "../trace/evaluate.ts";
import { flatStatements, loadModule } from "../trace/modules.ts";
import type { Scope } from "../trace/scope.ts";
import type { Tracer } from "../trace/tracer.ts";
import { unknown } from "../trace/values.ts";

export interface LooseCall {
  node: CallNode;
  scope: Scope;
  /** The top-level declaration that it is in. Empty if it is in none. */
  holder: string;
}

/** The locals of a statement. A parameter is unknown, and so is a name that is given a value twice. */
function localsOf(tracer: Tracer, statement: Node, outer: Scope): Scope {
  const values = new Map<string, Node | null>();
  const takeApart = (pattern: Node): void =>
    visitNodes(pattern, (part) => part.kind === "name" && values.set(part.name, null));
  visitNodes(statement, (node) => {
    if (node.kind === "function")
      for (const { name, pattern } of node.parameters) {
        if (pattern) takeApart(pattern);
        else values.set(name, null);
      }
    if (node.kind !== "assign" || node === statement) return;
    if (node.target.kind === "name") values.set(node.target.name, values.has(node.target.name) ? null : node.value);
    else if (node.declares) takeApart(node.target);
  });
  const scope = outer.child();
  for (const [name, value] of values)
    scope.bindings.set(name, value ? () => tracer.asSetup(() => evaluate(tracer, value, scope)) : unknown(name));
  return scope;
}

export function looseCalls(tracer: Tracer, path: string, method: RegExp): LooseCall[] {
  const module = loadModule(tracer, path);
  if (!module) return [];
  return flatStatements(module.unit.body).flatMap((statement) => {
    const nodes: CallNode[] = [];
    visitNodes(statement, (node) => {
      if (node.kind === "call" && node.callee.kind === "member" && method.test(node.callee.name)) nodes.push(node);
    });
    if (nodes.length === 0) return [];
    const scope = localsOf(tracer, statement, module.scope);
    const holder = statement.kind === "assign" && statement.declares ? dottedName(statement.target) : "";
    return nodes.map((node) => ({ node, scope, holder }));
  });
}
