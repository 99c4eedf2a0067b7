import { singularOf } from "../../core/inflect.ts";
import { joinPath, parentOf } from "../../core/paths.ts";
import { isEloquent } from "../libraries/eloquent.ts";
import { NEXT, parameterValue } from "../libraries/request.ts";
import { rowsOf } from "../libraries/rows.ts";
import { checkedBody } from "../libraries/validators.ts";
import { dottedName, lastName, type Parameter } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import { baseMatching, findMethod, injected } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { authenticates, readsIdentity } from "../trace/identity.ts";
import type { Call } from "../trace/library.ts";
import { memberOf } from "../trace/members.ts";
import { classesIn } from "../trace/modules.ts";
import { type Module, Scope } from "../trace/scope.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  entriesOf,
  type FunctionValue,
  fieldOf,
  flatItems,
  isFromCaller,
  isFunction,
  itemsOf,
  listOf,
  type Maybe,
  nameOf,
  type Outside,
  option,
  pathOf,
  type Site,
  siteOf,
  stringOf,
  stringsOf,
  tainted,
  textOf,
  unknown,
  type Value,
} from "../trace/values.ts";
import {
  callWith,
  type Entry,
  type Framework,
  type Guard,
  httpEntry,
  jobEntry,
  joinRoute,
  unresolvedHandler,
  WRITE_VERBS,
} from "./entry.ts";
import { roleByName } from "./middleware.ts";
import { pathText } from "./router.ts";

const FACADE = /^(?:Illuminate\\Support\\Facades\\)?Route\./;
const ACTIONS: [action: string, verb: string, isMember: boolean][] = [
  ["store", "POST", false],
  ["update", "PUT", true],
  ["update", "PATCH", true],
  ["destroy", "DELETE", true],
  ["index", "GET", false],
  ["show", "GET", true],
];

/** A route's own chain of calls, which may still grow, and those of the groups around it. */
interface Declared {
  chain: Outside;
  groups: Outside[];
  prefix: string;
  middleware: string[];
}

interface Drawing {
  declared: Declared[];
  groups: Outside[];
  prefix: string;
  middleware: string[];
  read: Set<string>;
}

let drawing: Drawing | null = null;

function readRoutes(tracer: Tracer, path: string): void {
  const [language, unit] = (!drawing?.read.has(path) && tracer.program.parse(path)) || [];
  drawing?.read.add(path);
  if (!language || !unit) return;
  const module = { path, language, unit } as Module;
  module.scope = new Scope(module, null);
  module.scope.bindings.set("__DIR__", { kind: "constant", value: parentOf(path) });
  tracer.modules.set(path, module);
  evaluate(tracer, { kind: "block", body: unit.body }, module.scope);
}

function draw(tracer: Tracer, state: Drawing, { path, name, args, result, callee, site }: Call): Maybe {
  const include = (file: Maybe): void =>
    readRoutes(
      tracer,
      joinPath(
        tracer.program.packageOf(site.file),
        /routes\/.*/.exec(textOf(chainOf(file)[0]?.args?.[0] ?? file, "") ?? "")?.[0] ?? "",
      ),
    );
  if (path === "require") include(args[0]);
  if (!FACADE.test(path)) return undefined;
  const known = state.declared.findLast(({ chain }) => chainOf(callee).some((link) => link.site === chain.site));
  if (known) known.chain = result;
  else if (name === "group") {
    const body = args.at(-1);
    state.groups.push(result);
    if (isFunction(body)) invoke(tracer, body, []);
    else include(body);
    state.groups.pop();
  } else if (/^(?:get|post|put|patch|delete|any|match|(?:apiR|r)esources?)$/.test(name))
    state.declared.push({
      chain: result,
      groups: [...state.groups],
      prefix: state.prefix,
      middleware: state.middleware,
    });
  return result;
}

/** What the chains say of one attribute, outermost first. */
function attribute(chains: readonly Outside[], name: string): Value[] {
  const own = (link: Outside): Value[] =>
    link.name === name ? (link.args ?? []) : link.name === "group" ? itemsOf(option(link.args, name)) : [];
  return flatItems(chains.flatMap((chain) => chainOf(chain).reverse().flatMap(own)));
}

