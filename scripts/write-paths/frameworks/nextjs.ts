import { joinPath } from "../../core/paths.ts";
import { bodyOf, NEXT, parameterValue, RESPONSE } from "../libraries/request.ts";
import { schemaLibrary } from "../libraries/validators.ts";
import { type Node, visitNodes } from "../model/ir.ts";
import { callValue, invoke } from "../trace/calls.ts";
import { evaluate } from "../trace/evaluate.ts";
import { readsIdentity } from "../trace/identity.ts";
import { exportOf, loadModule } from "../trace/modules.ts";
import type { Module } from "../trace/scope.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  chainOf,
  fieldOf,
  isFunction,
  itemsOf,
  type Maybe,
  type Outside,
  object,
  pathOf,
  type Site,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import {
  callHandler,
  type Entry,
  type Framework,
  type Guard,
  httpEntry,
  innermost,
  jobEntry,
  siteOr,
  typeNameOf,
  WRITE_VERBS,
} from "./entry.ts";

const ROUTE_FILE = /^(?:src\/)?app\/(.*?)\/?route\.[cm]?[jt]sx?$/;
const PAGES_FILE = /^(?:src\/)?pages\/(api(?:\/.*?)?)(?:\/index)?\.[cm]?[jt]sx?$/;
/** Libraries whose handlers a route only passes on. Their entries are found elsewhere, or are not the project's. */
const PASSED_ON =
  /^(?:next-auth|better-auth|@auth0|@trpc|hono|@kinde|uploadthing|inngest|@apollo|graphql-yoga|@as-integrations)/;

function routeOf(folder: string): string {
  const parts = folder.split("/").filter((part) => part && !/^\(.*\)$|^@/.test(part));
  return `/${parts.map((part) => part.replace(/\[+(?:\.\.\.)?([^\]]+)\]+/g, "{$1}")).join("/")}`;
}

