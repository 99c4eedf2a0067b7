// The one walk over the model. It works out what it can of each value, and runs no project code.

import { type AssignNode, type ClassNode, dottedName, type Node } from "../model/ir.ts";
import { callMember, decorate, evaluateCall, invoke } from "./calls.ts";
import { findField, findMethod, scopeOf } from "./classes.ts";
import { withType } from "./declared-types.ts";
import { evaluateExit, evaluateIf, evaluateLoop, evaluateTry, evaluateWith } from "./flow.ts";
import { LINKERS } from "./linking/index.ts";
import { indexOf, memberOf, setMember } from "./members.ts";
import { evaluateOperator } from "./operators.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import {
  type ClassValue,
  classOf,
  concatenate,
  constant,
  either,
  type FunctionValue,
  instance,
  isFunction,
  isNull,
  isUnknown,
  listOf,
  type Maybe,
  NONE,
  nameOf,
  type ObjectValue,
  partTaint,
  scalarOf,
  stringOf,
  unknown,
  type Value,
} from "./values.ts";

export function evaluate(tracer: Tracer, node: Node, scope: Scope): Value {
  const { record } = tracer;
  if (++record.steps > record.mostSteps) {
    if (record.isSetup && record.steps === record.mostSteps + 1)
      tracer.program.warn(
        scope.module.path,
        null,
        "has more setup code than a trace may visit, so routes may be missing",
      );
    return unknown();
  }
  switch (node.kind) {
    case "literal":
      return constant(node.value);
    case "text":
      return concatenate(node.parts.map((part) => evaluate(tracer, part, scope)));
    case "name":
      return lookUp(tracer, node.name, scope, node.line);
    case "member":
      return memberOf(tracer, evaluate(tracer, node.of, scope), node.name, scope, node.line);
    case "index":
      return indexOf(tracer, evaluate(tracer, node.of, scope), evaluateAll(tracer, node.keys, scope), scope, node.line);
    case "object":
      return objectOf(tracer, node, scope);
    case "list":
      return listOf(evaluateAll(tracer, node.items, scope));
    case "spread":
      return evaluate(tracer, node.of, scope);
    case "operator":
      return evaluateOperator(tracer, node, scope);
    case "import":
      return LINKERS[scope.module.language].import(tracer, scope.module, node.specifier, node.name);
    case "block": {
      let last: Value = NONE;
      for (const statement of node.body) if (!tracer.frame.isDone) last = evaluate(tracer, statement, scope);
      return last;
    }
    case "if":
      return evaluateIf(tracer, node, scope);
    case "loop":
      return evaluateLoop(tracer, node, scope);
    case "with":
      return evaluateWith(tracer, node, scope);
    case "try":
      return evaluateTry(tracer, node, scope);
    case "exit":
      return evaluateExit(tracer, node, scope);
    case "assign":
      return evaluateAssignment(tracer, node, scope);
    case "call":
      return evaluateCall(tracer, node, scope);
    case "function": {
      const made: FunctionValue = { kind: "function", node, scope };
      if (node.isServerAction) tracer.register("inline actions", made);
      return scope.module.language === "python" && node.decorators.length > 0 ? decorate(tracer, made, scope) : made;
    }
    case "class":
      return defineClass(tracer, node, scope);
  }
}

export function evaluateAll(tracer: Tracer, nodes: readonly Node[], scope: Scope): Value[] {
  return nodes.flatMap((node) => {
    const value = evaluate(tracer, node, scope);
    return node.kind === "spread" && value.kind === "list" ? value.items : [value];
  });
}

function defineClass(tracer: Tracer, node: ClassNode, scope: Scope): ClassValue {
  const isRuby = scope.module.language === "ruby";
  const made: ClassValue = {
    kind: "class",
    node,
    scope,
    name: isRuby && scope.owner ? `${scope.owner.name}::${node.name}` : node.name,
    fields: new Map(),
  };
  if (!isRuby) return made;
  tracer.register(`class ${made.name}`, made);
  tracer.register(`classes of ${scope.module.path}`, made);
  for (const inner of node.statements) if (inner.kind === "class") defineClass(tracer, inner, scopeOf(made));
  return made;
}

/** A member that Java code names with no `this`. */
function implicitMember(tracer: Tracer, name: string, scope: Scope, line: number): Maybe {
  for (let outer: Scope | null = scope; outer; outer = outer.parent) {
    const { self, owner } = outer;
    if (self && owner && (findField(tracer, owner, name) || findMethod(tracer, owner, name, self)))
      return memberOf(tracer, self, name, scope, line);
  }
  return undefined;
}

export function lookUp(tracer: Tracer, name: string, scope: Scope, line: number): Value {
  const { language } = scope.module;
  if (name === "this") return scope.self ?? unknown("this");
  if (name === "this class") return classOf(scope.self) ?? scope.owner ?? unknown("self");
  const local = scope.find(name);
  if (local)
    return language === "ruby" && isFunction(local) && local.node.name === name ? invoke(tracer, local, []) : local;
  if (language === "ruby" && /^[a-z_]/.test(name))
    return callMember(tracer, scope.self ?? tracer.root("main"), name, [], scope, line);
  const found =
    (language === "java" ? implicitMember(tracer, name, scope, line) : undefined) ??
    LINKERS[language].free(tracer, scope, name);
  return (
    found ??
    (name.startsWith("$") && language === "php" && !name.startsWith("$_")
      ? unknown(name)
      : tracer.root(name.replace(/^::/, "")))
  );
}