function classCalled(tracer: Tracer, name: string): ClassValue | undefined {
  const declared = tracer.program
    .declaring("php", lastName(name))
    .filter(({ file }) =>
      `\\${tracer.program.namespaceOf(file.path)}\\${lastName(name)}`.endsWith(`\\${name.replace(/^\\/, "")}`),
    );
  return classesIn(
    tracer,
    declared.map(({ file }) => file),
  ).find(({ node }) => node.name === lastName(name));
}

function guardOf(tracer: Tracer, value: Value, site: Site): Guard {
  const name = nameOf(value);
  const alias = name.split(":")[0] ?? "";
  if (
    /^(?:auth(?:\.\w+)?|can|verified|jwt\.auth|role|permission|abilities|ability|client|scopes?|Authenticate)$/.test(
      alias,
    )
  )
    return { name, site, role: "auth" };
  if (alias === "signed") return { name, site, role: "webhook-signature" };
  const kernel = tracer.once("laravel kernel", () =>
    tracer.program.scan.context.tree
      .matching(/(?:Http\/Kernel|bootstrap\/app)\.php$/)
      .map((path) => tracer.program.text(path))
      .join(""),
  );
  const aliased = new RegExp(`['"]${alias.replace(/\W/g, "\\$&")}['"]\\s*=>\\s*([\\w\\\\]+)::class`).exec(kernel)?.[1];
  const of = classOf(value) ?? (aliased ? classCalled(tracer, aliased) : undefined);
  const handle = of && findMethod(tracer, of, "handle", injected(of));
  if (handle) return { name, site, run: (request) => invoke(tracer, handle, [request, NEXT]) };
  const role = roleByName(alias);
  return {
    name,
    site,
    role: role ?? "other",
    isUnknown: !role && !/^(?:web|api|guest|bindings|cache\.headers)$/.test(alias),
  };
}

/** Middleware that a controller names for itself, in its constructor or in a static `middleware()`. */
function controllerMiddleware(tracer: Tracer, of: ClassValue, action: string): Value[] {
  const declared = tracer.once(`laravel middleware ${siteOf(of).file}`, () => {
    const before = tracer.registered("controller middleware").length;
    memberOf(tracer, injected(of), "middleware list", of.scope, 0);
    const own = findMethod(tracer, of, "middleware", of);
    return [...tracer.registered("controller middleware").slice(before), ...itemsOf(own && invoke(tracer, own, []))];
  });
  return declared.flatMap((each): Value[] => {
    const links = chainOf(each.kind === "list" ? each.items.at(-1) : each).filter(({ args }) => args);
    const args = links.at(-1)?.args ?? [each];
    const listed = (name: string): string[] =>
      [option(args, name), ...links.filter((link) => link.name === name).flatMap((link) => link.args ?? [])].flatMap(
        stringsOf,
      );
    const applies =
      (listed("only").length === 0 || listed("only").includes(action)) && !listed("except").includes(action);
    return !applies
      ? []
      : links.at(-1)?.name === "authorizeResource"
        ? [{ kind: "constant", value: "can" } as const]
        : itemsOf(args[0]);
  });
}

function supply(tracer: Tracer, handler: FunctionValue, parameter: Parameter, request: Outside): Maybe {
  const type = parameter.type && evaluate(tracer, parameter.type, handler.scope);
  if (type?.kind !== "class")
    return /Request$/.test(dottedName(parameter.type))
      ? request
      : type?.kind === "outside" && type.path.includes("\\")
        ? undefined
        : parameterValue();
  if (isEloquent(tracer, type)) return rowsOf(type, undefined, [parameterValue()]);
  if (!baseMatching(tracer, type, /FormRequest$/)) return undefined;
  const self = injected(type);
  const [rules, authorize] = ["rules", "authorize"].map((name) => findMethod(tracer, type, name, self));
  if (rules) tracer.validated("form-request", type.node.name, siteOf(rules));
  if (authorize && isFromCaller(invoke(tracer, authorize, [])))
    authenticates(tracer, `${type.node.name}.authorize`, siteOf(authorize));
  return self;
}

