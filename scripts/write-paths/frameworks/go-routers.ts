// net/http, gin, chi, echo, fiber, gorilla/mux and httprouter, which differ little in how routes are added.

import { visitNodes } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import type { Call } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  fieldOf,
  flatItems,
  isFunction,
  type Maybe,
  nameOf,
  pathOf,
  stringOf,
  type Value,
} from "../trace/values.ts";
import { callHandler, type Framework, type Guard, innermost, WRITE_VERBS } from "./entry.ts";
import { guardOf } from "./middleware.ts";
import {
  adopt,
  childOf,
  mount,
  newRouter,
  pathText,
  type Router,
  type RouteStep,
  routerOf,
  routerValue,
  writtenAs,
} from "./router.ts";
import { runSetup } from "./setup.ts";

const PACKAGES =
  /^(?:net\/http$|github\.com\/(?:gin-gonic\/gin|go-chi\/chi|labstack\/echo|gofiber\/fiber|gorilla\/mux|julienschmidt\/httprouter))/m;
const LIBRARY = /^(?:net\/|github\.com\/[\w-]+\/)(http|gin|chi|echo|fiber|mux|httprouter)\.(\w+)(\(\))?$/;
const NAMES: Record<string, string> = { http: "net/http", mux: "gorilla" };

const verbIn = (value: Maybe): string =>
  nameOf(value)
    .replace(/^Method/, "")
    .toUpperCase();

/** The verbs that a handler registered for all of them tests for. */
function testedVerbs(handler: Value): string[] {
  const found = new Set<string>();
  const inner = innermost(handler);
  if (inner)
    visitNodes(inner.node, (node) => {
      const word =
        node.kind === "member"
          ? node.name.replace(/^Method/, "").toUpperCase()
          : node.kind === "literal"
            ? String(node.value)
            : "";
      if (
        [...WRITE_VERBS, "GET"].includes(word) &&
        (node.kind === "literal" || (node.kind === "member" && node.name.startsWith("Method")))
      )
        found.add(word);
    });
  return found.size > 0 ? [...found] : ["GET"];
}

function guardsOf(tracer: Tracer, call: Call, values: readonly Value[], isOwn = false): Guard[] {
  return flatItems(values).map((value) => ({
    ...guardOf(tracer, value, writtenAs(call, value), call.site, (request) => [request]),
    isOwn,
  }));
}

/** A router under the middleware that wraps it, as in `auth(mux)` or `http.StripPrefix("/api", mux)`. */
function wrappedRouter(
  tracer: Tracer,
  call: Call,
  value: Maybe,
  depth = 0,
): { router: Router; guards: Guard[]; prefix: string } | undefined {
  const router = routerOf(value);
  if (router || !value || depth > 6) return router && { router, guards: [], prefix: "" };
  const held =
    value.kind === "outside"
      ? (value.args ?? [])
      : isFunction(value) && value.scope.parent && value.scope !== call.scope
        ? [...value.scope.bindings.values()]
        : [];
  const inner = held
    .map((each) => (typeof each === "function" ? undefined : wrappedRouter(tracer, call, each, depth + 1)))
    .find(Boolean);
  if (!inner) return undefined;
  const prefix = pathText(argsAt(value, /^StripPrefix$/)?.[0]) + inner.prefix;
  return { ...inner, prefix, guards: [...(isFunction(value) ? guardsOf(tracer, call, [value]) : []), ...inner.guards] };
}

function addRoute(tracer: Tracer, router: Router, call: Call, verbs: string[] | null, args: Value[]): Value {
  const { site } = call;
  const hasPath = !isFunction(args[0]) && args.length > 1;
  const [, named, path = ""] = /^(?:([A-Z]+) +)?(.*)$/s.exec(hasPath ? pathText(args[0]) : "") ?? [];
  const rest = flatItems(args.slice(Number(hasPath)));
  // Echo takes the handler before its middleware.
  const handler = router.framework === "echo" ? rest.shift() : rest.pop();
  const inner = wrappedRouter(tracer, call, handler);
  if (inner) mount(router, call.name === "Mount" ? path : inner.prefix, inner.router, inner.guards);
  if (inner || !handler || (handler.kind === "outside" && !innermost(handler) && !/^[?!]/.test(handler.path)))
    return call.result;
  const step: RouteStep = {
    kind: "route",
    verbs: named ? [named] : (verbs ?? testedVerbs(handler)),
    path,
    site,
    handler: innermost(handler),
    guards: guardsOf(tracer, call, rest, true),
    run: (request) => callHandler(tracer, handler, [request], site),
  };
  // Its own router, so that gorilla's `.Methods(…)` can still say which verbs.
  const own = childOf(tracer, router, "", site);
  own.steps.push(step);
  return { ...routerValue(own), fields: new Map([["is one route", call.result]]) };
}

