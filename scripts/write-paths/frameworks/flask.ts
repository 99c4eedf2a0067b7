// Flask, with its method views and the resources of Flask-RESTful, Flask-RESTX and flask-smorest.

import { parameterValue } from "../libraries/request.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { baseMatching, findMember, findMethod, injected } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import type { Call } from "../trace/library.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  type FunctionValue,
  isFunction,
  itemsOf,
  type Maybe,
  nameOf,
  option,
  pathOf,
  positional,
  type Site,
  siteOf,
  stringsOf,
  unwrapped,
  type Value,
} from "../trace/values.ts";
import { callWith, type Framework, type Guard } from "./entry.ts";
import { childOf, mount, newRouter, pathText, type Router, routerOf, routerValue } from "./router.ts";
import { runSetup } from "./setup.ts";

const VERBS = ["get", "post", "put", "patch", "delete"];

function addView(
  tracer: Tracer,
  router: Router,
  verbs: string[],
  path: string,
  view: FunctionValue,
  site: Site,
  guards: Guard[] = [],
): void {
  const handler = unwrapped(view);
  const run = (): void => {
    for (const { args, site: place } of annotationsOn(tracer, handler, /^(?:use_kwargs|use_args|arguments|input)$/))
      tracer.validated("marshmallow", nameOf(args[0]), place);
    for (const { site: place } of annotationsOn(tracer, handler, /^(?:expect|validate)$/))
      tracer.validated("other", null, place);
    callWith(tracer, view, ({ name }) => ({
      ...parameterValue(),
      taint: { source: "parameter", isNumber: new RegExp(`<(?:int|float|uuid):${name}>`).test(path) },
    }));
  };
  router.steps.push({
    kind: "route",
    verbs: verbs.map((verb) => verb.toUpperCase()),
    path,
    site,
    run,
    handler,
    guards,
  });
}

function addClass(tracer: Tracer, router: Router, path: string, of: ClassValue, site: Site, only = VERBS): void {
  const decorators = ["decorators", "method_decorators"].flatMap((name) => itemsOf(findMember(tracer, of, name)));
  const guards = decorators.map(
    (each): Guard => ({
      name: nameOf(each),
      site,
      ...(/_required/.test(pathOf(each)) ? { role: "auth" } : { isUnknown: true }),
    }),
  );
  for (const verb of only) {
    const method = findMethod(tracer, of, verb, injected(of));
    if (method) addView(tracer, router, [verb], path, method, site, guards);
  }
}

function onRouter(tracer: Tracer, router: Router, { name, args, site, result }: Call): Maybe {
  const [first] = args;
  const child = routerOf(first);
  const methods = stringsOf(option(args, "methods"));
  if (/^(?:register_blueprint|add_namespace)$/.test(name)) {
    const prefix = option(args, "url_prefix", "path");
    if (child) mount(router, pathText(prefix), child, [], prefix !== undefined);
    else tracer.register("unseen mounts", result);
  } else if (name === "init_app" && child) mount(child, "", router);
  else if (name === "namespace")
    return routerValue(childOf(tracer, router, pathText(option(args, "path") ?? first), site));
  else if (name === "add_resource" && first?.kind === "class")
    for (const path of positional(args).slice(1)) addClass(tracer, router, pathText(path), first, site);
  else if (name === "add_url_rule") {
    const view = option(args, "view_func") ?? positional(args)[2];
    const of = view?.kind === "outside" ? classOf(view.parent) : undefined;
    if (isFunction(view)) addView(tracer, router, methods.length > 0 ? methods : ["GET"], pathText(first), view, site);
    else if (of)
      addClass(
        tracer,
        router,
        pathText(first),
        of,
        site,
        methods.length > 0 ? methods.map((verb) => verb.toLowerCase()) : VERBS,
      );
  } else if (/^before_(?:app_)?request$/.test(name) && isFunction(first)) {
    // Whatever it returns is the answer, and the view does not run.
    const run = (): void => {
      tracer.record.stage.returnsAnswer = true;
      invoke(tracer, first, []);
    };
    router.steps.push({ kind: "use", path: "", coversAll: true, guards: [{ name: nameOf(first), site, run }] });
    return first;
  }
  return result;
}

/** The router that a value is, also as an object of the project's own subclass of `Flask`. */
function routerIn(tracer: Tracer, value: Maybe): Router | undefined {
  const of = value?.kind === "object" && baseMatching(tracer, value, /^flask\.Flask$/) ? value.of : undefined;
  if (!of) return routerOf(value);
  return tracer.once(`flask app ${siteOf(of).file}`, () => newRouter(tracer, "flask", siteOf(of), { isApp: true }));
}

export const flask: Framework = {
  name: "flask",
  language: "python",
  packages: /^(?:flask|quart)$/im,
  setUp(tracer) {
    const files = tracer.program.mentioning(
      "python",
      /Flask\(|Blueprint\(|register_blueprint|add_url_rule|add_resource|^\s*@[\w.]+\.(?:route|get|post|put|patch|delete|before_request)\b/m,
    );
    runSetup(tracer, files, {
      creates: /(?:Flask|Quart)$/,
      registers: /^(?:register_blueprint|add_url_rule|add_resource|route)\(/,
    });
    for (const of of classesIn(tracer, files)) {
      for (const { node, args, site } of annotationsOn(tracer, of, /^route$/)) {
        const router =
          node.kind === "call" && node.callee.kind === "member"
            ? routerOf(evaluate(tracer, node.callee.of, of.scope))
            : undefined;
        if (router) addClass(tracer, router, pathText(args[0]), of, site);
      }
    }
  },
  call(call, tracer): Maybe {
    const { path, name, args, site, callee, receiver } = call;
    const [first] = args;
    if (/^(?:flask|quart)\w*\.(?:\w+\.)?(?:Flask|Quart|Blueprint|Api|Namespace)$/.test(path)) {
      const prefix = option(args, "url_prefix", "prefix", "path") ?? (name === "Namespace" ? first : undefined);
      const router = newRouter(tracer, "flask", site, { isApp: /Flask|Quart/.test(name), prefix: pathText(prefix) });
      const parent = name === "Api" ? routerOf(first) : undefined;
      return routerValue(parent ? mount(parent, "", router) : router);
    }
    const decorating = name === "()" ? routerIn(tracer, callee.parent) : undefined;
    if (decorating?.framework === "flask" && isFunction(first)) {
      const given: Value[] = callee.args ?? [];
      const methods = stringsOf(option(given, "methods"));
      const verbs =
        callee.name === "route"
          ? methods.length > 0
            ? methods
            : ["GET"]
          : VERBS.filter((verb) => verb === callee.name);
      addView(tracer, decorating, verbs, pathText(given[0]), first, callee.site ?? site);
      return first;
    }
    const router = routerIn(tracer, receiver);
    return router?.framework === "flask" ? onRouter(tracer, router, call) : undefined;
  },
};
