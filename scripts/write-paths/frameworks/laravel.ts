import { joinPath, parentOf } from "../../core/paths.ts";
import { rowsOf } from "../libraries/rows.ts";
import { checkedBody } from "../libraries/validators.ts";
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
  chainOf,
  classOf,
  isFromCaller,
  isFunction,
  listOf,
  type Maybe,
  type Outside,
  pathOf,
  siteOf,
  tainted,
  textOf,
  unknown,
} from "../trace/values.ts";
import { type Framework, jobEntry } from "./entry.ts";
import { type Declared, entriesOfRoute } from "./laravel-entries.ts";
import { classCalled } from "./laravel-guards.ts";

const FACADE = /^(?:Illuminate\\Support\\Facades\\)?Route\./;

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
    if (name === "user" && (isForm || /^(?:request|auth\(\)|(?:.*\\)?Auth)\./.test(path))) {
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
