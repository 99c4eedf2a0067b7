import { joinPath } from "../../core/paths.ts";
import { asList, asRecord, asString, asStrings, dig } from "../../core/values.ts";
import { doctrineTable } from "../libraries/doctrine.ts";
import { parameterValue } from "../libraries/request.ts";
import { rowsOf } from "../libraries/rows.ts";
import { bodyAs } from "../libraries/validators.ts";
import { dottedName, type Parameter } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { injected, methodsOf } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { readsIdentity } from "../trace/identity.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  classOf,
  type FunctionValue,
  flatItems,
  itemsOf,
  type Maybe,
  nameOf,
  option,
  positional,
  type Site,
  siteOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import { callWith, type Entry, type Framework, type Guard, httpEntry, joinRoute, typeNameOf } from "./entry.ts";
import { pathText } from "./router.ts";

/** The first rule of `access_control` that matches decides. */
function firewall(tracer: Tracer, verb: string, route: string, site: Site): Pick<Entry, "guards" | "isPublic"> {
  const file = joinPath(tracer.program.packageOf(site.file), "config/packages/security.yaml");
  const rules = asList(dig(tracer.program.scan.context.tree.data(file), "security", "access_control")).map(asRecord);
  const rule = rules.find(({ path, methods }) => {
    try {
      return (
        new RegExp(asString(path)?.replace(/%[\w.]+%/g, "[^/]+") ?? "").test(route) &&
        (!methods || asStrings(methods).some((each) => each.includes(verb)))
      );
    } catch {
      return false;
    }
  });
  const isPublic = rule && asStrings(rule.roles ?? rule.role).some((role) => /PUBLIC_ACCESS|ANONYMOUSLY/.test(role));
  return {
    guards: rule && !isPublic ? [{ name: "access_control", site: { file, line: 1 }, role: "auth" }] : [],
    isPublic,
  };
}

function supply(tracer: Tracer, method: FunctionValue, parameter: Parameter, request: Value): Maybe {
  const model = classOf(parameter.type && evaluate(tracer, parameter.type, method.scope));
  const marks = parameter.decorators?.map(dottedName) ?? [];
  if (typeNameOf(parameter) === "Request") return request;
  if (marks.includes("MapRequestPayload")) return bodyAs(tracer, model, "other", siteOf(method));
  if (model && doctrineTable(tracer, model))
    return rowsOf(model, undefined, [
      marks.includes("CurrentUser") ? tainted(unknown(), { source: "identity" }) : parameterValue(),
    ]);
  return /^(?:string|int|)$/.test(typeNameOf(parameter)) ? parameterValue() : undefined;
}

export const symfony: Framework = {
  name: "symfony",
  language: "php",
  packages: /^(?:symfony\/(?:framework-bundle|routing)$|Symfony\\Component\\Routing)/m,
  call: ({ path, site }, tracer) =>
    /AbstractController\(\)\.(?:getUser|isGranted)$/.test(path)
      ? tainted(unknown("user"), readsIdentity(tracer, "getUser()", site))
      : undefined,
  discover(tracer) {
    return classesIn(tracer, tracer.program.mentioning("php", /#\[\s*(?:[\w\\]*\\)?Route\b/)).flatMap((of) => {
      const [shared] = annotationsOn(tracer, of, /^Route$/);
      const pathIn = (args: Value[] = []): string => pathText(option(args, "path") ?? positional(args)[0]);
      return methodsOf(tracer, of, injected(of)).flatMap((handler) => {
        const own = annotationsOn(tracer, handler, /^Route$/);
        const routes =
          own.length === 0 && shared && handler.node.name === "__invoke"
            ? [{ ...shared, args: shared.args.filter((arg) => arg.kind === "object"), isShared: true }]
            : own;
        const granted = [of, handler]
          .flatMap((each) => annotationsOn(tracer, each, /^(?:IsGranted|Security)$/))
          .filter(({ args }) => nameOf(args[0]) !== "PUBLIC_ACCESS");
        return routes.flatMap(({ args, site }) => {
          const route = joinRoute(pathIn(shared?.args), own.length > 0 ? pathIn(args) : "");
          const verbs = flatItems(itemsOf(option(args, "methods"))).map((verb) =>
            nameOf(verb).replace("METHOD_", "").toUpperCase(),
          );
          const takesInput = handler.node.parameters.some((parameter) => typeNameOf(parameter) === "Request");
          return (verbs.length > 0 ? verbs : [takesInput ? "POST" : "GET"]).map((verb) => {
            const { guards, isPublic } = firewall(tracer, verb, route, site);
            const run = (request: Value): void =>
              void callWith(tracer, handler, (parameter) => supply(tracer, handler, parameter, request));
            return httpEntry("symfony", verb, route, site, {
              handler,
              run,
              isPublic,
              guards: [
                ...guards,
                ...granted.map(({ name, site: place }): Guard => ({ name, site: place, role: "auth" })),
              ],
            });
          });
        });
      });
    });
  },
};