function objectOf(tracer: Tracer, node: Extract<Node, { kind: "object" }>, scope: Scope): Value {
  const type = node.type && evaluate(tracer, node.type, scope);
  const made: ObjectValue =
    type?.kind === "class" ? instance(type) : { kind: "object", fields: new Map(), isNamed: node.isNamed };
  for (const [keyNode, valueNode] of node.properties) {
    const value = evaluate(tracer, valueNode, scope);
    const key = keyNode && evaluate(tracer, keyNode, scope);
    const position = scalarOf(key ?? undefined);
    if (key) {
      const name =
        (typeof position === "number" ? made.of?.node.fields[position]?.name : undefined) ??
        String(position ?? (nameOf(key) || "[]"));
      made.fields.set(
        name,
        isFunction(value) &&
          valueNode.kind === "function" &&
          !value.node.receiver &&
          scope.module.language === "javascript"
          ? { ...value, self: made }
          : value,
      );
    } else {
      if (value.kind === "object") for (const [name, field] of value.fields) made.fields.set(name, field);
      if (value.kind !== "object" || value.taint || value.spreads) made.spreads = [...(made.spreads ?? []), value];
    }
  }
  if (type?.kind !== "outside") return made;
  // A struct of a library, such as `&http.Client{}`.
  return {
    kind: "outside",
    path: `${type.path}()`,
    name: type.name,
    args: [made],
    fields: made.fields,
    site: { file: scope.module.path, line: 0 },
  };
}

function evaluateAssignment(tracer: Tracer, node: AssignNode, scope: Scope): Value {
  const given = node.value ? evaluate(tracer, node.value, scope) : node.type ? unknown(dottedName(node.target)) : NONE;
  const isVariable =
    given.kind === "constant" &&
    (node.value?.kind === "literal" || scope.parent === null) &&
    typeof given.value !== "string";
  const value = withType(tracer, isVariable ? { ...given, isSoft: true } : given, node.type, scope);
  assign(
    tracer,
    node.target,
    value.kind === "constant" && node.value?.kind === "literal" && scope.parent ? { ...value, isSoft: true } : value,
    scope,
    node.declares,
  );
  return value;
}

export function assign(tracer: Tracer, target: Node, value: Value, scope: Scope, declares = false): void {
  const { language } = scope.module;
  switch (target.kind) {
    case "name": {
      const holder = declares ? scope : scope.holderOf(target.name);
      if (!holder && language === "java" && scope.self)
        setMember(tracer, scope.self, target.name, value, scope, target.line);
      // Where a declaration is also a plain assignment, or in a branch, the earlier value may still hold.
      const mayKeep =
        holder && (!declares || language === "python" || language === "php") && holder.bindings.has(target.name);
      const isUncertain =
        tracer.conditions.slice(tracer.frame.conditions).some(({ isRest }) => !isRest) ||
        holder !== scope ||
        isUnknown(value);
      const before = mayKeep && isUncertain ? holder.own(target.name) : undefined;
      // A prefix that is empty unless the deployment sets one is taken at its default, as `env || "/api"` is.
      if (!scope.parent && stringOf(before) === "" && value.kind === "text") return;
      (holder ?? scope).bindings.set(target.name, before ? either(before, value) : value);
      return;
    }
    case "member":
      setMember(tracer, evaluate(tracer, target.of, scope), target.name, value, scope, target.line);
      return;
    case "index": {
      const key = scalarOf(evaluateAll(tracer, target.keys, scope)[0]);
      setMember(tracer, evaluate(tracer, target.of, scope), String(key ?? "[]"), value, scope, target.line);
      return;
    }
    case "object":
      for (const [key, part] of target.properties) {
        const name = key?.kind === "literal" ? String(key.value) : null;
        const isAbsent =
          name !== null &&
          value.kind === "object" &&
          !value.of &&
          !value.spreads &&
          !value.taint &&
          !value.fields.has(name);
        const line = "line" in part ? part.line : 0;
        assign(
          tracer,
          part,
          name === null
            ? value
            : isAbsent && part.kind === "assign"
              ? NONE
              : memberOf(tracer, value, name, scope, line),
          scope,
          declares,
        );
      }
      return;
    case "list":
      for (const [at, part] of target.items.entries()) {
        const rest =
          at === 0
            ? value
            : unknown(
                dottedName(part),
                value.taint?.source === "identity"
                  ? value.taint
                  : language === "go"
                    ? undefined
                    : partTaint(value.taint),
              );
        assign(
          tracer,
          part,
          value.kind === "list" ? (value.items[at] ?? unknown("", value.taint)) : rest,
          scope,
          declares,
        );
      }
      return;
    case "spread":
      assign(tracer, target.of, value, scope, declares);
      return;
    case "assign":
      assign(
        tracer,
        target.target,
        isNull(value) && target.value ? evaluate(tracer, target.value, scope) : value,
        scope,
        declares,
      );
      return;
    default:
  }
}
