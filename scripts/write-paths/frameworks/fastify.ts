import { isUnder, joinPath, parentOf, pathFrom } from "../../core/paths.ts";
import { schemaLibrary } from "../libraries/validators.ts";
import { invoke } from "../trace/calls.ts";
import type { Call } from "../trace/library.ts";
import { exportOf } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  fieldOf,
  isFunction,
  itemsOf,
  type Maybe,
  marked,
  object,
  option,
  pathOf,
  stringOf,
  stringsOf,
  textOf,
  unknown,
  type Value,
} from "../trace/values.ts";
import type { Framework, Guard } from "./entry.ts";
import { childOf, newRouter, pathText, type Router, routerValue } from "./router.ts";
import {
  addRoute,
  onScriptRouter,
  receivingRouter,
  scriptGuards,
  setUpScriptRouters,
  verbsOf,
} from "./script-routers.ts";

const PACKAGES = /^fastify(?:-plugin)?$/m;
const HOOKS = ["onRequest", "preParsing", "preValidation", "preHandler"];

function route(
  tracer: Tracer,
  router: Router,
  call: Call,
  verbs: string[],
  path: Maybe,
  options: Maybe,
  handler: Maybe,
): void {
  const { site } = call;
  const guards: Guard[] = scriptGuards(
    tracer,
    call,
    HOOKS.flatMap((hook) => itemsOf(fieldOf(options, hook))),
    "fastify",
    true,
  );
  const schema = fieldOf(options, "schema");
  const body = schema?.kind === "object" ? fieldOf(schema, "body") : schema;
  if (body)
    guards.push({
      name: "schema",
      site,
      run: () => tracer.validated(schemaLibrary(body) === "zod" ? "zod" : "ajv", null, site),
    });
  addRoute(tracer, router, verbs, [pathText(path)], guards, handler ?? unknown(), site);
}

function register(
  tracer: Tracer,
  router: Router,
  call: Call,
  given: Maybe,
  options: Maybe,
  prefix = pathText(fieldOf(options, "prefix")),
): void {
  const plugin = given?.kind === "namespace" ? given.find("default") : given;
  if (/^(?:@fastify\/|fastify-)autoload/.test(pathOf(plugin))) autoload(tracer, router, call, options);
  else if (isFunction(plugin)) {
    // fastify-plugin makes a plugin share its parent's hooks and prefix.
    const own = plugin.marks?.library === "shared" ? router : childOf(tracer, router, prefix, call.site);
    invoke(tracer, plugin, [routerValue(own), options ?? object({})]);
  } else if (/^[?!]/.test(pathOf(plugin))) tracer.register("unseen mounts", plugin ?? unknown());
  else if (plugin)
    router.steps.push({
      kind: "use",
      path: "",
      coversAll: true,
      guards: scriptGuards(tracer, call, [plugin], "fastify").filter(
        ({ role, name }) => role !== "other" && !/basic/i.test(name),
      ),
    });
}

/** Each file of a folder is a plugin, with its subfolder as its prefix. */
function autoload(tracer: Tracer, router: Router, call: Call, options: Maybe): void {
  const written = textOf(fieldOf(options, "dir"), `/${parentOf(call.site.file)}`);
  if (written === undefined) return;
  const folder = joinPath("", `.${written.startsWith("/") ? "" : "/"}${written}`);
  const base = childOf(tracer, router, pathText(fieldOf(fieldOf(options, "options"), "prefix")), call.site);
  for (const { path } of tracer.program.sources("javascript").filter((file) => isUnder(folder, file.path))) {
    const plugin = exportOf(tracer, path, "default");
    const prefix =
      stringOf(exportOf(tracer, path, "autoPrefix")) ?? parentOf(pathFrom(folder, path)).replace(/(^|\/)_/g, "$1:");
    if (!/auto_?hooks\./i.test(path) || !isFunction(plugin)) {
      register(
        tracer,
        plugin?.marks?.library === "shared" ? router : base,
        call,
        isFunction(plugin) ? plugin : undefined,
        undefined,
        prefix,
      );
      continue;
    }
    const hooks = newRouter(tracer, "fastify", call.site, { isMounted: true });
    invoke(tracer, plugin, [routerValue(hooks)]);
    base.steps.push(...hooks.steps.map((step) => ({ ...step, path: prefix })));
  }
}

export const fastify: Framework = {
  name: "fastify",
  language: "javascript",
  packages: PACKAGES,
  setUp: (tracer) => setUpScriptRouters(tracer, PACKAGES),
  member: (of, name, tracer) =>
    pathOf(of) === "router" && of.marks?.router?.framework === "fastify"
      ? tracer.registered(`decoration ${name}`).at(-1)
      : undefined,
  call(call, tracer): Maybe {
    const { path, name, args, site, receiver } = call;
    const [first, second] = args;
    if (/^fastify(?:\.[fF]astify)?$/.test(path))
      return routerValue(newRouter(tracer, "fastify", site, { isApp: true }));
    if (/^fastify-plugin\b/.test(path) && first) return marked(first, { library: "shared" });
    const router = receivingRouter(tracer, call, "fastify", /^fastify\.FastifyInstance\(\)$/);
    if (!router) return undefined;
    if (name === "auth") return first as Value;
    if (name === "register") register(tracer, router, call, first, second);
    else if (name === "decorate" && second) tracer.register(`decoration ${stringOf(first)}`, second);
    else if (name === "addHook") {
      if (HOOKS.includes(stringOf(first) ?? ""))
        router.steps.push({
          kind: "use",
          path: "",
          coversAll: true,
          guards: scriptGuards(tracer, call, args.slice(1), "fastify"),
        });
    } else if (name === "route")
      route(
        tracer,
        router,
        call,
        stringsOf(fieldOf(first, "method")).map((verb) => verb.toUpperCase()),
        option(args, "url", "path"),
        first,
        fieldOf(first, "handler"),
      );
    else if (/^(?:get|post|put|patch|delete|all)$/.test(name))
      route(tracer, router, call, verbsOf(name), first, second, args[2] ?? fieldOf(second, "handler") ?? second);
    else return onScriptRouter(tracer, router, call);
    return receiver;
  },
};
