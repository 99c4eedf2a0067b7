// Django and REST framework: from `urlpatterns` to each view's methods.

import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import { stemOf } from "../../core/paths.ts";
import { NEXT, parameterValue } from "../libraries/request.ts";
import { dottedName, visitNodes } from "../model/ir.ts";
import { callMember, construct, invoke } from "../trace/calls.ts";
import {
  annotationsOn,
  baseMatching,
  findMember,
  findMethod,
  injected,
  lineage,
  methodsOf,
  outsideBases,
  scopeOf,
} from "../trace/classes.ts";
import { authenticates } from "../trace/identity.ts";
import { pythonFile, pythonObject } from "../trace/linking/python.ts";
import { classesIn, exportOf } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  constant,
  entriesOf,
  type FunctionValue,
  fieldOf,
  flatItems,
  holds,
  instance,
  isFromCaller,
  isFunction,
  itemsOf,
  listOf,
  type Maybe,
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
import { djangoSetting, settingsWith } from "./django-settings.ts";
import {
  callWith,
  type Entry,
  type Framework,
  type Guard,
  httpEntry,
  jobEntry,
  joinRoute,
  WRITE_VERBS,
} from "./entry.ts";
import { pathText } from "./router.ts";

const LOGIN =
  /login_required|permission_required|staff_member_required|user_passes_test|(?:LoginRequired|PermissionRequired|UserPassesTest)Mixin/;