function entriesOfRoute(tracer: Tracer, { chain, groups, prefix, middleware }: Declared): Entry[] {
  const chains = [...groups, chain];
  const start = chainOf(chain).findLast(
    (link) => link.args && /^(?:get|post|put|patch|delete|any|match|(?:apiR|r)esources?)$/.test(link.name),
  );
  const { name = "", args = [], site } = start ?? {};
  if (!site) return [];
  const base = joinRoute(prefix, ...attribute(chains, "prefix").map(pathText));
  const without = attribute(chains, "withoutMiddleware").map(nameOf);
  const namespace = attribute(chains, "namespace").map(nameOf).join("\\");
  const controllerOf = (value: Maybe): ClassValue | undefined =>
    classOf(value) ??
    classCalled(tracer, `${namespace}\\${nameOf(value)}`.replace(/^\\/, "")) ??
    classCalled(tracer, nameOf(value));
  const entry = (
    verb: string,
    path: string,
    of: ClassValue | undefined,
    action: string,
    closure?: FunctionValue,
  ): Entry => {
    const handler = closure ?? (of && findMethod(tracer, of, action, injected(of)));
    const all = [
      ...middleware.map((value): Value => ({ kind: "constant", value })),
      ...attribute(chains, "middleware"),
      ...(of ? controllerMiddleware(tracer, of, action) : []),
    ];
    const guards = [
      ...all.filter((each) => !without.includes(nameOf(each))).map((each) => guardOf(tracer, each, site)),
      ...attribute([chain], "can")
        .slice(0, 1)
        .map((): Guard => ({ name: "can", site, role: "auth" })),
    ];
    const run = (request: Outside): void =>
      handler
        ? void callWith(tracer, handler, (parameter) => supply(tracer, handler, parameter, request))
        : unresolvedHandler(tracer, action, site);
    return httpEntry("laravel", verb, joinRoute(base, path), site, {
      handler,
      name: of ? `${of.node.name}@${action}` : null,
      guards,
      run,
    });
  };
  if (/esources?$/.test(name)) {
    const [only, except] = ["only", "except"].map((key) =>
      [...attribute([chain], key), ...itemsOf(option(args, key))].map(nameOf),
    );
    const renamed = attribute([chain], "parameters")[0] ?? option(args, "parameters");
    const keyOf = (part: string): string =>
      `{${stringOf(fieldOf(renamed, part)) ?? singularOf((part.split("/").at(-1) ?? "").replaceAll("-", "_"))}}`;
    return (name.endsWith("s") ? entriesOf(args[0]) : [[pathText(args[0]), args[1]] as const]).flatMap(
      ([resource, controller]) => {
        const of = controllerOf(controller);
        const parts = resource.split(".");
        const own = parts.pop() ?? "";
        const parents = parts.map((part) => `${part}/${keyOf(part)}`).join("/");
        const isShallow = chainOf(chain).some((link) => link.name === "shallow");
        const wanted = ACTIONS.filter(
          ([action]) =>
            (!only?.length || only.includes(action)) &&
            !except?.includes(action) &&
            (!of || findMethod(tracer, of, action, of)),
        );
        return wanted.map(([action, verb, isMember]) =>
          entry(verb, isMember ? `${isShallow ? "" : parents}/${own}/${keyOf(own)}` : `${parents}/${own}`, of, action),
        );
      },
    );
  }
  const [path, given] = name === "match" ? args.slice(1) : args;
  const verbs =
    name === "match"
      ? stringsOf(args[0]).map((verb) => verb.toUpperCase())
      : name === "any"
        ? WRITE_VERBS
        : [name.toUpperCase()];
  const target = fieldOf(given, "uses") ?? given;
  const [named, method] =
    target?.kind === "list"
      ? target.items
      : stringOf(target)?.includes("@")
        ? (stringOf(target) ?? "").split("@").map((value): Value => ({ kind: "constant", value }))
        : target?.kind === "class"
          ? [target]
          : [attribute(chains, "controller").at(-1), target];
  return verbs.map((verb) =>
    isFunction(target)
      ? entry(verb, pathText(path), undefined, "", target)
      : entry(verb, pathText(path), controllerOf(named), stringOf(method) ?? "__invoke"),
  );
}

