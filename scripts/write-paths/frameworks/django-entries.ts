// The entries of one view: a function, a class or a ViewSet.

import { parameterValue } from "../libraries/request.ts";
import { dottedName, visitNodes } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { callMember, invoke } from "../trace/calls.ts";
import { baseMatching, findMember, findMethod, lineage, methodsOf, outsideBases, scopeOf } from "../trace/classes.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  constant,
  type FunctionValue,
  fieldOf,
  flatItems,
  instance,
  isFunction,
  nameOf,
  type Outside,
  option,
  pathOf,
  positional,
  type Site,
  scalarOf,
  siteOf,
  stringOf,
  stringsOf,
  unwrapped,
  type Value,
} from "../trace/values.ts";
import { LOGIN, restGuards, siteGuards } from "./django-guards.ts";
import { callWith, type Entry, type Guard, httpEntry, joinRoute, WRITE_VERBS } from "./entry.ts";

/** Each action of a ViewSet, with its verb, whether it takes a key, and the bases that provide it. */
export const ACTIONS: [action: string, verb: string, isDetail: boolean, base: RegExp][] = [
  ["list", "GET", false, /^$/],
  ["retrieve", "GET", true, /^$/],
  ["create", "POST", false, /Create\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
  ["update", "PUT", true, /Update\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
  ["partial_update", "PATCH", true, /Update\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
  ["destroy", "DELETE", true, /Destroy\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
];

function finish(
  tracer: Tracer,
  framework: string,
  verb: string,
  route: string,
  site: Site,
  parts: Pick<Entry, "run" | "guards"> & Partial<Entry>,
): Entry {
  const isAtomic = tracer.once(
    "atomic requests",
    () => tracer.program.mentioning("python", /ATOMIC_REQUESTS["']\]?\s*[:=]\s*True/).length > 0,
  );
  const run = (request: Outside): void =>
    isAtomic ? tracer.inTransaction(() => parts.run(request)) : parts.run(request);
  return httpEntry(framework, verb, route, site, {
    ...parts,
    run,
    guards: [...siteGuards(tracer, site), ...parts.guards],
  });
}

const withRequest = (tracer: Tracer, view: FunctionValue, request: Value): void =>
  void callWith(tracer, view, (_, at) => (at === 0 ? request : parameterValue()));

/** The verbs that a view names, as in `request.POST`. If it names none, the functions that it hands the request to may. */
function verbsNamedIn({ node: root, scope }: FunctionValue, depth = 2): Set<string> {
  const verbs = new Set<string>();
  const helpers: FunctionValue[] = [];
  let readsBody = false;
  visitNodes(root, (node) => {
    const word = node.kind === "literal" ? String(node.value) : node.kind === "member" ? node.name : "";
    if (WRITE_VERBS.includes(word)) verbs.add(word);
    readsBody ||= node.kind === "member" && dottedName(node) === "request.body";
    const isHandedOn = node.kind === "call" && node.callee.kind === "name" && dottedName(node.args[0]) === "request";
    const helper = isHandedOn ? scope.find(dottedName(node)) : undefined;
    if (isFunction(helper)) helpers.push(unwrapped(helper));
  });
  if (verbs.size === 0 && readsBody) verbs.add("POST");
  return verbs.size > 0 || depth === 0 ? verbs : new Set(helpers.flatMap((each) => [...verbsNamedIn(each, depth - 1)]));
}

export function functionEntries(tracer: Tracer, view: FunctionValue, route: string, guards: Guard[]): Entry[] {
  const handler = unwrapped(view);
  const site = siteOf(handler);
  const [declared] = annotationsOn(
    tracer,
    handler,
    /^(?:api_view|require_http_methods|require_POST|require_GET|require_safe)$/,
  );
  const tested = verbsNamedIn(handler);
  const listed =
    declared?.name === "require_POST"
      ? ["POST"]
      : flatItems(declared?.args ?? []).flatMap((arg) => stringsOf(option([arg], "http_method_names") ?? arg));
  // A view that names no method answers them all. One entry stands for them.
  const verbs = declared ? (listed.length > 0 ? listed : ["GET"]) : tested.size > 0 ? [...tested] : ["GET"];
  return verbs.map((verb) => {
    const rest =
      declared?.name === "api_view"
        ? restGuards(tracer, annotationsOn(tracer, handler, /^permission_classes$/)[0]?.args[0], verb, view, site)
        : undefined;
    const run = (request: Value): void => withRequest(tracer, view, request);
    return finish(tracer, rest ? "drf" : "django", verb.toUpperCase(), route, site, {
      handler,
      run,
      isPublic: rest?.isPublic,
      guards: [...guards, ...(rest?.guards ?? [])],
    });
  });
}

export function methodEntry(
  tracer: Tracer,
  of: ClassValue,
  verb: string,
  action: string,
  route: string,
  outer: Guard[],
  permissions?: Value,
): Entry[] {
  const allowed = stringsOf(findMember(tracer, of, "http_method_names"));
  const self = instance(of);
  const method = findMethod(tracer, of, action, self);
  const isInherited =
    ACTIONS.some(([name, , , base]) => name === action && baseMatching(tracer, of, base)) ||
    (action === "post" && baseMatching(tracer, of, /^django.*(?:Create|Update|Delete|Form)View$/));
  if ((!method && !isInherited) || (allowed.length > 0 && !allowed.includes(verb.toLowerCase()))) return [];
  const site = siteOf(method ? unwrapped(method) : of);
  const request: Value = { kind: "object", fields: new Map([["method", constant(verb)]]) };
  self.fields.set("action", constant(action)).set("request", request);
  if (permissions) self.fields.set("permission_classes", permissions);
  const isRest = baseMatching(tracer, of, /^rest_framework/) !== undefined;
  const chooser = findMethod(tracer, of, "get_permissions", self);
  const chosen = chooser && tracer.asSetup(() => invoke(tracer, chooser, []));
  const rest = isRest
    ? restGuards(
        tracer,
        chosen?.kind === "list" && chosen.items.length > 0
          ? chosen
          : (fieldOf(self, "permission_classes") ?? findMember(tracer, of, "permission_classes")),
        verb,
        self,
        site,
      )
    : undefined;
  const wrappers = [
    ...lineage(tracer, of),
    ...[method, findMethod(tracer, of, "dispatch", self)].flatMap((each) => (each ? [unwrapped(each)] : [])),
  ].flatMap((each) => annotationsOn(tracer, each, /^method_decorator$/));
  const login = [...outsideBases(tracer, of), ...flatItems(wrappers.flatMap(({ args }) => args))]
    .filter((each) => LOGIN.test(pathOf(each)))
    .map((each): Guard => ({ name: nameOf(each), site, role: "auth" }));
  const dispatch = findMethod(tracer, of, "dispatch", self);
  const run = (given: Outside): void => {
    self.fields.set("request", given);
    if (dispatch) withRequest(tracer, dispatch, given);
    if (method) withRequest(tracer, method, given);
    else callMember(tracer, self, action, [given], scopeOf(of, self), site.line);
  };
  const guards = [...outer, ...login, ...(rest?.guards ?? [])];
  return [
    finish(tracer, isRest ? "drf" : "django", verb, route, site, {
      handler: method && unwrapped(method),
      name: `${of.node.name}.${action}`,
      run,
      guards,
      isPublic: rest?.isPublic,
    }),
  ];
}

export function viewSetEntries(tracer: Tracer, of: ClassValue, base: string, guards: Guard[]): Entry[] {
  const key =
    stringOf(findMember(tracer, of, "lookup_url_kwarg")) ?? stringOf(findMember(tracer, of, "lookup_field")) ?? "pk";
  const routeOf = (isDetail: boolean, tail = ""): string => joinRoute(base, isDetail ? `{${key}}` : "", tail);
  const extra = methodsOf(tracer, of, of).flatMap((method) =>
    annotationsOn(tracer, method, /^(?:action|detail_route|list_route)$/).flatMap(({ name, args }) => {
      const route = routeOf(
        name === "detail_route" || scalarOf(option(args, "detail")) === true,
        stringOf(option(args, "url_path")) ?? method.node.name,
      );
      const verbs = stringsOf(option(args, "methods") ?? positional(args)[0]);
      const mapped = methodsOf(tracer, of, of).flatMap(({ node }) =>
        node.decorators
          .map(dottedName)
          .filter((each) => each.startsWith(`${method.node.name}.mapping.`))
          .map((each) => [each.split(".")[2] ?? "", node.name] as const),
      );
      const all = [...(verbs.length > 0 ? verbs : ["get"]).map((verb) => [verb, method.node.name] as const), ...mapped];
      return all.flatMap(([verb, action]) =>
        methodEntry(tracer, of, verb.toUpperCase(), action, route, guards, option(args, "permission_classes")),
      );
    }),
  );
  return [
    ...ACTIONS.flatMap(([action, verb, isDetail]) => methodEntry(tracer, of, verb, action, routeOf(isDetail), guards)),
    ...extra,
  ];
}