function matches(matcher: string, route: string): boolean {
  const source = matcher
    .replace(/\/:\w+\*/g, "(?:/.*)?")
    .replace(/\/:\w+\+/g, "/.+")
    .replace(/(?<!\?):\w+(?=\()/g, "")
    .replace(/(?<!\?):\w+/g, "[^/]+");
  try {
    return new RegExp(`^${source}$`).test(route.replace(/[{}]/g, ""));
  } catch {
    return true;
  }
}

function middlewareOf(tracer: Tracer, folder: string, route: string | null): Guard[] {
  const names = ["middleware", "proxy"].flatMap((stem) =>
    ["", "src"].flatMap((home) => ["ts", "js"].map((extension) => joinPath(folder, home, `${stem}.${extension}`))),
  );
  const path = names.find((name) => tracer.program.files.has(name));
  if (!path) return [];
  const value =
    exportOf(tracer, path, "middleware") ?? exportOf(tracer, path, "proxy") ?? exportOf(tracer, path, "default");
  const matchers = itemsOf(fieldOf(exportOf(tracer, path, "config"), "matcher")).flatMap(
    (each) => stringOf(fieldOf(each, "source") ?? each) ?? [],
  );
  if (!value || (route !== null && matchers.length > 0 && !matchers.some((matcher) => matches(matcher, route))))
    return [];
  const site = siteOr(innermost(value), { file: path, line: 1 });
  const name = "middleware";
  // An action is posted to whichever page uses it, so middleware may or may not stand before it.
  if (route === null) return [];
  if (/^next-auth\/middleware|^@clerk.*authMiddleware|withMiddlewareAuthRequired/.test(pathOf(value)))
    return [{ name, site, role: "auth" }];
  if (!innermost(value)) return [{ name, site, role: "other", isUnknown: !pathOf(value).includes("clerkMiddleware") }];
  const isClerk = pathOf(value).startsWith("@clerk");
  return [
    {
      name,
      site,
      run: (request) =>
        callHandler(
          tracer,
          value,
          isClerk ? [{ ...tracer.root("@clerk/nextjs.auth") }, request] : [request, NEXT],
          site,
        ),
    },
  ];
}

/** Wrappers that libraries give, such as NextAuth's `auth(handler)` and Auth0's `withApiAuthRequired`. */
function wrapperGuards(value: Value, site: Site): Guard[] {
  const wrapper = chainOf(value).find(
    ({ name, args }) => args && /^(?:withApiAuthRequired|withAuth|verifySignature\w*)$/.test(name),
  );
  return wrapper
    ? [{ name: wrapper.name, site, role: wrapper.name.startsWith("verify") ? "webhook-signature" : "auth" }]
    : [];
}

function routeEntries(tracer: Tracer, folder: string, path: string, route: string, isPages: boolean): Entry[] {
  const text = tracer.program.text(path);
  const tested = isPages
    ? ["GET", ...WRITE_VERBS].filter((verb) => new RegExp(`["'\`]${verb}["'\`]|\\b${verb}\\s*[:(]`).test(text))
    : [];
  const verbs = isPages
    ? tested.some((verb) => verb !== "GET")
      ? tested
      : [tested[0] ?? "POST"]
    : ["GET", ...WRITE_VERBS];
  return verbs.flatMap((verb) => {
    const value =
      isPages || text.includes(verb) || /export\s*\*/.test(text)
        ? exportOf(tracer, path, isPages ? "default" : verb)
        : undefined;
    if (
      !value ||
      (value.kind === "outside" && (value.path.startsWith("?.") || (PASSED_ON.test(value.path) && !innermost(value))))
    )
      return [];
    const handler = innermost(value);
    const site =
      handler?.scope.module.path === path
        ? siteOr(handler, { file: path, line: 1 })
        : { file: path, line: text.slice(0, Math.max(0, text.indexOf(verb))).split("\n").length };
    const run = (request: Value): void =>
      callHandler(tracer, value, [request, isPages ? RESPONSE : object({ params: parameterValue() })], site);
    return [
      httpEntry("nextjs", verb, route, site, {
        handler,
        name: isPages ? handler?.node.name || null : verb,
        run,
        guards: [...middlewareOf(tracer, folder, route), ...wrapperGuards(value, site)],
      }),
    ];
  });
}

/** Whether its own file, or one that imports it, hands the action to a form. */
function isFormAction({ program }: Tracer, path: string, name: string): boolean {
  const given = new RegExp(
    String.raw`(?:<[fF]orm\b(?:[^<>]|=>)*?\baction=\{|\bformAction=\{|\buse(?:Action|Form)State\s*(?:<[^()]*>)?\()\s*${name.replace(/\W/g, "\\$&")}\s*(?:[},]|\.bind\b)`,
  );
  return program
    .sources("javascript")
    .filter((file) => file.path === path || file.imports.some(({ targets }) => targets.includes(path)))
    .some((file) => given.test(program.text(file.path)));
}

function actionEntry(tracer: Tracer, module: Module, name: string, value: Value): Entry[] {
  const handler = innermost(value);
  if (!handler) return [];
  const site =
    handler.scope.module === module ? siteOr(handler, { file: module.path, line: 1 }) : { file: module.path, line: 1 };
  // next-safe-action and zsa: `client.use(check).schema(input).action(run)`.
  const schema = argsAt(value, /^(?:schema|inputSchema|input)$/)?.[0];
  const run = (request: Outside): void => {
    const count = handler.node.parameters.length;
    const input = (): Value =>
      schema ? tainted(unknown("input"), { source: "body", isChecked: true }) : bodyOf(tracer, site);
    if (schema) tracer.validated(schemaLibrary(schema) ?? "other", null, site);
    if (value.kind === "outside" && chainOf(value).some((link) => /^(?:action|handler)$/.test(link.name))) {
      callValue(
        tracer,
        value,
        [object({ parsedInput: input(), input: input(), next: NEXT, ctx: request })],
        module.scope,
        site.line,
      );
      return;
    }
    const isPlain = (at: number): boolean =>
      !/FormData/.test(typeNameOf(handler.node.parameters[at] ?? { name: "" })) &&
      /(?:^|[a-z_])(?:id|Id|ID|slug)$|^_|prev/.test(handler.node.parameters[at]?.name ?? "");
    const args = Array.from(
      { length: isFunction(value) ? Math.max(count, value.node.parameters.length) : count },
      (_, at) => (isPlain(at) ? parameterValue() : input()),
    );
    callValue(tracer, value, args, module.scope, site.line);
  };
  const type = isFormAction(tracer, module.path, name) ? "next-form-action" : "next-server-action";
  return [jobEntry(type, "nextjs", null, site, handler, run, { name })];
}

function actionsOf(tracer: Tracer, path: string): Entry[] {
  const module = loadModule(tracer, path);
  if (!module) return [];
  if (module.unit.isServerActions)
    return [...module.unit.exports.keys()].flatMap((name) =>
      actionEntry(tracer, module, name, exportOf(tracer, path, name) ?? unknown()),
    );
  // An inline action closes over its component's variables, so the component is run to get it.
  const inline = new Set<Node>();
  const holders = module.unit.body.filter((statement) => {
    const before = inline.size;
    visitNodes(statement, (node) => node.kind === "function" && node.isServerAction && inline.add(node));
    return inline.size > before;
  });
  for (const holder of holders) {
    const component = tracer.asSetup(() => evaluate(tracer, holder, module.scope));
    if (isFunction(component) && !component.node.isServerAction) tracer.asSetup(() => invoke(tracer, component, []));
  }
  const made = tracer.registered("inline actions").filter(isFunction);
  return [...inline].flatMap((node) => {
    const value: Maybe = made.findLast((each) => each.node === node) ?? evaluate(tracer, node, module.scope);
    return node.kind === "function"
      ? actionEntry(tracer, module, node.name || `action at line ${node.line}`, value)
      : [];
  });
}

export const nextjs: Framework = {
  name: "nextjs",
  language: "javascript",
  packages: /^next(?:\/.*)?$/m,
  call({ path, args, site, result }, tracer) {
    if (/createRouteMatcher\(\)$/.test(path)) {
      const route = stringOf(fieldOf(args[0], "pathname"));
      const patterns = itemsOf(
        argsAt(result, /^createRouteMatcher$/)?.[0] === args[0] ? chainOf(result)[1]?.args?.[0] : undefined,
      ).flatMap((each) => stringOf(each) ?? []);
      return route && patterns.length > 0
        ? { kind: "constant", value: patterns.some((pattern) => matches(pattern, route)) }
        : undefined;
    }
    // `auth()` gives the session, and `auth(handler)` wraps a handler.
    if (/^next-auth.*\.auth$/.test(path) && args.some(isFunction)) return args[0];
    return /^next-auth.*\.auth$/.test(path)
      ? tainted(unknown("session"), readsIdentity(tracer, "auth()", site))
      : undefined;
  },
  discover(tracer) {
    const { program } = tracer;
    const routes = program.sources("javascript").flatMap(({ path }) => {
      const start = /(?:^|\/)(?=(?:src\/)?(?:app|pages)\/)/.exec(path.slice(program.packageOf(path).length));
      const folder = start ? path.slice(0, program.packageOf(path).length + start.index) : null;
      const inner = folder === null ? "" : path.slice(folder.length).replace(/^\//, "");
      const [app, pages] = [ROUTE_FILE.exec(inner), PAGES_FILE.exec(inner)];
      const found = app ?? pages;
      if (folder === null || !found || /(?:^|\/)_/.test(found[1] ?? "")) return [];
      const config = ["js", "mjs", "ts"]
        .map((extension) => program.text(joinPath(folder, `next.config.${extension}`)))
        .join("");
      const base = /\bbasePath:\s*["'](\/[^"']+)["']/.exec(config)?.[1] ?? "";
      return routeEntries(tracer, folder, path, routeOf(found[1] ?? ""), !app).map((entry) => ({
        ...entry,
        route: `${base}${entry.route}`.replace(/(?<=.)\/$/, ""),
      }));
    });
    return [
      ...routes,
      ...program.mentioning("javascript", /["']use server["']/).flatMap(({ path }) => actionsOf(tracer, path)),
    ];
  },
};