/** The prefix and middleware with which a provider, or bootstrap/app.php, loads a routes file. */
function loadedAs(tracer: Tracer, folder: string, file: string): [prefix: string, middleware: string[]] {
  const text = ["app/Providers/RouteServiceProvider.php", "bootstrap/app.php"]
    .map((path) => tracer.program.text(joinPath(folder, path)))
    .join(";");
  const statement = text.split(";").find((each) => each.includes(`routes/${file}`) && each.includes("Route::"));
  if (!statement) return [file === "api.php" ? (/apiPrefix:\s*['"]([^'"]*)/.exec(text)?.[1] ?? "api") : "", []];
  const listed = /middleware(?:\(|['"]\s*=>)\s*(\[[^\]]*\]|['"][^'"]*['"])/.exec(statement)?.[1] ?? "";
  return [
    /prefix(?:\(|['"]\s*=>)\s*['"]([^'"]*)/.exec(statement)?.[1] ?? "",
    [...listed.matchAll(/['"]([^'"]+)['"]/g)].map(([, name = ""]) => name),
  ];
}

export const laravel: Framework = {
  name: "laravel",
  language: "php",
  packages: /^(?:laravel\/framework|Illuminate\\)/m,
  call(call, tracer) {
    const { path, name, receiver, site, result, args, scope } = call;
    if (drawing) return draw(tracer, drawing, call);
    if (
      /Controller\(\)\.(?:middleware|authorizeResource)|AuthorizesRequests\(\)\.authorizeResource|^\?\w*controller\.(?:middleware|authorizeResource)/.test(
        path,
      )
    ) {
      const holder = tracer.registered("controller middleware").at(-1);
      if (/^(?:only|except)$/.test(name) && holder?.kind === "list") holder.items.push(result);
      else tracer.register("controller middleware", listOf([result]));
      return result;
    }
    const isForm = baseMatching(tracer, receiver, /FormRequest$/) !== undefined;
    if (name === "authorize" && classOf(receiver)) return tainted(unknown(), authenticates(tracer, "policy", site));
    if (name === "user" && (isForm || /^(?:request|auth\(\)|(?:.*\\)?Auth)\b/.test(path))) {
      const user = tracer.once(
        "laravel user",
        () => classCalled(tracer, "Models\\User") ?? classCalled(tracer, "User"),
      );
      return tainted(user ? rowsOf(user) : unknown("user"), readsIdentity(tracer, "the session's user", site));
    }
    if (/^abort_(?:if|unless)$/.test(path) && isFromCaller(args[0])) authenticates(tracer, path, site);
    if (isForm && /^(?:validated|safe)$/.test(name)) return checkedBody();
    const { request } = tracer.record;
    return isForm && request ? memberOf(tracer, request, name, scope, site.line) : undefined;
  },
  member: (of, name, tracer) =>
    name === "user" && pathOf(of) === "request" && tracer.record.request
      ? { ...unknown("user"), path: "request.user" }
      : undefined,
  discover(tracer) {
    const { program } = tracer;
    const rank = (path: string): number => Number(!/\/(?:web|api)\.php$/.test(path));
    const files = program
      .sources("php")
      .map(({ path }) => path)
      .filter((path) => /(?:^|\/)routes\/(?!console|channels).*\.php$/i.test(path))
      .sort((a, b) => rank(a) - rank(b));
    const state: Drawing = { declared: [], groups: [], prefix: "", middleware: [], read: new Set() };
    drawing = state;
    try {
      for (const path of files) {
        [state.prefix, state.middleware] = loadedAs(tracer, program.packageOf(path), path.replace(/.*routes\//i, ""));
        tracer.asSetup(() => readRoutes(tracer, path));
      }
    } finally {
      drawing = null;
    }
    const commands = classesIn(
      tracer,
      program.sources("php").filter(({ path }) => path.includes("/Console/Commands/")),
    ).flatMap((of) => {
      const handle = findMethod(tracer, of, "handle", injected(of));
      return handle
        ? [
            jobEntry("cli-command", "laravel", null, siteOf(handle), handle, () => void invoke(tracer, handle, []), {
              name: of.node.name,
            }),
          ]
        : [];
    });
    return [...state.declared.flatMap((declared) => entriesOfRoute(tracer, declared)), ...commands];
  },
};
