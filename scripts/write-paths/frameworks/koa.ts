import { listOf, option } from "../trace/values.ts";
import type { Framework } from "./entry.ts";
import { mount, newRouter, pathText, routerOf, routerValue } from "./router.ts";
import { onScriptRouter, receivingRouter, setUpScriptRouters } from "./script-routers.ts";

const PACKAGES = /^(?:koa|koa-router|@koa\/router)$/m;

export const koa: Framework = {
  name: "koa",
  language: "javascript",
  packages: PACKAGES,
  setUp: (tracer) => setUpScriptRouters(tracer, PACKAGES),
  call(call, tracer) {
    const { path, name, args, site, receiver } = call;
    if (/^(?:koa|(?:koa-|@koa\/)router(?:\.Router)?)$/.test(path))
      return routerValue(
        newRouter(tracer, "koa", site, { isApp: path === "koa", prefix: pathText(option(args, "prefix")) }),
      );
    if (path === "koa-compose") return args[0];
    const mounted = path === "koa-mount" ? routerOf(args[1]) : undefined;
    if (mounted) {
      const holder = newRouter(tracer, "koa", site);
      mount(holder, pathText(args[0]), mounted);
      return routerValue(holder);
    }
    const router = receivingRouter(tracer, call, "koa", /^(?:koa|koa-router|@koa\/router)\(\)$/);
    if (router && name === "allowedMethods") return listOf([]);
    if (router && name === "prefix") router.prefix = pathText(args[0]);
    return router && (name === "prefix" ? receiver : onScriptRouter(tracer, router, call));
  },
};
