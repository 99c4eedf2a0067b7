import { keyedValue, NEXT, parameterValue, RESPONSE } from "../libraries/request.ts";
import { bodyAs, classLibrary } from "../libraries/validators.ts";
import { dottedName, type Parameter } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import { baseMatching, findMethod, injected } from "../trace/classes.ts";
import { withType } from "../trace/declared-types.ts";
import { evaluate } from "../trace/evaluate.ts";
import { authenticates, readsIdentity } from "../trace/identity.ts";
import type { Call } from "../trace/library.ts";
import { constructorOf } from "../trace/members.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  classOf,
  type FunctionValue,
  fieldOf,
  flatItems,
  instance,
  isFunction,
  itemsOf,
  type Maybe,
  nameOf,
  type Outside,
  option,
  pathOf,
  positional,
  type Site,
  scalarOf,
  siteOf,
  stringOf,
  stringsOf,
  tainted,
  unknown,
  unwrapped,
  type Value,
} from "../trace/values.ts";
import { callWith, type Framework, type Guard, typeNameOf } from "./entry.ts";
import { roleByName } from "./middleware.ts";
import { adopt, mount, newRouter, pathText, type Router, routerOf, routerValue } from "./router.ts";
import { runSetup } from "./setup.ts";

const SCHEME = /^fastapi\.security\./;

/** A parameter's type, and what marks it: its default, or the rest of its `Annotated`. */
function declarationOf(
  tracer: Tracer,
  handler: FunctionValue,
  { type, fallback }: Parameter,
): { type: Maybe; marker: Outside | undefined } {
  const [declared, given] = [type, fallback].map(
    (node) => node && tracer.asSetup(() => evaluate(tracer, node, unwrapped(handler).scope)),
  );
  const parts = declared?.kind === "outside" && declared.name === "Annotated" ? (declared.types ?? []) : [declared];
  const marker = [...parts.slice(1), given].find(
    (each): each is Outside => each?.kind === "outside" && /^fastapi\b.*\(\)$/.test(each.path),
  );
  let inner = parts[0];
  while (inner?.kind === "outside" && inner.types?.[0]) inner = inner.types[0];
  return { type: inner, marker };
}

const isDependency = (marker: Maybe): boolean => /\.(?:Depends|Security)\(\)$/.test(pathOf(marker));
const providerOf = (marker: Maybe, type?: Value): Maybe =>
  (marker?.kind === "outside" ? (option(marker.args, "dependency") ?? positional(marker.args ?? [])[0]) : undefined) ??
  type;

function resolve(tracer: Tracer, provider: Value, request: Outside, site: Site): Value {
  const { open } = tracer.record;
  const key = `dependency ${provider.kind === "function" ? JSON.stringify(siteOf(provider)) + provider.scope.bindings.size : ""}`;
  const known = isFunction(provider) && !provider.scope.parent ? fieldOf(request, key) : undefined;
  if (known && !known.taint) return known;
  if (open.has(provider)) return unknown();
  open.set(provider, 0);
  const value = provide(tracer, provider, request, site);
  open.delete(provider);
  request.fields?.set(key, value);
  return value;
}

