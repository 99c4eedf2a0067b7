import type { Framework } from "./entry.ts";
import { newRouter, routerValue } from "./router.ts";
import { onScriptRouter, receivingRouter, setUpScriptRouters } from "./script-routers.ts";

const PACKAGES = /^express(?:-promise-router)?$/m;

export const express: Framework = {
  name: "express",
  language: "javascript",
  packages: PACKAGES,
  setUp: (tracer) => setUpScriptRouters(tracer, PACKAGES),
  call(call, tracer) {
    if (/^express(?:\.Router|-promise-router)?$/.test(call.path))
      return routerValue(newRouter(tracer, "express", call.site, { isApp: call.path === "express", leaks: true }));
    const router = receivingRouter(tracer, call, "express", /^express\.(?:Express|Application|I?Router)\(\)$/);
    return router && onScriptRouter(tracer, router, call);
  },
};
