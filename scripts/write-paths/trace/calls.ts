import { type CallNode, dottedName, type Node } from "../model/ir.ts";
import { callBuiltIn } from "./built-ins.ts";
import { findMethod } from "./classes.ts";
import { implementationOf } from "./declared-types.ts";
import { evaluate, evaluateAll } from "./evaluate.ts";
import { elementsOf, runBranches } from "./flow.ts";
import { denies, meansDenial, noteTenant } from "./identity.ts";
import { invoke } from "./invoke.ts";
import type { Call } from "./library.ts";
import { constructorOf, inherited, memberOf } from "./members.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import { noteUnresolved } from "./unresolved.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  entriesOf,
  type FunctionValue,
  fieldOf,
  holds,
  instance,
  isFromCaller,
  isFromRequest,
  isFunction,
  isUnknown,
  itemsOf,
  listOf,
  type Maybe,
  NONE,
  nameOf,
  type ObjectValue,
  type Outside,
  option,
  outsideMember,
  outsideResult,
  partTaint,
  pathOf,
  positional,
  textOf,
  unknown,
  type Value,
} from "./values.ts";

export { invoke };

export function evaluateCall(tracer: Tracer, node: CallNode, scope: Scope): Value {
  const { callee, line } = node;
  const { language } = scope.module;
  const args = (): Value[] => evaluateAll(tracer, node.args, scope);
  const isSuper = (part: Node): boolean => part.kind === "name" && part.name === "super";
  if (isSuper(callee))
    return callSuper(
      tracer,
      language === "ruby" ? (tracer.frame.entered?.node.name ?? "") : "constructor",
      args(),
      scope,
      node,
    );
  if (callee.kind === "member" && isSuper(callee.of))
    return callSuper(tracer, callee.name.replace("__construct", "constructor"), args(), scope, node);
  if (callee.kind === "member" && !node.isNew)
    return callMember(tracer, evaluate(tracer, callee.of, scope), callee.name, args(), scope, line, node);
  if (callee.kind === "name" && callee.name === "yield") return yields(tracer, args(), scope, line);
  const hasImplicitSelf =
    callee.kind === "name" &&
    !node.isNew &&
    !isFunction(scope.find(callee.name)) &&
    (language === "ruby" || (language === "java" && !scope.holderOf(callee.name)));
  if (hasImplicitSelf)
    return callMember(tracer, scope.self ?? tracer.root("main"), callee.name, args(), scope, line, node);
  const target = callee.kind === "name" && language === "ruby" ? scope.find(callee.name) : undefined;
  return callValue(tracer, target ?? evaluate(tracer, callee, scope), args(), scope, line, node);
}

/** Ruby runs the block. A Python generator that a framework drives gives its value as a result. */
function yields(tracer: Tracer, args: Value[], scope: Scope, line: number): Value {
  const block = scope.find("yield");
  if (block) return callValue(tracer, block, args, scope, line);
  tracer.frame.returned ??= args[0];
  return NONE;
}

function callSuper(tracer: Tracer, name: string, args: Value[], scope: Scope, node: CallNode): Value {
  const { self, owner } = scope;
  const of = classOf(self) ?? owner;
  if (!self || !owner || !of) return unknown();
  const method = findMethod(tracer, of, name, self, { after: owner });
  if (method) return invoke(tracer, method, args);
  // What the outside base was constructed with: a repository's model, or a strategy's options.
  if (/^(?:constructor|__init__)$/.test(name) && self.kind === "object") self.fields.set("super", listOf(args));
  return callValue(tracer, inherited(tracer, self, of, name), args, scope, node.line, node);
}

export function callMember(
  tracer: Tracer,
  receiver: Value,
  name: string,
  args: Value[],
  scope: Scope,
  line: number,
  node?: CallNode,
): Value {
  const { language } = scope.module;
  const of = classOf(receiver);
  const site = { file: scope.module.path, line };
  const assigned =
    language === "php" || language === "java" || pathOf(receiver) === "request" ? undefined : fieldOf(receiver, name);
  const method = of && !assigned ? findMethod(tracer, of, name, receiver, { arity: args.length }) : undefined;
  if (method?.node.body) return invoke(tracer, method, args);
  const concrete = of && method ? implementationOf(tracer, of) : null;
  if (concrete && concrete.node !== of?.node)
    return callMember(tracer, { ...instance(concrete), isPending: true }, name, args, scope, line, node);
  if (method)
    return callOutside(
      tracer,
      { ...outsideMember(receiver, name, `abstract ${of?.node.name}`), fields: new Map([["declaration", method]]) },
      args,
      scope,
      line,
      node,
    );
  if (receiver.kind === "class" && name === "new" && language === "ruby")
    return construct(tracer, receiver, args, scope, line);
  const builtIn =
    assigned && assigned.kind !== "outside" ? undefined : callBuiltIn(tracer, receiver, name, args, scope, site);
  if (builtIn) return builtIn;
  const member =
    language === "php" && of ? inherited(tracer, receiver, of, name) : memberOf(tracer, receiver, name, scope, line);
  // Ruby's attributes and Java's generated getters look like calls.
  const isAttribute =
    (language === "ruby" || language === "java") &&
    !(member.kind === "outside" && member.name === name && !member.args);
  if (isAttribute && (!isFunction(member) || language === "ruby")) return member;
  return callValue(
    tracer,
    isFunction(member) && !member.self && member.node.receiver !== "lexical this"
      ? { ...member, self: receiver }
      : member,
    args,
    scope,
    line,
    node,
  );
}

