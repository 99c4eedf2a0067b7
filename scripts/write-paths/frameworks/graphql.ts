// Mutation resolvers: resolver maps and field configurations in JavaScript, Graphene and Strawberry in Python.

import { bodyOf } from "../libraries/request.ts";
import { checkedBody } from "../libraries/validators.ts";
import { dottedName, propertyOf, visitNodes } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { callValue } from "../trace/calls.ts";
import { baseMatching, findMethod, injected, methodsOf } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { classesIn, loadModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  entriesOf,
  type FunctionValue,
  fieldOf,
  isFunction,
  option,
  type Site,
  siteOf,
  unknown,
  type Value,
} from "../trace/values.ts";
import { callWith, type Entry, type Framework, type Guard, innermost, jobEntry, siteOr } from "./entry.ts";

/** The schema checks every argument's type before a resolver runs. */
function input(tracer: Tracer, site: Site): Value {
  bodyOf(tracer, site);
  tracer.validated("other", "GraphQL schema", site);
  return checkedBody();
}

/** Auth may be in a directive, a plugin or the context function, none of which is traced. */
function outerGuards(tracer: Tracer, site: Site): Guard[] {
  const isGuarded = tracer.once("graphql guards", () => {
    const { tree } = tracer.program.scan.context;
    const hasDirective = tree
      .matching(/\.(?:graphql|gql)$/)
      .some((path) => /@(?:auth|isAuth|hasRole|require)/i.test(tree.text(path)));
    return (
      hasDirective ||
      tracer.program.mentioning(
        "javascript",
        /graphql-shield|directive @(?:auth|isAuth|hasRole|require)|context:?[^}]{0,400}throw new/i,
      ).length > 0
    );
  });
  return isGuarded ? [{ name: "schema directives or context", site, role: "other", isUnknown: true }] : [];
}

export const graphql: Framework = {
  name: "graphql",
  language: "javascript",
  packages: /^(?:graphql(?:-yoga)?|@apollo\/server|apollo-server.*|mercurius|@graphql-tools\/schema)$/m,
  discover(tracer) {
    return tracer.program.mentioning("javascript", /\bMutation\b["']?\s*[:,=}]/).flatMap(({ path }) => {
      const module = loadModule(tracer, path);
      const found: Entry[] = [];
      if (!module) return found;
      visitNodes({ kind: "block", body: module.unit.body }, (node) => {
        const title = propertyOf(node, "name");
        const map =
          propertyOf(node, "Mutation") ??
          (title?.kind === "literal" && title.value === "Mutation" ? propertyOf(node, "fields") : undefined) ??
          (node.kind === "assign" && dottedName(node.target) === "Mutation" ? node.value : undefined);
        const given = map && tracer.asSetup(() => evaluate(tracer, map, module.scope));
        const fields =
          isFunction(given ?? undefined) && given
            ? tracer.asSetup(() => callValue(tracer, given, [], module.scope, 0))
            : (given ?? undefined);
        for (const [name, field] of entriesOf(fields)) {
          const resolver = fieldOf(field, "resolve") ?? field;
          const site = siteOr(innermost(resolver), { file: path, line: 1 });
          const run = (request: Value): void =>
            void callValue(tracer, resolver, [unknown(), input(tracer, site), request], module.scope, site.line);
          if (innermost(resolver))
            found.push(
              jobEntry("gql-mutation", "graphql", name, site, resolver, run, {
                name,
                guards: outerGuards(tracer, site),
              }),
            );
        }
      });
      return found;
    });
  },
};

export const pythonGraphql: Framework = {
  name: "graphql",
  language: "python",
  packages: /^(?:graphene|strawberry)/m,
  discover(tracer) {
    const entry = (name: string, method: FunctionValue, guards: Guard[]): Entry => {
      const site = siteOf(method);
      const run = (request: Value): void =>
        void callWith(tracer, method, (parameter) =>
          parameter.name === "info" ? request : parameter.name === "root" ? undefined : input(tracer, site),
        );
      return jobEntry("gql-mutation", "graphql", name, site, method, run, { name, guards });
    };
    return classesIn(tracer, tracer.program.importing("python", /^(?:graphene|strawberry)/)).flatMap((of) => {
      const self = injected(of);
      const mutate =
        baseMatching(tracer, of, /^graphene.*Mutation$/) &&
        (findMethod(tracer, of, "mutate", self) ?? findMethod(tracer, of, "mutate_and_get_payload", self));
      if (mutate) return [entry(of.node.name, mutate, [])];
      return methodsOf(tracer, of, self).flatMap((method) =>
        annotationsOn(tracer, method, /^mutation$/).map(({ args, site }) =>
          entry(
            method.node.name,
            method,
            option(args, "permission_classes", "extensions")
              ? [{ name: "permission_classes", site, isUnknown: true }]
              : [],
          ),
        ),
      );
    });
  },
};
