// The entries of one `Route::` declaration.

import { singularOf } from "../../core/inflect.ts";
import { isEloquent } from "../libraries/eloquent.ts";
import { parameterValue } from "../libraries/request.ts";
import { rowsOf } from "../libraries/rows.ts";
import { dottedName, type Parameter } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import { baseMatching, findMethod, injected } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { authenticates } from "../trace/identity.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  entriesOf,
  type FunctionValue,
  fieldOf,
  flatItems,
  isFromCaller,
  isFunction,
  itemsOf,
  type Maybe,
  nameOf,
  type Outside,
  option,
  siteOf,
  stringOf,
  stringsOf,
  type Value,
} from "../trace/values.ts";
import { callWith, type Entry, type Guard, httpEntry, joinRoute, unresolvedHandler, WRITE_VERBS } from "./entry.ts";
import { classCalled, controllerMiddleware, guardOf } from "./laravel-guards.ts";
import { pathText } from "./router.ts";

const ACTIONS: [action: string, verb: string, isMember: boolean][] = [
  ["store", "POST", false],
  ["update", "PUT", true],
  ["update", "PATCH", true],
  ["destroy", "DELETE", true],
  ["index", "GET", false],
  ["show", "GET", true],
];

/** A route's own chain of calls, which may still grow, and those of the groups around it. */
export interface Declared {
  chain: Outside;
  groups: Outside[];
  prefix: string;
  middleware: string[];
}

/** What the chains say of one attribute, outermost first. */
function attribute(chains: readonly Outside[], name: string): Value[] {
  const own = (link: Outside): Value[] =>
    link.name === name ? (link.args ?? []) : link.name === "group" ? itemsOf(option(link.args, name)) : [];
  return flatItems(chains.flatMap((chain) => chainOf(chain).reverse().flatMap(own)));
}

function supply(tracer: Tracer, handler: FunctionValue, parameter: Parameter, request: Outside): Maybe {
  const type = parameter.type && evaluate(tracer, parameter.type, handler.scope);
  if (type?.kind !== "class")
    return /Request$/.test(dottedName(parameter.type))
      ? request
      : type?.kind === "outside" && type.path.includes("\\")
        ? undefined
        : parameterValue();
  if (isEloquent(tracer, type)) return rowsOf(type, undefined, [parameterValue()]);
  if (!baseMatching(tracer, type, /FormRequest$/)) return undefined;
  const self = injected(type);
  const [rules, authorize] = ["rules", "authorize"].map((name) => findMethod(tracer, type, name, self));
  if (rules) tracer.validated("form-request", type.node.name, siteOf(rules));
  if (authorize && isFromCaller(invoke(tracer, authorize, [])))
    authenticates(tracer, `${type.node.name}.authorize`, siteOf(authorize));
  return self;
}

export function entriesOfRoute(tracer: Tracer, { chain, groups, prefix, middleware }: Declared): Entry[] {
  const chains = [...groups, chain];
  const start = chainOf(chain).findLast(
    (link) => link.args && /^(?:get|post|put|patch|delete|any|match|(?:apiR|r)esources?)$/.test(link.name),
  );
  const { name = "", args = [], site } = start ?? {};
  if (!site) return [];
  const base = joinRoute(prefix, ...attribute(chains, "prefix").map(pathText));
  const without = attribute(chains, "withoutMiddleware").map(nameOf);
  const namespace = attribute(chains, "namespace").map(nameOf).join("\\");
  const controllerOf = (value: Maybe): ClassValue | undefined =>
    classOf(value) ??
    classCalled(tracer, `${namespace}\\${nameOf(value)}`.replace(/^\\/, "")) ??
    classCalled(tracer, nameOf(value));
  const entry = (
    verb: string,
    path: string,
    of: ClassValue | undefined,
    action: string,
    closure?: FunctionValue,
  ): Entry => {
    const handler = closure ?? (of && findMethod(tracer, of, action, injected(of)));
    const all = [
      ...middleware.map((value): Value => ({ kind: "constant", value })),
      ...attribute(chains, "middleware"),
      ...(of ? controllerMiddleware(tracer, of, action) : []),
    ];
    const guards = [
      ...all.filter((each) => !without.includes(nameOf(each))).map((each) => guardOf(tracer, each, site)),
      ...attribute([chain], "can")
        .slice(0, 1)
        .map((): Guard => ({ name: "can", site, role: "auth" })),
    ];
    const run = (request: Outside): void =>
      handler
        ? void callWith(tracer, handler, (parameter) => supply(tracer, handler, parameter, request))
        : unresolvedHandler(tracer, action, site);
    return httpEntry("laravel", verb, joinRoute(base, path), site, {
      handler,
      name: of ? `${of.node.name}@${action}` : null,
      guards,
      run,
    });
  };
  if (/esources?$/.test(name)) {
    const [only, except] = ["only", "except"].map((key) =>
      [...attribute([chain], key), ...itemsOf(option(args, key))].map(nameOf),
    );
    const renamed = attribute([chain], "parameters")[0] ?? option(args, "parameters");
    const keyOf = (part: string): string =>
      `{${stringOf(fieldOf(renamed, part)) ?? singularOf((part.split("/").at(-1) ?? "").replaceAll("-", "_"))}}`;
    return (name.endsWith("s") ? entriesOf(args[0]) : [[pathText(args[0]), args[1]] as const]).flatMap(
      ([resource, controller]) => {
        const of = controllerOf(controller);
        const parts = resource.split(".");
        const own = parts.pop() ?? "";
        const parents = parts.map((part) => `${part}/${keyOf(part)}`).join("/");
        const isShallow = chainOf(chain).some((link) => link.name === "shallow");
        const wanted = ACTIONS.filter(
          ([action]) =>
            (!only?.length || only.includes(action)) &&
            !except?.includes(action) &&
            (!of || findMethod(tracer, of, action, of)),
        );
        return wanted.map(([action, verb, isMember]) =>
          entry(verb, isMember ? `${isShallow ? "" : parents}/${own}/${keyOf(own)}` : `${parents}/${own}`, of, action),
        );
      },
    );
  }
  const [path, given] = name === "match" ? args.slice(1) : args;
  const verbs =
    name === "match"
      ? stringsOf(args[0]).map((verb) => verb.toUpperCase())
      : name === "any"
        ? WRITE_VERBS
        : [name.toUpperCase()];
  const target = fieldOf(given, "uses") ?? given;
  const [named, method] =
    target?.kind === "list"
      ? target.items
      : stringOf(target)?.includes("@")
        ? (stringOf(target) ?? "").split("@").map((value): Value => ({ kind: "constant", value }))
        : target?.kind === "class"
          ? [target]
          : [attribute(chains, "controller").at(-1), target];
  return verbs.map((verb) =>
    isFunction(target)
      ? entry(verb, pathText(path), undefined, "", target)
      : entry(verb, pathText(path), controllerOf(named), stringOf(method) ?? "__invoke"),
  );
}