function onRouter(tracer: Tracer, router: Router, call: Call): Maybe {
  const { name, args, site, receiver } = call;
  const [first] = args;
  if (/^(?:get|post|put|patch|delete)$/i.test(name) && args.length > 1)
    return addRoute(tracer, router, call, [name.toUpperCase()], args);
  if (/^(?:Any|All)$/.test(name)) return addRoute(tracer, router, call, WRITE_VERBS, args);
  if (/^(?:Handle|Handler|HandleFunc|HandlerFunc|Method|MethodFunc|Add|Mount)$/.test(name)) {
    const hasVerb = args.length > 2 && /^[A-Z]+$/.test(verbIn(first));
    const inherited = fieldOf(receiver, "verbs");
    return addRoute(
      tracer,
      router,
      call,
      hasVerb ? [verbIn(first)] : inherited ? flatItems([inherited]).map(verbIn) : null,
      args.slice(Number(hasVerb)),
    );
  }
  if (name === "Methods") {
    if (!fieldOf(receiver, "is one route"))
      return {
        ...routerValue(childOf(tracer, router, "", site)),
        fields: new Map([["verbs", { kind: "list", items: args }]]),
      };
    for (const step of router.steps) if (step.kind === "route") step.verbs = flatItems(args).map(verbIn);
  } else if (name === "Use") {
    const path = stringOf(first);
    router.steps.push({
      kind: "use",
      path: path ?? "",
      coversAll: router.framework === "gorilla" || (router.framework === "echo" && router.isApp),
      guards: guardsOf(tracer, call, args.slice(Number(path !== undefined))),
    });
  } else if (/^(?:Group|Route|With|PathPrefix|Path|NewRoute)$/.test(name)) {
    const hasPath = name !== "With" && first !== undefined && !isFunction(first);
    const rest = args.slice(Number(hasPath));
    const isCallback = name === "Route" || (name === "Group" && router.framework === "chi");
    const child = routerValue(
      childOf(tracer, router, hasPath ? pathText(first) : "", site, isCallback ? [] : guardsOf(tracer, call, rest)),
    );
    if (isCallback && isFunction(rest[0])) invoke(tracer, rest[0], [child]);
    return {
      ...child,
      fields: receiver?.kind === "outside" && fieldOf(receiver, "verbs") ? receiver.fields : undefined,
    };
  } else if (!/^(?:Subrouter|Name|StrictSlash|Host|Schemes)$/.test(name)) return call.result;
  return receiver;
}

export const goRouters: Framework = {
  name: "go",
  language: "go",
  packages: PACKAGES,
  setUp(tracer) {
    const files = tracer.program.mentioning(
      "go",
      /^func main\(|\.(?:POST|PUT|PATCH|DELETE|Post|Put|Patch|Delete|Handle|HandleFunc|Group|Route|Mount|PathPrefix)\(\s*(?:"|\w+\s*[,+])|(?:gin|echo|fiber|chi|mux)\.(?:New\w*|Default)\(/m,
    );
    runSetup(tracer, files, {
      creates: /^(?:NewRouter|NewServeMux|Default)$/,
      registers:
        /^(?:POST|PUT|PATCH|DELETE|GET|Post|Put|Patch|Delete|Handle|HandleFunc|Group|Route|Mount|PathPrefix)\(\/$/,
    });
  },
  call(call, tracer) {
    const { path, name, site, receiver, args } = call;
    if (!tracer.record.isSetup) return undefined;
    const [, library = "", made] = LIBRARY.exec(path) ?? [];
    if (/^(?:New|Default|NewRouter|NewMux|NewServeMux)$/.test(made ?? ""))
      return routerValue(newRouter(tracer, NAMES[library] ?? library, site, { isApp: true }));
    if (/^net\/http\.Handle(?:Func)?$/.test(path))
      return onRouter(
        tracer,
        tracer.once("default mux", () => newRouter(tracer, "net/http", site, { isApp: true })),
        call,
      );
    if (/ListenAndServe(?:TLS)?$/.test(path)) {
      const served = wrappedRouter(tracer, call, fieldOf(receiver, "Handler") ?? args.at(-1));
      if (served?.guards.length)
        mount(
          newRouter(tracer, served.router.framework, site, { isApp: true }),
          served.prefix,
          served.router,
          served.guards,
        );
    }
    const [, owner = "", type = "", isValue] = LIBRARY.exec(pathOf(receiver)) ?? [];
    const isTyped =
      isValue &&
      /^(?:Engine|RouterGroup|IRouter|IRoutes|Router|Mux|Echo|Group|App|ServeMux)$/.test(type) &&
      receiver?.kind === "outside";
    const router =
      isTyped && name ? adopt(receiver, newRouter(tracer, NAMES[owner] ?? owner, site)) : routerOf(receiver);
    return router && onRouter(tracer, router, call);
  },
};