function provide(tracer: Tracer, provider: Value, request: Outside, site: Site): Value {
  const call = (method: FunctionValue): Value =>
    callWith(tracer, method, (parameter) => supply(tracer, method, parameter, request, ""));
  if (isFunction(provider)) return call(provider);
  if (provider.kind === "class") {
    const made = instance(provider);
    const make = constructorOf(tracer, provider, made);
    if (isFunction(make)) call(make);
    return isFunction(make) ? made : injected(provider);
  }
  const own = classOf(provider) && findMethod(tracer, classOf(provider) ?? (provider as never), "__call__", provider);
  const isScheme =
    (SCHEME.test(pathOf(provider)) && !pathOf(provider).includes("Form")) || baseMatching(tracer, provider, SCHEME);
  const options = provider.kind === "outside" ? provider.args : itemsOf(fieldOf(provider, "super"));
  if (isScheme) {
    const isOptional = scalarOf(option(options, "auto_error")) === false;
    const taint = isOptional
      ? readsIdentity(tracer, nameOf(provider), site, "credential")
      : authenticates(tracer, nameOf(provider), site);
    return own ? call(own) : tainted(unknown("token"), taint);
  }
  if (own) return call(own);
  if (/^fastapi_users.*current_user\(\)$/.test(pathOf(provider)) && !scalarOf(option(options, "optional")))
    return tainted(unknown("user"), authenticates(tracer, "fastapi-users", site));
  if (/^[?!]/.test(pathOf(provider)) || /auth|jwt|permi/i.test(pathOf(provider).replace(/.*Form$/, "")))
    tracer.unresolved("guard", nameOf(provider), "the dependency's code was not found", site);
  return unknown(nameOf(provider));
}

function supply(tracer: Tracer, handler: FunctionValue, parameter: Parameter, request: Outside, path: string): Maybe {
  const { type, marker } = declarationOf(tracer, handler, parameter);
  const site = siteOf(unwrapped(handler));
  const provider = isDependency(marker) ? providerOf(marker, type) : undefined;
  if (provider)
    return withType(tracer, resolve(tracer, provider, request, site), parameter.type, unwrapped(handler).scope);
  if (typeNameOf(parameter) === "Request") return request;
  if (typeNameOf(parameter) === "Response") return RESPONSE;
  if (typeNameOf(parameter) === "BackgroundTasks") return undefined;
  if (marker?.name === "Header" || marker?.name === "Cookie")
    return keyedValue(
      tracer,
      `${marker.name.toLowerCase()}s`,
      stringOf(option(marker.args, "alias")) ?? parameter.name,
      site,
    );
  const model = classOf(type);
  const lib = model && classLibrary(tracer, model);
  if (model && (lib || model.node.decorators.length > 0)) return bodyAs(tracer, model, lib ?? "pydantic", site);
  if (/^(?:dict|Dict|Any)$/.test(nameOf(type)) && !path.includes(`{${parameter.name}`))
    return bodyAs(tracer, undefined, undefined, site);
  return {
    ...parameterValue(),
    taint: {
      source: "parameter",
      isNumber: /^(?:int|float|bool|UUID\d?|date|datetime)$/.test(nameOf(type)),
      isChecked: Boolean(model) || nameOf(type) === "Literal",
    },
  };
}

function dependencyGuard(tracer: Tracer, provider: Value, site: Site): Guard {
  return { name: nameOf(provider) || "dependency", site, run: (request) => resolve(tracer, provider, request, site) };
}

const listedGuards = (tracer: Tracer, args: readonly Value[] | undefined, site: Site): Guard[] =>
  flatItems(itemsOf(option(args, "dependencies"))).map((marker) =>
    dependencyGuard(tracer, providerOf(marker) ?? marker, site),
  );

function addRoute(
  tracer: Tracer,
  router: Router,
  verb: string,
  args: Value[],
  handler: FunctionValue,
  site: Site,
): void {
  const path = pathText(option(args, "path") ?? positional(args)[0]);
  const verbs = verb.includes("route")
    ? stringsOf(option(args, "methods")).map((each) => each.toUpperCase())
    : [verb.toUpperCase()];
  const own = unwrapped(handler).node.parameters.flatMap((parameter) => {
    const { type, marker } = declarationOf(tracer, handler, parameter);
    const provider = isDependency(marker) ? providerOf(marker, type) : undefined;
    return provider
      ? [
          {
            ...dependencyGuard(tracer, provider, siteOf(unwrapped(handler))),
            name: nameOf(provider) || dottedName(parameter.type),
          },
        ]
      : [];
  });
  const run = (request: Outside): void => {
    // The dependencies have run as guards. Here only their values are wanted.
    const writes = tracer.record.writes.length;
    const given = unwrapped(handler).node.parameters.map((parameter) =>
      supply(tracer, handler, parameter, request, path),
    );
    tracer.record.writes.length = writes;
    callWith(tracer, handler, (_, at) => given[at]);
  };
  router.steps.push({
    kind: "route",
    verbs,
    path,
    site,
    run,
    handler: unwrapped(handler),
    guards: [...listedGuards(tracer, args, site), ...own],
  });
}

