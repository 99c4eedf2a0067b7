// A Laravel route's middleware, from aliases and from its controller.

import { NEXT } from "../libraries/request.ts";
import { lastName } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import { findMethod, injected } from "../trace/classes.ts";
import { memberOf } from "../trace/members.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  itemsOf,
  nameOf,
  option,
  type Site,
  siteOf,
  stringsOf,
  type Value,
} from "../trace/values.ts";
import type { Guard } from "./entry.ts";
import { roleByName } from "./middleware.ts";

export function classCalled(tracer: Tracer, name: string): ClassValue | undefined {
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

export function guardOf(tracer: Tracer, value: Value, site: Site): Guard {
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
export function controllerMiddleware(tracer: Tracer, of: ClassValue, action: string): Value[] {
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
