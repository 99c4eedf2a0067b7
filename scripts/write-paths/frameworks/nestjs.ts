import { bodyOf, keyedValue, NEXT, parameterValue, RESPONSE } from "../libraries/request.ts";
import { bodyAs, classLibrary, schemaLibrary } from "../libraries/validators.ts";
import { dottedName, type Parameter } from "../model/ir.ts";
import { type Annotation, annotations, annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { baseMatching, findMethod, injected, lineage, methodsOf, scopeOf } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { authenticates, readsIdentity } from "../trace/identity.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  constant,
  type FunctionValue,
  fieldOf,
  flatItems,
  holds,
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
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import {
  callHandler,
  callWith,
  type Entry,
  type Framework,
  type Guard,
  httpEntry,
  jobEntry,
  joinRoute,
  UNKNOWN_PART,
  WRITE_VERBS,
} from "./entry.ts";
import { guardOf } from "./middleware.ts";
import { applicationOf } from "./nestjs-application.ts";
import { covers, pathText } from "./router.ts";
import { argsFor } from "./script-routers.ts";

const PUBLIC = /public|anonymous|skipauth|noauth|unprotected|skipjwt/i;

/** A method's decorators and its class's, with what the project's own decorators combine. */
function decoratorsOf(tracer: Tracer, method: FunctionValue, controller: ClassValue): Annotation[] {
  const written = [...lineage(tracer, controller).toReversed(), method].flatMap((each) =>
    annotationsOn(tracer, each, /^(?!Api[A-Z](?!.*(?:Key|Guard))|Controller$|HttpCode$)/).map((annotation) => ({
      annotation,
      scope: each.scope,
    })),
  );
  return written.flatMap(({ annotation, scope }) => {
    const expand = (value: Value): Annotation[] =>
      value.kind !== "outside" || !value.args
        ? []
        : value.name === "applyDecorators"
          ? flatItems(value.args).flatMap(expand)
          : [{ ...annotation, name: value.name, args: value.args }];
    const isOwn = isFunction(scope.find(dottedName(annotation.node)));
    return [annotation, ...(isOwn ? expand(tracer.asSetup(() => evaluate(tracer, annotation.node, scope))) : [])];
  });
}

function nestGuard(tracer: Tracer, value: Value, site: Site, isPublic: boolean): Guard {
  const of = classOf(value);
  const name = nameOf(value) || "guard";
  const base = of ? baseMatching(tracer, of, /./) : value;
  if (/throttler/i.test(pathOf(base))) return { name, site, role: "rate-limit" };
  // A guard that reads metadata is taken to honour the mark that makes a route public.
  if (isPublic && of && /reflector/i.test(tracer.program.text(siteOf(of).file))) return { name, site, role: "other" };
  const self = of && injected(of);
  const method = (own: string): FunctionValue | undefined => of && self && findMethod(tracer, of, own, self);
  if (/^@nestjs\/passport\.AuthGuard/.test(pathOf(base))) {
    const handle = method("handleRequest");
    if (handle)
      return {
        name,
        site,
        run: () =>
          invoke(
            tracer,
            handle,
            ["err", "user"].map((each) => tainted(unknown(each), readsIdentity(tracer, name, site))),
          ),
      };
    return { name, site, role: holds(base ?? value, (part) => stringOf(part) === "anonymous") ? "other" : "auth" };
  }
  const check = method("canActivate");
  if (!check) return { name, site, role: "other", isUnknown: true };
  return {
    name,
    site,
    run(request) {
      const verdict = invoke(tracer, check, [request]);
      if (verdict.taint && /identity|credential/.test(verdict.taint.source))
        authenticates(tracer, tracer.record.stage.identity?.label ?? name, site);
      if (verdict.taint?.source === "signature") tracer.record.stage.signature ??= { label: name, ...site };
    },
  };
}

/** A string in `forRoutes` covers all below it. In an exclusion it names one route. */
function matchesRoute(
  pattern: Value,
  controller: ClassValue,
  verb: string,
  route: string,
  isExclusion = false,
): boolean {
  if (pattern.kind === "class") return pattern.node === controller.node;
  const method = nameOf(fieldOf(pattern, "method")) || "ALL";
  const path = joinRoute(pathText(fieldOf(pattern, "path") ?? pattern).replace(/\{?(\/?)\*\w*\}?/, "$1*"));
  if (isExclusion && path.includes(UNKNOWN_PART)) return false;
  const isExact = (isExclusion || pattern.kind === "object") && !path.includes("*");
  return (
    (method === "ALL" || method === verb) &&
    covers(path, route) &&
    (!isExact || path.split("/").filter(Boolean).length === route.split("/").filter(Boolean).length)
  );
}

function supply(tracer: Tracer, method: FunctionValue, parameter: Parameter, request: Value, pipes: Value[]): Maybe {
  const scope = method.owner ? scopeOf(method.owner) : method.scope;
  const [decorator] = annotations(tracer, parameter.decorators, scope, /./);
  if (!decorator) return undefined;
  const { name, args, site } = decorator;
  if (/^(?:Req|Request|Context)$/.test(name)) return request;
  if (/^(?:Res|Response)$/.test(name)) return RESPONSE;
  if (name === "Headers")
    return stringOf(args[0])
      ? keyedValue(tracer, "headers", stringOf(args[0]) ?? "", site)
      : outside("request.headers");
  if (/^(?:Param|Query)$/.test(name))
    return args.some((arg) => /^Parse/.test(nameOf(arg)))
      ? tainted(unknown(), { source: "parameter", isNumber: true })
      : parameterValue();
  if (!/^(?:Body|Args|Arg|MessageBody)$/.test(name))
    return /user|auth/i.test(name) ? tainted(unknown("user"), { source: "identity" }) : undefined;
  const model = classOf(parameter.type && evaluate(tracer, parameter.type, scope));
  const all = [...pipes, ...args.filter((arg) => arg.kind !== "constant")];
  const bySchema = all
    .flatMap((pipe) => itemsOf(fieldOf(pipe, "schema")).concat(chainOf(pipe)[0]?.args ?? []))
    .map(schemaLibrary)
    .find(Boolean);
  const lib =
    bySchema ??
    (model && all.some((pipe) => /valid/i.test(nameOf(pipe))) ? classLibrary(tracer, model) : undefined) ??
    (name.startsWith("Arg") ? "other" : undefined);
  const isField = stringOf(args[0]) !== undefined && !model;
  return isField && !lib ? { ...bodyOf(tracer, site), taint: { source: "body" } } : bodyAs(tracer, model, lib, site);
}

function entriesOf(tracer: Tracer, controller: ClassValue, method: FunctionValue): Entry[] {
  const marks = annotationsOn(
    tracer,
    method,
    /^(?:Post|Put|Patch|Delete|Get|All|Mutation|MessagePattern|EventPattern|Cron|Interval|SubscribeMessage|GrpcMethod)$/,
  );
  if (marks.length === 0) return [];
  const app = applicationOf(tracer, tracer.program.packageOf(siteOf(controller).file));
  const decorators = decoratorsOf(tracer, method, controller);
  const argsOf = (name: string): [Value, Site][] =>
    decorators
      .filter((each) => each.name === name)
      .flatMap(({ args, site }) => flatItems(args).map((arg): [Value, Site] => [arg, site]));
  const isPublic = decorators.some(
    ({ name, args }) => PUBLIC.test(name) || (name === "SetMetadata" && PUBLIC.test(nameOf(args[0]))),
  );
  const guards = [...app.guards, ...argsOf("UseGuards")].map(([guard, site]) =>
    nestGuard(tracer, guard, site, isPublic),
  );
  for (const { name, site } of decorators) if (name === "Authorized") guards.push({ name, site, role: "auth" });
  const pipes = [...app.pipes, ...argsOf("UsePipes").map(([pipe]) => pipe)];
  const run = (request: Value): void =>
    void callWith(tracer, method, (parameter) => supply(tracer, method, parameter, request, pipes));
  return marks.flatMap(({ name, args, site }): Entry[] => {
    const label = stringOf(args[0]) ?? stringOf(option(args, "cmd", "name"));
    const other = (type: Entry["type"], route: string | null, parts: Partial<Entry>): Entry[] => [
      jobEntry(type, "nestjs", route, site, method, run, parts),
    ];
    if (name === "Mutation") return other("gql-mutation", label ?? method.node.name, { guards, isPublic });
    if (name === "SubscribeMessage")
      return other("ws-message-write", label ?? null, {
        guards: [...guards, { name: "the connection", site, isUnknown: true }],
      });
    if (name === "GrpcMethod") return other("grpc-unary-write", method.node.name, { guards });
    if (name.endsWith("Pattern")) return other("queue-consumer", label ?? nameOf(args[0]), { isFedElsewhere: true });
    if (name === "Cron" || name === "Interval") return other("cron-job", null, { isScheduled: true });
    const [declared] = annotationsOn(tracer, controller, /^Controller$/);
    if (!declared) return [];
    const paths = (given: Maybe): string[] =>
      given && itemsOf(given).length > 0 ? itemsOf(given).map(pathText) : [""];
    const [options] = declared.args;
    const version = argsOf("Version")[0]?.[0] ?? fieldOf(options, "version") ?? constant(app.version ?? "");
    const versioned =
      app.version !== undefined && stringOf(itemsOf(version)[0]) ? `v${stringOf(itemsOf(version)[0])}` : "";
    const routes = paths(options?.kind === "object" ? fieldOf(options, "path") : options).flatMap((base) =>
      paths(args[0]).map((own) => joinRoute(app.modulePaths.get(controller.node) ?? "", base, own)),
    );
    return routes.flatMap((route) =>
      (name === "All" ? WRITE_VERBS : [name.toUpperCase()]).map((verb) => {
        const matches = (pattern: Value): boolean => matchesRoute(pattern, controller, verb, route);
        const excludes = (pattern: Value): boolean => matchesRoute(pattern, controller, verb, route, true);
        const bound = app.bindings.filter(({ routes: on, except }) => on.some(matches) && !except.some(excludes));
        const middleware = bound.flatMap((binding) =>
          binding.middleware.map((value) => middlewareGuard(tracer, value, binding.site)),
        );
        const full = joinRoute(app.unprefixed.some(excludes) ? "" : app.prefix, versioned, route);
        return httpEntry("nestjs", verb, full, site, {
          handler: method,
          run,
          isPublic,
          guards: [...middleware, ...guards],
        });
      }),
    );
  });
}

function middlewareGuard(tracer: Tracer, value: Value, site: Site): Guard {
  const use = value.kind === "class" ? findMethod(tracer, value, "use", injected(value)) : undefined;
  return use
    ? { name: nameOf(value), site, run: (request) => callHandler(tracer, use, [request, RESPONSE, NEXT], site) }
    : guardOf(tracer, value, "", site, argsFor("express"));
}

export const nestjs: Framework = {
  name: "nestjs",
  language: "javascript",
  packages: /^(?:@nestjs\/common|type-graphql)$/m,
  call({ path, name, result }, tracer) {
    if (path.startsWith("nest consumer") && name === "forRoutes") tracer.register("nest bindings", result);
    return /GqlExecutionContext\.create$/.test(path) ? tracer.record.request : undefined;
  },
  discover(tracer) {
    const files = tracer.program.decorated("javascript", /^(?:Controller|Resolver|Cron|Interval|WebSocketGateway)$/);
    return classesIn(tracer, files).flatMap((of) =>
      methodsOf(tracer, of, injected(of)).flatMap((method) => entriesOf(tracer, of, method)),
    );
  },
};