function onRouter(tracer: Tracer, router: Router, { name, args, site, result }: Call): Maybe {
  const [first, second] = args;
  const child = routerOf(name === "mount" ? second : (option(args, "router") ?? first));
  if (/^(?:include_router|mount)$/.test(name)) {
    if (child)
      mount(
        router,
        pathText(name === "mount" ? first : option(args, "prefix")),
        child,
        listedGuards(tracer, args, site),
      );
    else if (/^[?!]/.test(pathOf(first))) tracer.register("unseen mounts", first ?? result);
  } else if (name === "add_api_route" && isFunction(second)) addRoute(tracer, router, name, args, second, site);
  else if (name === "add_middleware" && first) {
    const dispatch =
      first.kind === "class"
        ? (findMethod(tracer, first, "dispatch", injected(first)) ??
          findMethod(tracer, first, "__call__", injected(first)))
        : undefined;
    const guard: Guard = dispatch
      ? { name: nameOf(first), site, run: (request) => invoke(tracer, dispatch, [request, NEXT]) }
      : { name: nameOf(first), site, role: roleByName(nameOf(first)) ?? "other" };
    router.steps.push({ kind: "use", path: "", coversAll: true, guards: [guard] });
  }
  return result;
}

export const fastapi: Framework = {
  name: "fastapi",
  language: "python",
  packages: /^fastapi\b/m,
  setUp: (tracer) =>
    runSetup(
      tracer,
      tracer.program.mentioning(
        "python",
        /FastAPI\(|APIRouter\(|include_router|^\s*@[\w.]+\.(?:get|post|put|patch|delete|api_route)\(/m,
      ),
      {
        creates: /^FastAPI$/,
        registers: /^(?:include_router|APIRouter|add_api_route)\(/,
      },
    ),
  call(call, tracer) {
    const { path, name, args, site, callee, receiver } = call;
    const [first] = args;
    if (/^fastapi\.(?:\w+\.)?(?:FastAPI|APIRouter)$/.test(path)) {
      const router = newRouter(tracer, "fastapi", site, {
        isApp: name === "FastAPI",
        prefix: pathText(option(args, "prefix")),
      });
      router.steps.push({ kind: "use", path: "", coversAll: true, guards: listedGuards(tracer, args, site) });
      return routerValue(router);
    }
    if (name === "add_task" && isFunction(first)) return invoke(tracer, first, args.slice(1));
    const decorating = name === "()" ? routerOf(callee.parent) : undefined;
    if (decorating?.framework === "fastapi" && isFunction(first)) {
      if (callee.name === "middleware")
        decorating.steps.push({
          kind: "use",
          path: "",
          coversAll: true,
          guards: [{ name: first.node.name, site, run: (request) => invoke(tracer, first, [request, NEXT]) }],
        });
      else if (/^(?:get|post|put|patch|delete|api_route)$/.test(callee.name))
        addRoute(tracer, decorating, callee.name, argsAt(callee, /./) ?? [], first, callee.site ?? site);
      return first;
    }
    const isTyped = receiver?.kind === "outside" && /^fastapi\.(?:FastAPI|APIRouter)\(\)$/.test(receiver.path);
    const router = isTyped ? adopt(receiver, newRouter(tracer, "fastapi", site)) : routerOf(receiver);
    return router?.framework === "fastapi" ? onRouter(tracer, router, call) : undefined;
  },
};
