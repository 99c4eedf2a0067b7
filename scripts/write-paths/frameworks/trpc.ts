import { bodyOf, NEXT } from "../libraries/request.ts";
import { checkedBody, schemaLibrary } from "../libraries/validators.ts";
import { dottedName, visitNodes } from "../model/ir.ts";
import { callValue, invoke, wrappedBy } from "../trace/calls.ts";
import { runModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  chainOf,
  entriesOf,
  isFunction,
  type Maybe,
  type Outside,
  object,
  outside,
  pathOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import { type Entry, type Framework, type Guard, innermost, jobEntry, unresolvedHandler } from "./entry.ts";

/** The context, as the project's `createContext` makes it. */
function contextOf(tracer: Tracer, near: string): Value {
  const { program } = tracer;
  return tracer.once(`trpc context ${program.packageOf(near)}`, () => {
    const names = [
      "createTRPCContext",
      "createTrpcContext",
      "createContext",
      "createInnerTRPCContext",
      "createContextInner",
    ];
    const declared = names
      .flatMap((name) => program.declaring("javascript", name))
      .filter(({ file }) => program.packageOf(file.path) === program.packageOf(near));
    const make = declared[0] && runModule(tracer, declared[0].file.path)?.scope.own(declared[0].symbol.name);
    return isFunction(make) ? invoke(tracer, make, []) : unknown("ctx");
  });
}

function argumentsFor(tracer: Tracer, request: Outside, file: string, input: Value): Value[] {
  const made = entriesOf(contextOf(tracer, file)).filter(([name]) => !/^(?:req|res|headers)$/.test(name));
  const isCaller = (name: string): boolean => /^(?:session|user|auth|userId|currentUser)$/.test(name);
  const fields = new Map(made.filter(([name]) => !isCaller(name)));
  for (const name of ["session", "user", "auth", "userId", "currentUser"])
    fields.set(name, tainted(unknown(name), { source: "identity" }));
  const ctx: Value = { kind: "object", fields: fields.set("req", request), spreads: [unknown("ctx")] };
  return [object({ ctx, input, rawInput: input, next: NEXT })];
}

function mutationEntry(tracer: Tracer, key: string, procedure: Outside): Entry[] {
  const { site, args = [] } = procedure;
  const [resolver] = args;
  const module = site && tracer.modules.get(site.file);
  if (!site || !module || !resolver) return [];
  const links = chainOf(procedure).reverse();
  const schema = links.findLast(({ name, args: given }) => name === "input" && given);
  const guards = links
    .filter(({ name, args: given }) => name === "use" && given)
    .flatMap((link): Guard[] => {
      const [given] = link.args ?? [];
      const place = link.site ?? site;
      const steps = isFunction(given) ? [given] : given ? wrappedBy(given).filter(isFunction) : [];
      let name = "middleware";
      visitNodes({ kind: "block", body: tracer.modules.get(place.file)?.unit.body ?? [] }, (node) => {
        if (node.kind === "call" && node.line === place.line && dottedName(node).endsWith(".use"))
          name = dottedName(node.args[0]) || name;
      });
      if (steps.length === 0) return [{ name, site: place, role: "other", isUnknown: /^[?!]/.test(pathOf(given)) }];
      return steps.map((step) => ({
        name,
        site: place,
        run: (request) => invoke(tracer, step, argumentsFor(tracer, request, site.file, checkedBody())),
      }));
    });
  const run = (request: Outside): void => {
    if (schema) tracer.validated(schemaLibrary(schema.args?.[0]) ?? "other", null, schema.site ?? site);
    if (schema) bodyOf(tracer, site);
    if (innermost(resolver))
      callValue(tracer, resolver, argumentsFor(tracer, request, site.file, checkedBody()), module.scope, site.line);
    else unresolvedHandler(tracer, key, site);
  };
  return [jobEntry("trpc-mutation", "trpc", key, site, resolver, run, { name: key, guards })];
}

const isRouter = (value: Maybe): boolean => pathOf(value) === "trpc router";

function walk(tracer: Tracer, value: Value, keys: string[]): Entry[] {
  if (value.kind === "outside" && value.name === "mutation" && value.args)
    return mutationEntry(tracer, keys.join("."), value);
  const parts = value.kind === "outside" && isRouter(value) ? (value.args ?? []) : undefined;
  if (keys.length > 12) return [];
  if (parts) return parts.flatMap((part) => walk(tracer, part, keys));
  return entriesOf(value).flatMap(([key, field]) => walk(tracer, field, [...keys, key]));
}

export const trpc: Framework = {
  name: "trpc",
  language: "javascript",
  packages: /^@trpc\/server/m,
  member(of, name, tracer, site) {
    // Reading the caller from the context is what makes a later refusal auth.
    if (pathOf(of).startsWith("?") && of.taint?.source === "identity" && !tracer.record.isSetup)
      tracer.record.stage.identity ??= { label: `ctx.${of.kind === "outside" ? of.name : name}`, ...site };
    return undefined;
  },
  call({ path, name, args, site, result }, tracer) {
    if (!path.startsWith("@trpc/server")) return undefined;
    if (!/^(?:router|mergeRouters)$/.test(name))
      return /^(?:mutation|query|use|input|middleware)$/.test(name) ? result : undefined;
    const router = { ...outside("trpc router"), args, site };
    tracer.register("trpc routers", router);
    return router;
  },
  discover(tracer) {
    for (const { path } of tracer.program.mentioning(
      "javascript",
      /\b(?:router|\w*T[rR][pP][cC]Router|createRouter|mergeRouters)\(\s*[{\w]/,
    ))
      runModule(tracer, path);
    const routers = tracer.registered("trpc routers");
    const inner = new Set<unknown>();
    for (const router of routers)
      for (const part of router.kind === "outside" ? (router.args ?? []) : []) markInner(part, inner);
    return routers
      .filter((router) => router.kind === "outside" && !inner.has(router.site))
      .flatMap((router) => walk(tracer, router, []));
  },
};

function markInner(value: Value, inner: Set<unknown>, depth = 0): void {
  if (value.kind === "outside" && isRouter(value)) inner.add(value.site);
  else if (depth < 6) for (const [, field] of entriesOf(value)) markInner(field, inner, depth + 1);
}