export function construct(tracer: Tracer, of: ClassValue, args: Value[], scope: Scope, line: number): Value {
  const { language } = of.scope.module;
  // In Go this is a conversion.
  if (language === "go" || language === "rust") return args[0] ?? instance(of);
  const made = instance(of);
  const site = { file: scope.module.path, line };
  if (meansDenial(made) || args.some((arg) => meansDenial(arg))) denies(tracer, site);
  const make = constructorOf(tracer, of, made, args.length);
  if (isFunction(make)) invoke(tracer, make, args);
  else fill(made, args);
  for (const library of tracer.librariesWith("construct", language)) library.construct?.(of, made, args, tracer, site);
  return made;
}

/** A class with no constructor of its own takes its fields from the arguments. */
function fill(made: ObjectValue, args: Value[]): void {
  made.fields.set("super", listOf(args));
  for (const arg of args) {
    if (arg.kind === "object" && !arg.of) for (const [name, value] of arg.fields) made.fields.set(name, value);
    const spreads = arg.kind === "object" ? (arg.spreads ?? []) : arg.taint ? [arg] : [];
    if (spreads.length > 0) made.fields.set("spread", listOf(spreads));
  }
}

export function callValue(
  tracer: Tracer,
  callee: Value,
  args: Value[],
  scope: Scope,
  line: number,
  node?: CallNode,
): Value {
  switch (callee.kind) {
    case "function": {
      if (!node?.isNew) return invoke(tracer, callee, args);
      const made: Value = { kind: "object", fields: new Map(entriesOf(fieldOf(callee, "prototype"))) };
      const result = invoke(tracer, { ...callee, self: made }, args);
      return result.kind === "constant" ? made : result;
    }
    case "class":
      return construct(tracer, callee, args, scope, line);
    case "outside":
      return callOutside(tracer, callee, args, scope, line, node);
    case "namespace":
      return callValue(tracer, callee.find("default") ?? unknown(), args, scope, line, node);
    case "object": {
      const method =
        callee.of &&
        ["__call__", "__invoke", "call", "ServeHTTP"]
          .map((name) => findMethod(tracer, callee.of as ClassValue, name, callee))
          .find(Boolean);
      return method ? invoke(tracer, method, args) : unknown();
    }
    default:
      return unknown();
  }
}

/** In setup code, a function handed to a library is kept for later, unless the call is one of these. */
const RUNS_AT_ONCE =
  /^(?:then|finally|listen|connect|once|ready|after|run|call|app_context|Do|configure|to_prepare|after_initialize)$/;

/** These forget or inspect the function that they are given. */
const NEVER_RUNS =
  /^(?:delete_memoized|off|remove\w*Listener|unsubscribe|disconnect|signature|getmodule|callable|isinstance)$/;

/** Functions in a library's options that it will call, such as a stream's `onFinish`. */
const hooksIn = (options: Value): Value[] =>
  classOf(options)
    ? []
    : entriesOf(options).flatMap(([name, value]) => (/^(?:on[A-Z]|execute$|start$)/.test(name) ? value : []));