/** Each action of a ViewSet, with its verb, whether it takes a key, and the bases that provide it. */
const ACTIONS: [action: string, verb: string, isDetail: boolean, base: RegExp][] = [
  ["list", "GET", false, /^$/],
  ["retrieve", "GET", true, /^$/],
  ["create", "POST", false, /Create\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
  ["update", "PUT", true, /Update\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
  ["partial_update", "PATCH", true, /Update\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
  ["destroy", "DELETE", true, /Destroy\w*(?:Mixin|APIView)$|\.ModelViewSet$/],
];

function permissionGuard(tracer: Tracer, permission: Value, verb: string, view: Value, site: Site): Guard {
  const name = nameOf(permission);
  const of = classOf(permission);
  const checks = of
    ? ["has_permission", "has_object_permission"].flatMap(
        (method) => findMethod(tracer, of, method, injected(of)) ?? [],
      )
    : [];
  const stock = of ? nameOf(baseMatching(tracer, of, /^rest_framework/)) : name;
  if (/^(?:IsAuthenticated|IsAdminUser|Django\w+Permissions|HasAPIKey|TokenHas)/.test(stock))
    return { name, site, role: verb === "GET" && stock.includes("ReadOnly") ? "other" : "auth" };
  if (!of) return { name, site, role: "other", isUnknown: name !== "AllowAny" };
  const run = (request: Outside): void => {
    // An object's permission is not asked when a row is created.
    for (const check of checks.filter(({ node }) => node.name === "has_permission" || verb !== "POST"))
      if (isFromCaller(invoke(tracer, check, [request, view]))) authenticates(tracer, name, site);
  };
  return { name, site, run };
}

function restGuards(
  tracer: Tracer,
  given: Maybe,
  verb: string,
  view: Value,
  site: Site,
): Pick<Entry, "guards" | "isPublic"> {
  const settings = settingsWith(tracer, site.file, "REST_FRAMEWORK");
  const defaults = stringsOf(fieldOf(settings?.scope.own("REST_FRAMEWORK"), "DEFAULT_PERMISSION_CLASSES"));
  const permissions = given
    ? flatItems(itemsOf(given))
    : settings
      ? defaults.map((dotted) => pythonObject(tracer, settings, dotted))
      : [];
  return {
    guards: permissions.map((permission) => permissionGuard(tracer, permission, verb, view, site)),
    isPublic: given !== undefined && permissions.every((permission) => nameOf(permission) === "AllowAny"),
  };
}

function siteGuards(tracer: Tracer, site: Site): Guard[] {
  const settings = settingsWith(tracer, site.file, "MIDDLEWARE");
  return stringsOf(settings?.scope.own("MIDDLEWARE")).flatMap((dotted): Guard[] => {
    const of = settings && classOf(pythonObject(tracer, settings, dotted));
    if (!of) return dotted.includes("LoginRequired") ? [{ name: "LoginRequiredMiddleware", site, role: "auth" }] : [];
    const run = (request: Outside): void => {
      const self = construct(tracer, of, [NEXT], of.scope, 0);
      for (const name of ["__call__", "process_request", "process_view"]) {
        const method = findMethod(tracer, of, name, self);
        if (method) invoke(tracer, method, [request]);
      }
    };
    return [{ name: of.node.name, site: siteOf(of), run }];
  });
}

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

function functionEntries(tracer: Tracer, view: FunctionValue, route: string, guards: Guard[]): Entry[] {
  const handler = unwrapped(view);
  const site = siteOf(handler);
  const [declared] = annotationsOn(
    tracer,
    handler,
    /^(?:api_view|require_http_methods|require_POST|require_GET|require_safe)$/,
  );
  const tested = new Set<string>();
  visitNodes(handler.node, (node) => {
    const word = node.kind === "literal" ? String(node.value) : node.kind === "member" ? node.name : "";
    if (WRITE_VERBS.includes(word)) tested.add(word);
  });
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

function methodEntry(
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

function viewSetEntries(tracer: Tracer, of: ClassValue, base: string, guards: Guard[]): Entry[] {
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

function viewEntries(
  tracer: Tracer,
  view: Maybe,
  route: string,
  guards: Guard[],
  site: Site,
  above: string[],
): Entry[] {
  if (!view || above.length > WRITE_PATH_LIMITS.mountDepth) return [];
  if (isFunction(view)) return functionEntries(tracer, view, route, guards);
  if (view.kind === "list") return view.items.flatMap((item) => viewEntries(tracer, item, route, guards, site, above));
  if (view.kind === "namespace")
    return viewEntries(tracer, view.find("urlpatterns"), route, guards, site, [...above, ""]);
  if (view.kind !== "outside") return [];
  const args = view.args ?? [];
  const [first, second] = args;
  const place = view.site ?? site;
  const onward = (next: Maybe, path = route, more = guards): Entry[] =>
    viewEntries(tracer, next, path, more, place, [...above, ""]);
  if (/^(?:re_)?path$|^url$/.test(view.name) && view.args)
    return onward(option(args, "view") ?? second, joinRoute(route, pathText(option(args, "route") ?? first)));
  if (view.name === "include") {
    const dotted = stringOf(itemsOf(first)[0]);
    const path = dotted && pythonFile(tracer, place.file, dotted);
    if (path)
      return above.includes(path)
        ? []
        : viewEntries(tracer, exportOf(tracer, path, "urlpatterns"), route, guards, place, [...above, path]);
    return dotted ? [] : onward(first);
  }
  if (view.name === "urls")
    return itemsOf(fieldOf(view.parent, "registered")).flatMap((each) => {
      const [prefix, of] = itemsOf(each);
      return of?.kind === "class" ? viewSetEntries(tracer, of, joinRoute(route, pathText(prefix)), guards) : [];
    });
  const of = view.name === "as_view" ? classOf(view.parent) : undefined;
  if (of) {
    const mapping = entriesOf(positional(args)[0]).map(
      ([verb, action]) => [verb.toUpperCase(), stringOf(action) ?? ""] as const,
    );
    const own = (verb: string): string =>
      (findMethod(tracer, of, verb.toLowerCase(), instance(of))
        ? undefined
        : ACTIONS.find(([, each, , base]) => each === verb && baseMatching(tracer, of, base))?.[0]) ??
      verb.toLowerCase();
    return (mapping.length > 0 ? mapping : ["GET", ...WRITE_VERBS].map((verb) => [verb, own(verb)] as const)).flatMap(
      ([verb, action]) => methodEntry(tracer, of, verb, action, route, guards),
    );
  }
  if (/^[?!]/.test(view.path))
    tracer.program.warn(
      place.file,
      place.line,
      `routes ${route} to ${view.name || "a view"}, which could not be followed`,
    );
  // A decorator applied in the list, such as `login_required(view)`.
  const wrapped = args.filter((arg) =>
    holds(arg, (part) => isFunction(part) || /^(?:as_view|path|urls)$/.test(nameOf(part)), 2),
  );
  return wrapped.flatMap((arg) =>
    onward(arg, route, LOGIN.test(view.path) ? [...guards, { name: view.name, site: place, role: "auth" }] : guards),
  );
}

function commands(tracer: Tracer): Entry[] {
  return classesIn(
    tracer,
    tracer.program.sources("python").filter(({ path }) => /\/management\/commands\/[^_]/.test(path)),
  ).flatMap((of) => {
    const handle = of.node.name === "Command" ? findMethod(tracer, of, "handle", injected(of)) : undefined;
    const name = stemOf(siteOf(of).file);
    return handle
      ? [
          jobEntry("cli-command", "django", null, siteOf(handle), handle, () => void invoke(tracer, handle, []), {
            name,
          }),
        ]
      : [];
  });
}

export const django: Framework = {
  name: "django",
  language: "python",
  packages: /^(?:django|rest_framework)\b/im,
  member: (of, name, tracer, site) =>
    pathOf(of) === "django.conf.settings" &&
    name !== "AUTH_USER_MODEL" &&
    stringOf(djangoSetting(tracer, site.file, name))
      ? djangoSetting(tracer, site.file, name)
      : undefined,
  call({ path, name, args, receiver, result }) {
    if (/^django\.(?:conf\.)?urls\./.test(path)) return result;
    if (name !== "register" || !/^rest_framework\w*\..*Router\(\)\./.test(path) || receiver?.kind !== "outside")
      return undefined;
    const registered = [
      ...itemsOf(fieldOf(receiver, "registered")),
      listOf([option(args, "prefix") ?? args[0] ?? result, option(args, "viewset") ?? args[1] ?? result]),
    ];
    receiver.fields = (receiver.fields ?? new Map()).set("registered", listOf(registered));
    return result;
  },
  discover(tracer) {
    const { program } = tracer;
    const tables = program.mentioning("python", /^urlpatterns\b/m).map(({ path }) => path);
    const named = program
      .mentioning("python", /^ROOT_URLCONF\b/m)
      .flatMap(({ path }) => pythonFile(tracer, path, stringOf(exportOf(tracer, path, "ROOT_URLCONF")) ?? "") ?? []);
    const included = new Set(
      tables.flatMap((path) =>
        [...program.text(path).matchAll(/include\(\s*\(?\s*["']([\w.]+)/g)].map(([, dotted = ""]) =>
          pythonFile(tracer, path, dotted),
        ),
      ),
    );
    const roots =
      named.length > 0
        ? [...new Set(named)]
        : tables.filter((path) => !included.has(path) && !program.imported().has(path));
    const routes = roots.flatMap((path) =>
      viewEntries(tracer, exportOf(tracer, path, "urlpatterns"), "", [], { file: path, line: 1 }, [path]),
    );
    return [...routes, ...commands(tracer)];
  },
};
