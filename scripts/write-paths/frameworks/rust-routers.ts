// axum, actix-web and Rocket. A handler's parameters are extractors, and a project's own extractor may be a guard.

import { NEXT, parameterValue } from "../libraries/request.ts";
import { bodyAs } from "../libraries/validators.ts";
import { dottedName, lastName, type Parameter } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { findMethod } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { authenticates } from "../trace/identity.ts";
import type { Call } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  chainOf,
  classOf,
  type FunctionValue,
  flatItems,
  isFunction,
  type Maybe,
  nameOf,
  outside,
  pathOf,
  type Site,
  siteOf,
  type Value,
} from "../trace/values.ts";
import { callWith, type Framework, type Guard, innermost, typeNameOf, unresolvedHandler } from "./entry.ts";
import { guardOf } from "./middleware.ts";
import { mount, newRouter, pathText, type Router, routerOf, routerValue } from "./router.ts";
import { runSetup } from "./setup.ts";

const VERB = /^(?:get|post|put|patch|delete)$/;

function supply(tracer: Tracer, handler: FunctionValue, parameter: Parameter, request: Value): Maybe {
  const name = typeNameOf(parameter);
  if (/^(?:\w*Request|(?:Request)?Parts)$/.test(name)) return request;
  if (name === "HeaderMap") return outside("request.headers");
  if (name === "Next") return NEXT;
  if (/^(?:Path|Query)$/.test(name)) return parameterValue();
  if (!/(?:Json|Form)$/.test(name) || parameter.type?.kind !== "index") return undefined;
  const model = classOf(parameter.type.keys[0] && evaluate(tracer, parameter.type.keys[0], handler.scope));
  // Serde refuses a body that does not fit the struct.
  return bodyAs(tracer, model, model && "other", siteOf(handler));
}

function extractorGuards(tracer: Tracer, handler: FunctionValue): Guard[] {
  return handler.node.parameters.flatMap(({ type }): Guard[] => {
    const of =
      type?.kind === "index" ? undefined : classOf(type && tracer.asSetup(() => evaluate(tracer, type, handler.scope)));
    const extract =
      of && (findMethod(tracer, of, "from_request_parts", of) ?? findMethod(tracer, of, "from_request", of));
    const name = lastName(dottedName(type));
    // A wrapper such as `MaybeUser(Option<User>)` lets a stranger in.
    const wrapsOption = new RegExp(`struct ${name}\\s*\\(\\s*(?:pub(?:\\(\\w+\\))?\\s+)?Option<`);
    if (extract && wrapsOption.test(tracer.program.text(of.scope.module.path)))
      return [{ name, site: siteOf(extract), role: "other" }];
    if (extract) {
      // An extractor that is not in an `Option` must succeed, so one that reads the caller refuses a stranger.
      const run = (request: Value): void => {
        invoke(tracer, extract, [request]);
        if (tracer.record.stage.identity) authenticates(tracer, name, siteOf(extract));
      };
      return [{ name, site: siteOf(extract), run }];
    }
    return !of && /^(?:Identity|BearerAuth|Claims|Auth\w*|Jwt\w*)$/.test(name)
      ? [{ name, site: siteOf(handler), role: "other", isUnknown: true }]
      : [];
  });
}

function addRoute(
  tracer: Tracer,
  router: Router,
  verb: string,
  path: string,
  given: Maybe,
  site: Site,
  guards: Guard[] = [],
): void {
  const handler = isFunction(given) ? given : undefined;
  const run = (request: Value): void =>
    handler
      ? void callWith(tracer, handler, (parameter) => supply(tracer, handler, parameter, request))
      : unresolvedHandler(tracer, nameOf(given), site);
  router.steps.push({
    kind: "route",
    verbs: [verb.toUpperCase()],
    path,
    site,
    handler,
    run,
    guards: [...guards, ...(handler ? extractorGuards(tracer, handler) : [])],
  });
}

function layer(tracer: Tracer, value: Maybe, site: Site): Guard[] {
  const own = innermost(value);
  if (own)
    return [
      {
        name: own.node.name || "layer",
        site,
        run: (request) => callWith(tracer, own, (parameter) => supply(tracer, own, parameter, request)),
      },
    ];
  const of = classOf(value);
  if (of) return [{ name: of.node.name, site, role: "other", isUnknown: /auth|jwt|login|guard/i.test(of.node.name) }];
  return value ? [guardOf(tracer, value, "", site, (request) => [request])] : [];
}

