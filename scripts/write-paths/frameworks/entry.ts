import { NEXT, RESPONSE } from "../libraries/request.ts";
import { dottedName, type Language, lastName, type Parameter } from "../model/ir.ts";
import { callValue, invoke, wrappedBy } from "../trace/calls.ts";
import { findMethod } from "../trace/classes.ts";
import type { Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  classOf,
  type FunctionValue,
  isFunction,
  type Maybe,
  nameOf,
  type Outside,
  type Site,
  siteOf,
  unknown,
  unwrapped,
  type Value,
} from "../trace/values.ts";
import type { EntryType, Role, Unresolved } from "../types.ts";

export type Run = (request: Outside) => void;

/** Anything that runs before a handler. */
export interface Guard {
  name: string;
  site: Site;
  /** For a library's guard. The project's own is run, and judged by what it does. */
  role?: Role;
  run?: Run;
  /** It might be auth, and its code could not be seen. */
  isUnknown?: boolean;
  /** It is a step of this one route, so its writes are the route's. */
  isOwn?: boolean;
}

export interface Entry {
  type: EntryType;
  verb: string | null;
  route: string | null;
  framework: string;
  site: Site;
  name: string | null;
  guards: Guard[];
  /** Where the handler is written, if that is not where it is registered. */
  handler?: FunctionValue | undefined;
  run: Run;
  /** The code says that anyone may call it. */
  isPublic?: boolean;
  isScheduled?: boolean;
  /** Its messages come from outside the project, or are published in a way that is not traced. */
  isFedElsewhere?: boolean;
  unresolved?: Unresolved[];
}

/** A source of entries. Its hooks see setup code register routes, and `discover` gives the entries. */
export interface Framework extends Library {
  name: string;
  language: Language;
  /** Matches a line of the project's imports and dependencies if the framework is in use. */
  packages: RegExp;
  /** The files to run before entries are collected. */
  setUp?(tracer: Tracer): void;
  discover?(tracer: Tracer): Entry[];
}

export const WRITE_VERBS = ["POST", "PUT", "PATCH", "DELETE"];
/** Stands in a route for a part that is only known at run time. */
export const UNKNOWN_PART = "{?}";

/** Joins the parts, with each framework's parameters as `{name}` and no trailing slash. */
export function joinRoute(...parts: readonly string[]): string {
  const plain = (part: string): string =>
    part
      .replace(/^\^|\$$/g, "")
      .replace(/\(\?P?<(\w+)>(?:[^()]|\([^()]*\))*\)/g, "{$1}")
      .replace(/<(?:\w+(?:\([^)]*\))?:)?(\w+)(?:\.\.)?>/g, "{$1}")
      .replace(/\{\*?(\w+)(?:\.\.\.|\?|[:<](?:[^{}]|\{[^{}]*\})*)?\}/g, "{$1}")
      .replace(/(?<=^|[/.(@-]):(\w+)(?:\((?![./])[^)]*\)|\{[^}]*\})?\??/g, "{$1}")
      .replace(/(?<=^|\/)\*(\w+)/g, "{$1}")
      .replace(/\{\$\}|\(\.\{format\}\)|(?<=\/)\?/g, "");
  return `/${parts
    .flatMap((part) => plain(part).split("/"))
    .filter(Boolean)
    .join("/")}`;
}

export function httpType(verb: string): EntryType {
  const types: Record<string, EntryType> = {
    POST: "http-post",
    PUT: "http-put",
    PATCH: "http-patch",
    DELETE: "http-delete",
  };
  return types[verb] ?? "http-write";
}

export function httpEntry(
  framework: string,
  verb: string,
  route: string,
  site: Site,
  parts: Pick<Entry, "run" | "guards"> & Partial<Entry>,
): Entry {
  return { type: httpType(verb), verb, route, framework, site, name: nameOf(parts.handler) || null, ...parts };
}

/** The project's function inside whatever wraps it. */
export function innermost(value: Maybe, depth = 0): FunctionValue | undefined {
  if (value?.kind === "outside") return depth < 6 ? innermost(wrappedBy(value).at(-1), depth + 1) : undefined;
  if (!isFunction(value)) return undefined;
  if (value.wraps) return unwrapped(value);
  const given = value.scope.parent && !value.owner && depth < 6 ? [...value.scope.bindings.values()] : [];
  const held = given.find(
    (each) =>
      typeof each !== "function" && isFunction(each) && each.scope !== value.scope && each.node.parameters.length <= 4,
  );
  const isWrapper = given.length <= 4 && typeof held === "object";
  return (isWrapper ? innermost(held, depth + 1) : undefined) ?? value;
}

export const typeNameOf = ({ type }: Parameter): string =>
  lastName(dottedName(type?.kind === "operator" ? type.operands[0] : type));

/** Calls a handler with what `supply` gives for each parameter. The rest are objects of their declared types. */
export function callWith(
  tracer: Tracer,
  handler: FunctionValue,
  supply: (parameter: Parameter, at: number) => Maybe,
): Value {
  return invoke(
    tracer,
    handler,
    unwrapped(handler)
      .node.parameters.filter(({ collects }) => !collects)
      .map((parameter, at) => supply(parameter, at) ?? unknown(parameter.name)),
  );
}

export function unresolvedHandler(tracer: Tracer, name: string, site: Site): void {
  tracer.unresolved("handler", name || "handler", "the handler's code was not found", site);
}

/** Calls a handler or middleware that takes the request and the response. */
export function callHandler(tracer: Tracer, handler: Value, args: Value[], site: Site, depth = 0): void {
  const module = tracer.modules.get(site.file);
  const served = classOf(handler) && findMethod(tracer, classOf(handler) ?? (handler as never), "ServeHTTP", handler);
  const callee = served ?? handler;
  if (!module || !innermost(callee)) {
    if (callee.kind !== "outside" || /^[?!]/.test(callee.path) || !tracer.record.stage.isGuard)
      unresolvedHandler(tracer, nameOf(callee), site);
    return;
  }
  const [request = RESPONSE] = args;
  const byType = (parameter: Parameter): Value =>
    /ResponseWriter/.test(typeNameOf(parameter)) ? RESPONSE : /Handler/.test(typeNameOf(parameter)) ? NEXT : request;
  const result =
    module.language === "go" && isFunction(callee)
      ? callWith(tracer, callee, byType)
      : callValue(tracer, callee, args, module.scope, site.line);
  // Go's middleware takes the next handler and gives back its own.
  if (module.language === "go" && isFunction(result) && depth < 2) callHandler(tracer, result, args, site, depth + 1);
}

/** An entry that no HTTP request starts. */
export function jobEntry(
  type: EntryType,
  framework: string,
  route: string | null,
  site: Site,
  handler: Maybe,
  run: Run,
  parts: Partial<Entry> = {},
): Entry {
  const inner = innermost(handler);
  return {
    type,
    verb: null,
    route,
    framework,
    site,
    name: nameOf(inner) || route,
    guards: [],
    handler: inner,
    run,
    ...parts,
  };
}

export const siteOr = (value: Maybe, fallback: Site): Site =>
  value?.kind === "function" || value?.kind === "class" ? siteOf(value) : fallback;
