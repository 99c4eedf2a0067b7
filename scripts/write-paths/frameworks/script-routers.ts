// What Express, Koa, Hono and Fastify share: `.post(path, …middleware, handler)` and `.use()`.

import { NEXT, RESPONSE } from "../libraries/request.ts";
import { runCallbacks } from "../trace/calls.ts";
import type { Call } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  fieldOf,
  flatItems,
  isFunction,
  isUnknown,
  itemsOf,
  type Maybe,
  nameOf,
  pathOf,
  type Site,
  stringOf,
  stringsOf,
  type Value,
} from "../trace/values.ts";
import { callHandler, type Guard, innermost, WRITE_VERBS } from "./entry.ts";
import { exemptRoutes, guardOf } from "./middleware.ts";
import { adopt, childOf, mount, newRouter, pathText, type Router, routerOf, routerValue, writtenAs } from "./router.ts";
import { runSetup } from "./setup.ts";

const VERB = /^(?:get|post|put|patch|delete|del|all)$/;

export const argsFor =
  (framework: string) =>
  (request: Value): Value[] =>
    framework === "koa" || framework === "hono" ? [request, NEXT] : [request, RESPONSE, NEXT];
export const verbsOf = (name: string): string[] =>
  name === "all" ? WRITE_VERBS : [name === "del" ? "DELETE" : name.toUpperCase()];

export function setUpScriptRouters(tracer: Tracer, packages: RegExp): void {
  const { program } = tracer;
  const folders = new Set(program.importing("javascript", packages).map(({ path }) => program.packageOf(path)));
  const mayRoute = (path: string): boolean =>
    /\b(?:\w*(?:[aA]pp|[rR]outer?s?|[aA]pi|[sS]erver)|fastify|instance|r|v\d)\s*\.\s*(?:use|get|post|put|patch|delete|del|all|route|register|addHook)\s*[(<]/.test(
      program.text(path),
    );
  const files = program
    .sources("javascript")
    .filter(
      ({ path, imports }) =>
        folders.has(program.packageOf(path)) &&
        !/\.[jt]sx$/.test(path) &&
        (mayRoute(path) ||
          (imports.some(({ specifier }) => packages.test(specifier)) &&
            /Router\(|Hono|express\(|Koa\(|astify\(|\)\(\)|\.(?:post|put|patch|delete)\(\s*["'`]\//.test(
              program.text(path),
            ))),
    );
  runSetup(tracer, files, {
    creates: /^(?:express|Koa|Hono|OpenAPIHono|[fF]astify)$/,
    registers: /^(?:(?:post|put|patch|delete|del|all|get)\(\/|(?:use|route|register|Router)\(\/?)$/,
  });
}

/** The router that a call is made on. A parameter is one by its type, or by its name and a call that only a router takes. */
export function receivingRouter(tracer: Tracer, call: Call, framework: string, type: RegExp): Router | undefined {
  const { receiver, name, args, site } = call;
  const known = routerOf(receiver);
  if (known || receiver?.kind !== "outside" || !tracer.record.isSetup)
    return known?.framework === framework ? known : undefined;
  const isRouteCall =
    VERB.test(name) && stringOf(args[0])?.startsWith("/") && flatItems(args.slice(1)).some(isFunction);
  const isNamed =
    isUnknown(receiver) &&
    (framework === "fastify" ? /^(?:fastify|app|server|instance)$/ : /^(?:app|router|server)$/).test(receiver.name) &&
    isRouteCall;
  return type.test(receiver.path) || isNamed ? adopt(receiver, newRouter(tracer, framework, site)) : undefined;
}

export function scriptGuards(
  tracer: Tracer,
  call: Call,
  values: readonly Value[],
  framework: string,
  isOwn = false,
): Guard[] {
  return flatItems(values).map((value) => ({
    ...guardOf(tracer, value, writtenAs(call, value), call.site, argsFor(framework)),
    isOwn,
  }));
}

export function addRoute(
  tracer: Tracer,
  router: Router,
  verbs: string[],
  paths: string[],
  guards: Guard[],
  handler: Value,
  site: Site,
): void {
  const run = (request: Value): void => callHandler(tracer, handler, argsFor(router.framework)(request), site);
  for (const path of paths)
    router.steps.push({ kind: "route", verbs, path, guards, site, run, handler: innermost(handler) });
}

const isPathArgument = (value: Maybe, count: number): boolean =>
  value?.kind === "text" ||
  stringsOf(value).length > 0 ||
  (count > 1 &&
    value?.kind === "outside" &&
    !value.args &&
    /^process\.env|path|prefix|url|base|root/i.test(value.path.replace(/^[?!].*\./, "")));

export function unseenMount(tracer: Tracer, call: Call, value: Value): void {
  const name = writtenAs(call, value) || nameOf(value) || "a router";
  tracer.register("unseen mounts", value);
  tracer.program.warn(call.site.file, call.site.line, `mounts ${name}, which could not be followed`);
}

function use(tracer: Tracer, router: Router, call: Call): void {
  const { args } = call;
  const hasPath = isPathArgument(args[0], args.length);
  for (const path of hasPath ? itemsOf(args[0]).map(pathText) : [""]) {
    for (const value of flatItems(args.slice(Number(hasPath)))) {
      const child = routerOf(value);
      if (child) mount(router, path, child);
      else if (isFunction(value) && value.node.parameters.length === 4) continue;
      else if (/^[?!]/.test(pathOf(value)) && /rout|api|controller/i.test(pathOf(value) + writtenAs(call, value)))
        unseenMount(tracer, call, value);
      else
        router.steps.push({
          kind: "use",
          path,
          guards: scriptGuards(tracer, call, [value], router.framework),
          except: exemptRoutes(value),
        });
    }
  }
}

export function onScriptRouter(tracer: Tracer, router: Router, call: Call): Maybe {
  const { name, args, site, receiver } = call;
  if (name === "use") use(tracer, router, call);
  else if (name === "route" && args.length === 1)
    return {
      ...routerValue(childOf(tracer, router, pathText(args[0]), site)),
      fields: new Map([["is one path", call.result]]),
    };
  else if (VERB.test(name)) {
    const hasPath = !fieldOf(receiver, "is one path") && !isFunction(args[0]);
    // Koa lets a route have a name before its path.
    const at = hasPath && stringOf(args[1])?.startsWith("/") ? 1 : 0;
    const handlers = flatItems(args.slice(hasPath ? at + 1 : 0));
    const handler = handlers.pop();
    if (!handler) return undefined;
    const paths = hasPath ? itemsOf(args[at]).map(pathText) : [""];
    const isPassing =
      name === "all" &&
      (!hasPath ||
        paths.some((path) => path.includes("*")) ||
        !innermost(handler) ||
        (innermost(handler)?.node.parameters.length ?? 0) > 2);
    if (isPassing)
      for (const path of paths)
        router.steps.push({
          kind: "use",
          path,
          guards: scriptGuards(tracer, call, [...handlers, handler], router.framework),
        });
    else
      addRoute(
        tracer,
        router,
        verbsOf(name),
        paths.length > 0 ? paths : ["{?}"],
        scriptGuards(tracer, call, handlers, router.framework, true),
        handler,
        site,
      );
  } else if (/^(?:listen|ready|after|then)$/.test(name)) runCallbacks(tracer, args, []);
  else if (!/^(?:set|disable|enable|param|routes|middleware|onError|notFound|with\w+|set\w+)$/.test(name))
    return call.result;
  return receiver;
}
