import type { Decorator, Node } from "oxc-parser";
import type { CodeSymbol, Route } from "../../types.ts";
import { HTTP_METHODS, joinRoute } from "../facts.ts";
import { dottedName, isFunction, literalText, type NodeOf, type ScriptFile, unwrap } from "./nodes.ts";

const ROUTER_FACTORY = /^(?:express|fastify|polka|Fastify|Koa|Elysia|\w*Hono|(?:\w+\.)?(?:Koa)?Router)$/;
const ROUTER_NAME = /(?:^|\.)(?:app|server|fastify|routes?|router|\w+Router)$/;

const isVerb = (name: string): boolean => HTTP_METHODS.has(name) || name === "all";
const methodOf = (verb: string): string => (verb === "all" ? "ANY" : verb.toUpperCase());

export function isRouterFactory(value: Node): boolean {
  const inner = unwrap(value);
  return (
    (inner.type === "CallExpression" || inner.type === "NewExpression") && ROUTER_FACTORY.test(dottedName(inner.callee))
  );
}

/** `app.get("/x", handler)`, `app.route("/x").get(handler)` and chains of them. `axios.get("/x")` has no router. */
export function routeOfCall(
  call: NodeOf<"CallExpression">,
  callee: string,
  routers: ReadonlySet<string>,
  file: ScriptFile,
): Route | null {
  const verb = callee.slice(callee.lastIndexOf(".") + 1);
  if (call.callee.type !== "MemberExpression" || !isVerb(verb)) return null;
  let path = call.arguments.length > 1 ? literalText(call.arguments[0]) : null;
  let receiver = unwrap(call.callee.object);
  while (
    receiver.type === "CallExpression" &&
    receiver.callee.type === "MemberExpression" &&
    !isRouterFactory(receiver)
  ) {
    if (dottedName(receiver.callee).endsWith(".route")) path ??= literalText(receiver.arguments[0]);
    receiver = unwrap(receiver.callee.object);
  }
  const name = dottedName(receiver);
  const handler = call.arguments.at(-1);
  const isRouter = routers.has(name) || ROUTER_NAME.test(name) || isRouterFactory(receiver);
  if (!isRouter || !handler || path === null || !/^[/*]/.test(path)) return null;
  if (handler.type === "Literal" || (handler.type === "ObjectExpression" && name !== "fastify")) return null;
  const handlerName = isFunction(handler) ? "" : dottedName(handler);
  return { method: methodOf(verb), path, handler: handlerName || null, line: file.lineAt(call.callee.property.start) };
}

function decoratorCalls(decorators: readonly Decorator[]): [name: string, path: string | null][] {
  return decorators.flatMap(({ expression }): [string, string | null][] => {
    if (expression.type !== "CallExpression") return [];
    const [first] = expression.arguments;
    return [[dottedName(expression.callee), first ? literalText(first) : ""]];
  });
}

/** NestJS: `@Get("x")` on a method of a `@Controller("prefix")`. */
export function controllerRoutes(
  onClass: readonly Decorator[],
  onMethod: readonly Decorator[],
  method: CodeSymbol,
): Route[] {
  const controller = decoratorCalls(onClass).find(([name]) => name.endsWith("Controller"));
  if (!controller) return [];
  return decoratorCalls(onMethod).flatMap(([name, path]) => {
    const verb = name.toLowerCase();
    if (!isVerb(verb) || path === null) return [];
    return [
      { method: methodOf(verb), path: joinRoute(controller[1] ?? "", path), handler: method.name, line: method.line },
    ];
  });
}

/** Next.js and SvelteKit, where the folder is the path and each export is a method. */
export function fileRoutes(path: string, symbols: readonly CodeSymbol[]): Route[] {
  const match = /(?:^|\/)(?:app\/((?:.*\/)?)route|routes\/((?:.*\/)?)\+server)\.[jt]sx?$/.exec(path);
  if (!match) return [];
  const route = joinRoute("", (match[1] ?? match[2] ?? "").replace(/\([^/]*\)\//g, ""));
  return symbols
    .filter(({ name, exported }) => exported && name === name.toUpperCase() && HTTP_METHODS.has(name.toLowerCase()))
    .map(({ name, line }) => ({ method: name, path: route, handler: name, line }));
}
