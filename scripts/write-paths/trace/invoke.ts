import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import type { Parameter } from "../model/ir.ts";
import { withType } from "./declared-types.ts";
import { assign, evaluate } from "./evaluate.ts";
import { callShape, keepResult, knownResult } from "./known-calls.ts";
import type { Scope } from "./scope.ts";
import type { Frame, Tracer } from "./tracer.ts";
import {
  classOf,
  either,
  type FunctionValue,
  isFunction,
  listOf,
  type Maybe,
  NONE,
  type ObjectValue,
  siteOf,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

function bindArguments(tracer: Tracer, called: FunctionValue, given: readonly Value[], scope: Scope): void {
  const args = [...given];
  const { parameters } = called.node;
  const last = args.at(-1);
  const block = isFunction(last) && last.node.isBlock ? args.pop() : undefined;
  if (block) scope.bindings.set("yield", block);
  const tail = args.at(-1);
  const takesNames =
    tail?.kind === "object" &&
    tail.isNamed &&
    (scope.module.language !== "ruby" ||
      parameters.some(({ name, collects }) => collects === "named" || tail.fields.has(name)));
  const names = takesNames ? { ...(args.pop() as ObjectValue), fields: new Map(tail.fields) } : undefined;
  const take = ({ name, collects }: Parameter): Maybe => {
    if (collects === "block") return block;
    if (collects === "positional") return listOf(args.splice(0));
    if (collects === "named") return names ?? { kind: "object", fields: new Map() };
    const key = name.replace("$", "");
    const value = names?.fields.get(key);
    names?.fields.delete(key);
    return value ?? args.shift();
  };
  for (const parameter of parameters) {
    const { name, pattern, type, fallback, isField, decorators } = parameter;
    const passed =
      take(parameter) ?? (fallback ? evaluate(tracer, fallback, scope) : unknown(name, names?.spreads?.[0]?.taint));
    const value = withType(tracer, passed, type, scope, decorators);
    if (pattern) assign(tracer, pattern, value, scope, true);
    else scope.bindings.set(name, value);
    if (isField && scope.self?.kind === "object") scope.self.fields.set(name.replace("$", ""), value);
  }
}

function runBody(tracer: Tracer, called: FunctionValue, given: readonly Value[]): Value {
  const { node, owner } = called;
  const scope = called.scope.child();
  const { language } = scope.module;
  let args = given;
  let { self } = called;
  // A Python method that was taken from its class, or handed to a decorator, gets its object first.
  if (language === "python" && node.receiver && !node.isStatic && self?.kind !== "object" && args.length > 0)
    [self, ...args] = args;
  else if (language === "python" && called.wraps && self && !node.receiver) args = [self, ...args];
  if (self && node.receiver !== "lexical this")
    scope.self = node.isStatic && language !== "ruby" ? (classOf(self) ?? self) : self;
  if (owner) scope.owner = owner;
  if (node.receiver && scope.self) scope.bindings.set(node.receiver, scope.self);
  bindArguments(tracer, called, args, scope);
  const last = node.body ? evaluate(tracer, node.body(), scope) : NONE;
  const { returned, isDone } = tracer.frame;
  const givesLast = !isDone && (language === "ruby" || language === "rust");
  const result = givesLast
    ? returned
      ? either(returned, last)
      : last
    : returned && !isDone
      ? either(returned, NONE)
      : (returned ?? NONE);
  if (node.returns?.kind !== "list") return withType(tracer, result, node.returns, scope);
  const parts = result.kind === "list" ? result.items : [result];
  return listOf(
    node.returns.items.map((type, at) =>
      withType(
        tracer,
        parts[at] ?? unknown("", result.taint?.source === "identity" ? result.taint : undefined),
        type,
        scope,
      ),
    ),
  );
}

/** Traces a call to one of the project's functions. */
export function invoke(tracer: Tracer, called: FunctionValue, args: readonly Value[]): Value {
  const { record, stack, conditions } = tracer;
  const { node } = called;
  if (record.steps > record.mostSteps) return unknown();
  // A wrapper may be entered again around other code. True recursion shows nothing new after that.
  if (stack.filter((each) => each === node).length > (called.scope.parent ? 2 : 0))
    return withType(tracer, unknown(), node.returns, called.scope);
  if (stack.length >= WRITE_PATH_LIMITS.callDepth) {
    tracer.unresolved("limit", node.name, `calls nest deeper than ${WRITE_PATH_LIMITS.callDepth}`, siteOf(called));
    return unknown();
  }
  if (record.isSetup) tracer.ran.add(node);
  else if (node.name && !record.stage.isGuard)
    record.delegates.push({
      name: called.owner ? `${called.owner.node.name}.${node.name}` : node.name,
      depth: stack.length,
      ...siteOf(called),
    });
  const shape = callShape(tracer, called, args);
  const known = shape === null ? undefined : knownResult(tracer, called, shape);
  if (known) {
    if (node.name && !record.stage.isGuard) record.delegates.pop();
    return known;
  }

  const outer = tracer.frame;
  const frame: Frame = {
    entered: called,
    returned: undefined,
    isDone: false,
    conditions: conditions.length,
    catching: outer.catching,
  };
  const { steps, events, repeatableEvents, delegates } = record;
  const [noted, written] = [delegates.length, record.writes.length];
  tracer.frame = frame;
  stack.push(node);
  const run = (): Value => runBody(tracer, called, args);
  let result: Maybe;
  if (node.decorators.length > 0 || called.owner?.node.decorators.length)
    for (const library of tracer.librariesWith("enter", called.scope.module.language))
      result ??= library.enter?.(called, run, tracer);
  result ??= run();
  stack.pop();
  conditions.length = frame.conditions;
  tracer.frame = outer;

  // Only the calls that lead to a write are worth naming.
  if (record.writes.length === written && !record.isSetup && !record.stage.isGuard)
    delegates.length = node.name ? noted - 1 : noted;
  if (shape !== null) keepResult(tracer, called, shape, result, { steps, events, repeatableEvents });
  return result.kind === "object" && called.self?.taint && !result.taint && !result.marks
    ? tainted(result, called.self.taint)
    : result;
}
