import { fieldOf, itemsOf, pathOf, stringOf, stringsOf } from "../trace/values.ts";
import type { Framework } from "./entry.ts";
import { childOf, mount, newRouter, pathText, routerOf, routerValue } from "./router.ts";
import {
  addRoute,
  onScriptRouter,
  receivingRouter,
  scriptGuards,
  setUpScriptRouters,
  unseenMount,
} from "./script-routers.ts";

const PACKAGES = /^(?:(?:npm:|jsr:@hono\/)?hono(?:@.*)?|@hono\/zod-openapi)$/m;

export const hono: Framework = {
  name: "hono",
  language: "javascript",
  packages: PACKAGES,
  setUp: (tracer) => setUpScriptRouters(tracer, PACKAGES),
  call(call, tracer) {
    const { path, name, args, site, receiver } = call;
    const [first, second] = args;
    if (/hono.*\.(?:(?:OpenAPI)?Hono|createApp)$/.test(path))
      return routerValue(newRouter(tracer, "hono", site, { isApp: true, leaks: true }));
    if (/hono.*\.(?:createRoute|createMiddleware)$/.test(path)) return first;
    if (/hono.*\.(?:createHandlers|every)$/.test(path)) return { kind: "list", items: args };
    const router = receivingRouter(tracer, call, "hono", /hono.*Hono\(\)$/);
    if (!router) return undefined;
    const child = routerOf(second);
    if (name === "basePath" && router.steps.length === 0) router.prefix = pathText(first);
    else if (name === "basePath") return routerValue(childOf(tracer, router, pathText(first), site));
    else if (name === "route" && child) mount(router, pathText(first), child);
    else if (name === "route" && second) {
      if (/^[?!]/.test(pathOf(second))) unseenMount(tracer, call, second);
    } else if (name === "on" && args[2]) {
      const verbs = stringsOf(first).map((verb) => verb.toUpperCase());
      addRoute(
        tracer,
        router,
        verbs,
        itemsOf(second).map(pathText),
        scriptGuards(tracer, call, args.slice(2, -1), "hono", true),
        args.at(-1) ?? args[2],
        site,
      );
    } else if (name === "openapi" && second) {
      const guards = scriptGuards(tracer, call, itemsOf(fieldOf(first, "middleware")), "hono", true);
      if (fieldOf(fieldOf(first, "request"), "body"))
        guards.push({ name: "route schema", site, run: () => tracer.validated("zod", null, site) });
      addRoute(
        tracer,
        router,
        [stringOf(fieldOf(first, "method"))?.toUpperCase() ?? "POST"],
        [pathText(fieldOf(first, "path"))],
        guards,
        second,
        site,
      );
    } else return onScriptRouter(tracer, router, call);
    return receiver;
  },
};