function callOutside(
  tracer: Tracer,
  callee: Outside,
  args: Value[],
  scope: Scope,
  line: number,
  node?: CallNode,
): Value {
  const site = { file: scope.module.path, line };
  const result = outsideResult(callee, args, site);
  if (node?.types?.length) result.types = evaluateAll(tracer, node.types, scope);
  const { path, name, parent } = callee;
  const call: Call = {
    path,
    name: callee.args ? "()" : name,
    receiver: callee.args ? callee : parent,
    args,
    site,
    callee,
    result,
    scope,
    node,
  };
  if (!tracer.record.isSetup) notice(tracer, call);
  for (const library of tracer.librariesWith("call", scope.module.language)) {
    const value = library.call?.(call, tracer);
    if (value) return value;
  }
  const builtIn = callBuiltIn(tracer, callee, null, args, scope, site);
  if (builtIn) return builtIn;
  if (path === "functools.wraps()") return args[0] ?? result;
  if (callee.args) return callWrapped(tracer, call) ?? result;
  noteUnresolved(tracer, call);
  const source = args.find((arg) => isFromCaller(arg) || arg.taint?.source === "signature");
  if (source) result.taint = partTaint(source.taint);
  else if (/^find/.test(name) && args.some((arg) => holds(arg, isFromCaller, 2))) result.taint = { source: "identity" };
  else if (parent?.taint?.source === "credential") result.taint = parent.taint;
  if (tracer.record.isSetup ? !RUNS_AT_ONCE.test(name) : NEVER_RUNS.test(name)) return result;
  runCallbacks(tracer, args.flatMap(hooksIn), []);
  const returned = runCallbacks(tracer, args, parent && parent.kind !== "class" ? elementsOf(parent).slice(0, 1) : []);
  return returned && (classOf(returned) || returned.marks) ? returned : result;
}

export function runCallbacks(tracer: Tracer, args: readonly Value[], given: Value[]): Maybe {
  const depth = tracer.conditions.length;
  const results = args.filter(isFunction).map((callback) => {
    const value = runBranches(tracer, unknown(), [
      () =>
        invoke(
          tracer,
          callback,
          given.map((each) => (each.kind === "outside" && !each.marks && !each.taint ? unknown() : each)),
        ),
      null,
    ]);
    tracer.conditions.length = depth;
    return value;
  });
  return results.at(-1);
}

/** Calling what a library made of the project's functions, as in `asyncHandler(fn)`, calls those functions. */
function callWrapped(tracer: Tracer, { callee, args, scope, site }: Call): Maybe {
  const held = wrappedBy(callee);
  return held.map((each) => callValue(tracer, each, args, scope, site.line)).at(-1);
}

export function wrappedBy(value: Value): Value[] {
  const isCode = (arg: Value): boolean =>
    isFunction(arg) || (arg.kind === "outside" && !isUnknown(arg) && (arg.args?.some(isFunction) ?? false));
  return chainOf(value)
    .reverse()
    .flatMap((link) => positional(link.args ?? []).filter(isCode));
}

const SECRET_COLUMN = /(?:token|secret|[a-z]_key|apikey)$/i;

function isTokenFilter(args: readonly Value[]): boolean {
  const hasTokenField = (part: Value): boolean =>
    entriesOf(part).some(([key, value]) => SECRET_COLUMN.test(key) && isFromRequest(value));
  return (
    args.some((arg) => holds(arg, hasTokenField, 3)) || (SECRET_COLUMN.test(nameOf(args[0])) && isFromRequest(args[1]))
  );
}

/** What any outside call may show: an answer of 401, a filter of a write, a tenant's column. */
function notice(tracer: Tracer, { callee, args, site, name }: Call): void {
  const isAnswer = !/^(?:equal|assert|include|has|is|log|warn|info|debug|rescue)/i.test(name);
  if (isAnswer && (meansDenial(callee) || args.some((arg) => meansDenial(arg)))) denies(tracer, site);
  for (const write of callee.marks?.writes ?? []) {
    write.inputs.push(...args);
    write.transaction ??= args.find(({ marks }) => marks?.transaction)?.marks?.transaction;
  }
  if (/^(?:request|response|console|JSON)\b/.test(pathOf(callee)) || /^(?:sign|encode|json|log|info)$/.test(name))
    return;
  noteTenant(tracer, name);
  const filters = /^(?:find|where|filter|eq$|get$)/.test(name) ? args : itemsOf(option(args, "where"));
  if (isTokenFilter(filters)) tracer.record.notePossibleCheck();
  const note = (part: Value): boolean => {
    const words =
      part.kind === "object"
        ? [...part.fields.keys()].join(" ")
        : part.kind === "outside"
          ? part.name
          : textOf(part, "");
    if (words) noteTenant(tracer, words);
    return false;
  };
  for (const arg of args) if (!classOf(arg)) holds(arg, note, 3);
}

/** Applies Python's decorators. A library's leaves the function as it is, unless it is known to register it. */
export function decorate(tracer: Tracer, plain: FunctionValue, scope: Scope): Value {
  return plain.node.decorators.reduceRight((current: FunctionValue, node) => {
    if (/^(?:property|staticmethod|classmethod)$/.test(dottedName(node))) return current;
    const decorator = evaluate(tracer, node, scope);
    const line = "line" in node ? node.line : plain.node.line;
    const result = tracer.asSetup(() => callValue(tracer, decorator, [current], scope, line));
    if (!isFunction(result) || result.node === current.node) return isFunction(result) ? result : current;
    return { ...result, wraps: current, marks: current.marks };
  }, plain);
}