/** `post(create).delete(remove)` in axum, and `web::post().to(create)` in actix. */
function addMethods(tracer: Tracer, router: Router, path: string, methods: Maybe, site: Site): void {
  const links = chainOf(methods).filter(({ args }) => args);
  for (const [at, { name, args }] of links.entries()) {
    const guards = links
      .slice(0, at)
      .filter((link) => /layer$|^wrap$/.test(link.name))
      .flatMap((link) => layer(tracer, link.args?.[0], site));
    if (VERB.test(name))
      addRoute(
        tracer,
        router,
        name,
        path,
        args?.[0] ?? links.find((link) => link.name === "to")?.args?.[0],
        site,
        guards,
      );
  }
}

function addService(tracer: Tracer, router: Router, path: string, service: Value): void {
  const child = routerOf(service);
  if (child) mount(router, path, child);
  for (const { name, args, site } of isFunction(service) ? annotationsOn(tracer, service, VERB) : [])
    addRoute(tracer, router, name, `${path}/${pathText(args[0]).replace(/\?<.*/, "")}`, service, site);
}

function onRouter(tracer: Tracer, router: Router, { name, args, site, receiver }: Call): Maybe {
  const [first, second] = args;
  if (name === "route") addMethods(tracer, router, second ? pathText(first) : "", second ?? first, site);
  else if (/^(?:nest|mount)$/.test(name) && second)
    for (const service of flatItems([second])) addService(tracer, router, pathText(first), service);
  else if (/^(?:merge|service)$/.test(name))
    for (const service of flatItems(args)) addService(tracer, router, "", service);
  else if (name === "configure" && isFunction(first) && receiver) invoke(tracer, first, [receiver]);
  else if (/^wrap(?:_fn)?$/.test(name))
    router.steps.push({ kind: "use", path: "", coversAll: true, guards: layer(tracer, first, site) });
  else if (/^(?:route_)?layer$/.test(name)) {
    // A layer covers the routes that were added before it.
    const inner = newRouter(tracer, router.framework, site, { steps: router.steps });
    router.steps = [];
    mount(router, "", inner, layer(tracer, first, site));
  }
  return receiver;
}

export const rustRouters: Framework = {
  name: "rust",
  language: "rust",
  packages: /^(?:axum|actix[-_]web|rocket)\b/m,
  setUp: (tracer) =>
    runSetup(
      tracer,
      tracer.program.mentioning(
        "rust",
        /fn main\(|Router::new|App::new|rocket::(?:build|custom|ignite)|\.service\(|\.mount\(/,
      ),
      { creates: /^(?:build|custom|ignite)$/, registers: /^(?:route|nest|mount|service|merge)\(/ },
    ),
  call(call, tracer) {
    const { path, name, args, site, receiver } = call;
    if (!tracer.record.isSetup) return undefined;
    if (/^(?:axum\.(?:routing\.)?)?Router\.new$/.test(path))
      return routerValue(newRouter(tracer, "axum", site, { isApp: true }));
    if (/^(?:actix_web\.)?App\.new$/.test(path)) return routerValue(newRouter(tracer, "actix", site, { isApp: true }));
    if (/^(?:actix_web\.)?web\.(?:scope|resource)$/.test(path))
      return routerValue(newRouter(tracer, "actix", site, { prefix: pathText(args[0]) }));
    if (/^rocket\.(?:build|custom|ignite)$/.test(path))
      return routerValue(newRouter(tracer, "rocket", site, { isApp: true }));
    if (/^(?:rocket\.routes|routes!)$/.test(path)) return { kind: "list", items: args };
    if (/HttpServer\.new$/.test(path) && isFunction(args[0])) invoke(tracer, args[0], []);
    const router =
      routerOf(receiver) ??
      (/ServiceConfig\(\)$/.test(pathOf(receiver)) && name
        ? tracer.once(`config ${site.file}`, () => newRouter(tracer, "actix", site))
        : undefined);
    return router && onRouter(tracer, router, call);
  },
};
