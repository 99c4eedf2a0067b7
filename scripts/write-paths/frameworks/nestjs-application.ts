import { dottedName, visitNodes } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { findMethod, injected } from "../trace/classes.ts";
import { evaluate, evaluateAll } from "../trace/evaluate.ts";
import { classesIn, exportOf, loadModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  type ClassValue,
  chainOf,
  classOf,
  fieldOf,
  flatItems,
  isFunction,
  itemsOf,
  type Maybe,
  nameOf,
  option,
  outside,
  pathOf,
  type Site,
  siteOf,
  stringOf,
  type Value,
} from "../trace/values.ts";
import { joinRoute } from "./entry.ts";
import { pathText } from "./router.ts";

interface Binding {
  middleware: Value[];
  routes: Value[];
  except: Value[];
  site: Site;
}

/** What `main.ts` and the modules of one package set for all its controllers. */
export interface Application {
  prefix: string;
  unprefixed: Value[];
  version: string | undefined;
  guards: [Value, Site][];
  pipes: Value[];
  bindings: Binding[];
  /** By controller, from `RouterModule.register`. */
  modulePaths: Map<unknown, string>;
}

/** What `config.get("app.prefix")` gives: the field that `registerAs("app", …)` sets, or else the call's default. */
function configured(tracer: Tracer, value: Maybe): Maybe {
  const [key, fallback] = value?.kind === "outside" && /^get(?:OrThrow)?$/.test(value.name) ? (value.args ?? []) : [];
  const [space, ...names] = stringOf(key)?.split(".") ?? [];
  if (space === undefined) return stringOf(fallback) === undefined ? value : fallback;
  const factory = tracer.program
    .mentioning("javascript", /\bregisterAs\b/)
    .map(({ path }) => argsAt(exportOf(tracer, path, "default"), /^registerAs$/) ?? [])
    .find(([name]) => stringOf(name) === space)?.[1];
  const set = isFunction(factory)
    ? names.reduce<Maybe>(
        fieldOf,
        tracer.asSetup(() => invoke(tracer, factory, [])),
      )
    : undefined;
  return [set, fallback].find((each) => stringOf(each) !== undefined) ?? value;
}

function readBootstrap(tracer: Tracer, app: Application, path: string): void {
  const module = loadModule(tracer, path);
  if (!module) return;
  const scope = module.scope.child();
  visitNodes({ kind: "block", body: module.unit.body }, (node) => {
    // The few names that these calls use, such as `const prefix = "api"`.
    if (
      node.kind === "assign" &&
      node.declares &&
      node.value &&
      node.target.kind === "name" &&
      !scope.find(node.target.name)
    ) {
      const { value } = node;
      scope.bindings.set(node.target.name, () =>
        /NestFactory/.test(dottedName(value)) ? outside("app()") : evaluate(tracer, value, scope),
      );
    }
    if (
      node.kind !== "call" ||
      node.callee.kind !== "member" ||
      !/^(?:setGlobalPrefix|useGlobal(?:Guards|Pipes)|enableVersioning)$/.test(node.callee.name)
    )
      return;
    const args = tracer.asSetup(() => evaluateAll(tracer, node.args, scope));
    if (node.callee.name === "setGlobalPrefix")
      Object.assign(app, {
        prefix: pathText(configured(tracer, args[0])),
        unprefixed: itemsOf(option(args, "exclude")),
      });
    else if (node.callee.name === "useGlobalPipes") app.pipes.push(...args);
    else if (node.callee.name === "useGlobalGuards")
      app.guards.push(...args.map((guard): [Value, Site] => [guard, { file: path, line: node.line }]));
    else if (/^(?:URI|)$/.test(nameOf(option(args, "type"))))
      app.version = stringOf(option(args, "defaultVersion")) ?? "";
  });
}

function readModule(tracer: Tracer, app: Application, of: ClassValue): void {
  const [declared] = annotationsOn(tracer, of, /^Module$/);
  for (const provider of flatItems(itemsOf(option(declared?.args, "providers")))) {
    const [token, given] = [
      fieldOf(provider, "provide"),
      option([provider], "useClass", "useExisting", "useValue", "useFactory"),
    ];
    if (!given || !declared) continue;
    if (nameOf(token) === "APP_GUARD") app.guards.push([given, declared.site]);
    else if (nameOf(token) === "APP_PIPE")
      app.pipes.push(isFunction(given) ? tracer.asSetup(() => invoke(tracer, given, [])) : given);
    else if (stringOf(token))
      tracer.register(
        `provider ${stringOf(token)}`,
        isFunction(given) ? tracer.asSetup(() => invoke(tracer, given, [])) : given,
      );
  }
  const place = (route: Value, above: string): void => {
    const [path, module] = [joinRoute(above, pathText(fieldOf(route, "path"))), fieldOf(route, "module") ?? route];
    const controllers =
      module.kind === "class" ? option(annotationsOn(tracer, module, /^Module$/)[0]?.args, "controllers") : undefined;
    for (const controller of itemsOf(controllers)) app.modulePaths.set(classOf(controller)?.node, path);
    for (const child of itemsOf(fieldOf(route, "children"))) place(child, path);
  };
  for (const each of itemsOf(option(declared?.args, "imports")))
    if (pathOf(each).includes("RouterModule"))
      for (const route of flatItems(chainOf(each)[0]?.args ?? [])) place(route, "");
  const configure = findMethod(tracer, of, "configure", injected(of));
  if (!configure) return;
  const before = tracer.registered("nest bindings").length;
  tracer.asSetup(() => invoke(tracer, configure, [outside("nest consumer")]));
  for (const chain of tracer.registered("nest bindings").slice(before)) {
    const links = chainOf(chain).filter(({ args }) => args);
    const own = links.slice(0, links.findIndex(({ name }) => name === "apply") + 1);
    const argsOf = (name: string): Value[] =>
      flatItems(own.filter((link) => link.name === name).flatMap(({ args }) => args ?? []));
    app.bindings.push({
      middleware: argsOf("apply"),
      routes: argsOf("forRoutes"),
      except: argsOf("exclude"),
      site: own.at(-1)?.site ?? siteOf(of),
    });
  }
}

export function applicationOf(tracer: Tracer, folder: string): Application {
  return tracer.once(`nest ${folder}`, () => {
    const { program } = tracer;
    const app: Application = {
      prefix: "",
      unprefixed: [],
      version: undefined,
      guards: [],
      pipes: [],
      bindings: [],
      modulePaths: new Map(),
    };
    const own = (pattern: RegExp): ReturnType<typeof program.mentioning> =>
      program.mentioning("javascript", pattern).filter(({ path }) => program.packageOf(path) === folder);
    for (const { path } of own(/\.(?:setGlobalPrefix|useGlobalGuards|useGlobalPipes|enableVersioning)\(/))
      readBootstrap(tracer, app, path);
    for (const of of classesIn(tracer, own(/@Module\([\s\S]*(?:provide:|configure\(|RouterModule)/)))
      readModule(tracer, app, of);
    return app;
  });
}
