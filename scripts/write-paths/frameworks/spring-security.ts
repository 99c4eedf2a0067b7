// The rules of a SecurityFilterChain, in the order in which they are written.

import { invoke, runCallbacks } from "../trace/calls.ts";
import { injected, methodsOf } from "../trace/classes.ts";
import type { Call } from "../trace/library.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { chainOf, flatItems, isFunction, type Maybe, nameOf, outside, stringOf, type Value } from "../trace/values.ts";
import { type Entry, typeNameOf } from "./entry.ts";

const DECISION = /^(?:permitAll|anonymous|authenticated|fullyAuthenticated|denyAll|has\w+|access)$/;

export function recordRule({ path, name, args, result }: Call, tracer: Tracer): Maybe {
  if (!path.startsWith("http security")) return undefined;
  if (DECISION.test(name) && /Matchers?$|^anyRequest$/.test(nameOf(result.parent)))
    tracer.register("security rules", result);
  if (args.some(isFunction)) runCallbacks(tracer, args, [{ ...outside("http security"), marks: {} }]);
  return result;
}

function antPattern(pattern: string): RegExp {
  const source = pattern
    .replace(/[.+^$()|[\]\\]/g, "\\$&")
    .replace(/\/\*\*|\*|\{[^}]*\}/g, (part) => (part === "/**" ? "(?:/.*)?" : "[^/]*"));
  return new RegExp(`^${source.replace(/[{}]/g, "")}/?$`);
}

export function securityOf(
  tracer: Tracer,
  verb: string,
  route: string,
  file: string,
): Pick<Entry, "guards" | "isPublic"> {
  const { program } = tracer;
  const folder = program.packageOf(file);
  const chains = tracer.once(`security ${folder}`, () => {
    const files = program.mentioning("java", /\bHttpSecurity\b/);
    const own = files.filter(({ path }) => program.packageOf(path) === folder);
    return classesIn(tracer, own.length > 0 ? own : files).flatMap((of) =>
      methodsOf(tracer, of, injected(of))
        .filter(({ node }) => node.parameters.some((parameter) => typeNameOf(parameter) === "HttpSecurity"))
        .map((method) => {
          const before = tracer.registered("security rules").length;
          invoke(
            tracer,
            method,
            method.node.parameters.map(() => outside("http security")),
          );
          return tracer.registered("security rules").slice(before);
        }),
    );
  });
  const matches = (rule: Value): boolean => {
    const given = flatItems(chainOf(rule)[1]?.args ?? []).flatMap((arg) =>
      arg.kind === "outside" && arg.args ? arg.args : [arg],
    );
    const verbs = given.map(nameOf).filter((name) => /^[A-Z]+$/.test(name));
    const patterns = given.flatMap((arg) => stringOf(arg) ?? []).filter((each) => each.startsWith("/"));
    return (
      nameOf(chainOf(rule)[1]) === "anyRequest" ||
      ((verbs.length === 0 || verbs.includes(verb)) &&
        (patterns.length > 0 ? patterns.some((each) => antPattern(each).test(route)) : verbs.length > 0))
    );
  };
  const rules = chains.flatMap((chain) => chain.find(matches) ?? []);
  const isOpen = (rule: Value): boolean => /^(?:permitAll|anonymous)$/.test(nameOf(rule));
  const closed = rules.find((rule) => !isOpen(rule));
  const site = chainOf(closed ?? rules[0])[0]?.site ?? { file, line: 1 };
  // With several chains, which one is active is a matter of profiles.
  if (closed)
    return {
      guards: [
        {
          name: "SecurityFilterChain",
          site,
          ...(rules.some(isOpen) ? { role: "other", isUnknown: true } : { role: "auth" }),
        },
      ],
    };
  if (rules.length > 0) return { guards: [], isPublic: true };
  const hasDefault =
    chains.length === 0 && /spring-boot-starter-(?:security|oauth2-resource-server)/.test(program.packages("java"));
  const hasOwnFilter = tracer.once(
    "interceptors",
    () =>
      program.mentioning(
        "java",
        /(?:implements|extends)\s+(?:HandlerInterceptor\w*|OncePerRequestFilter|Filter)\b[\s\S]*(?:401|UNAUTHORIZED|[Tt]oken)/,
      ).length > 0,
  );
  return {
    guards: hasDefault
      ? [{ name: "Spring Security's default", site, role: "auth" }]
      : hasOwnFilter
        ? [{ name: "a filter or interceptor", site, role: "other", isUnknown: true }]
        : [],
  };
}
