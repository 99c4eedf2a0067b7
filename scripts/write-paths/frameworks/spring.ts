import { isUnder } from "../../core/paths.ts";
import { asRecord, asString } from "../../core/values.ts";
import { keyedValue } from "../libraries/request.ts";
import { bodyAs } from "../libraries/validators.ts";
import { dottedName, type Parameter } from "../model/ir.ts";
import { type Annotation, annotations, annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { injected, lineage, methodsOf, outsideBases } from "../trace/classes.ts";
import { evaluate } from "../trace/evaluate.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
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
  stringOf,
  tainted,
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
  typeNameOf,
} from "./entry.ts";
import { pathText } from "./router.ts";
import { recordRule, securityOf } from "./spring-security.ts";

const MAPPING = /^(?:Request|Get|Post|Put|Patch|Delete)Mapping$/;

/** A value of application.properties or application.yml. */
function property(tracer: Tracer, near: string, key: string): string | undefined {
  const { tree } = tracer.program.scan.context;
  const files = tree
    .named("application.properties", "application.yml", "application.yaml")
    .filter((path) => isUnder(tracer.program.packageOf(near), path) && !path.includes("/test/"));
  const nested = (table: unknown, rest: string): unknown =>
    Object.entries(asRecord(table))
      .map(([name, value]) =>
        name === rest ? value : rest.startsWith(`${name}.`) ? nested(value, rest.slice(name.length + 1)) : undefined,
      )
      .find(Boolean);
  const read = (path: string): string | undefined =>
    path.endsWith(".properties")
      ? new RegExp(`^${key.replace(/\W/g, "\\$&")}\\s*[=:]\\s*(.*)`, "m").exec(tree.text(path))?.[1]?.trim()
      : (asString(nested(tree.data(path), key)) ?? undefined);
  return files.map(read).find(Boolean);
}

function pathsIn(tracer: Tracer, mapping: Annotation | undefined): string[] {
  const given = itemsOf(option(mapping?.args, "value", "path") ?? positional(mapping?.args ?? [])[0]).map(pathText);
  const filled = given.map((path) =>
    path.replace(
      /\$\{([^:}]+)(?::([^}]*))?\}/g,
      (_, key: string, fallback?: string) => property(tracer, mapping?.site.file ?? "", key) ?? fallback ?? "{?}",
    ),
  );
  return filled.length > 0 ? filled : [""];
}

/** The operations of the project's OpenAPI files, for controllers whose interfaces are generated at build time. */
function operations(tracer: Tracer): Map<string, [verb: string, path: string]> {
  return tracer.once("openapi operations", () => {
    const { tree } = tracer.program.scan.context;
    const files = tree.matching(/(?:openapi|swagger|api)[^/]*\.(?:ya?ml|json)$/i);
    const paths = files.flatMap((file) => Object.entries(asRecord(tree.data(file).paths)));
    return new Map(
      paths.flatMap(([path, item]) =>
        Object.entries(asRecord(item)).map(
          ([verb, operation]) =>
            [asString(asRecord(operation).operationId) ?? "", [verb.toUpperCase(), path] as [string, string]] as const,
        ),
      ),
    );
  });
}

function supply(
  tracer: Tracer,
  method: FunctionValue,
  declared: Parameter[],
  request: Value,
  isGenerated: boolean,
): Maybe {
  const [parameter] = declared;
  if (!parameter) return undefined;
  const site = siteOf(method);
  const marks = declared.flatMap(({ decorators }) => annotations(tracer, decorators, method.scope, /./));
  const has = (name: RegExp): Annotation | undefined => marks.find((mark) => name.test(mark.name));
  const model = classOf(parameter.type && evaluate(tracer, parameter.type, method.scope));
  const type = typeNameOf(parameter);
  if (type === "HttpServletRequest") return request;
  if (has(/^(?:AuthenticationPrincipal|CurrentUser)$/) || /^(?:Principal|Authentication)$/.test(type))
    return tainted(unknown(parameter.name), { source: "identity" });
  const header = has(/^RequestHeader$/);
  if (header)
    return keyedValue(
      tracer,
      "headers",
      stringOf(option(header.args, "value", "name") ?? header.args[0]) ?? parameter.name,
      site,
    );
  const isValid = has(/^Valid(?:ated)?$/) !== undefined;
  if (
    has(/^(?:RequestBody|ModelAttribute|RequestPart)$/) ||
    (model && !has(/^(?:PathVariable|RequestParam)$/)) ||
    (isGenerated && /Dto$|Request$/.test(type))
  )
    return bodyAs(tracer, model, isValid || isGenerated ? "bean-validation" : undefined, site);
  return marks.length > 0 || /^(?:String|Integer|Long|int|long|UUID)$/.test(type)
    ? tainted(unknown(parameter.name), { source: "parameter" })
    : undefined;
}

function routesOf(tracer: Tracer, of: ClassValue, handler: FunctionValue): Entry[] {
  // An interface may carry the annotations of the method that implements it.
  const declarations = lineage(tracer, of).flatMap((owner) =>
    owner.node.methods
      .filter((node) => node.name === handler.node.name && node.parameters.length === handler.node.parameters.length)
      .map((node): FunctionValue => ({ kind: "function", node, scope: owner.scope, owner })),
  );
  const [mapping] = declarations.flatMap((each) => annotationsOn(tracer, each, MAPPING));
  const generated =
    !mapping && outsideBases(tracer, of).some(({ name }) => /Api(?:Delegate)?$/.test(name))
      ? operations(tracer).get(handler.node.name)
      : undefined;
  if (!mapping && !generated) return [];
  const site: Site = mapping?.site ?? siteOf(handler);
  const listed = flatItems(itemsOf(option(mapping?.args, "method"))).map(nameOf);
  const takesBody = handler.node.parameters.some(({ decorators }) =>
    decorators?.some((each) => dottedName(each) === "RequestBody"),
  );
  const verbs = generated
    ? [generated[0]]
    : mapping?.name !== "RequestMapping"
      ? [mapping?.name.replace("Mapping", "").toUpperCase() ?? ""]
      : listed.length > 0
        ? listed
        : [takesBody ? "POST" : "GET"];
  const bases = pathsIn(
    tracer,
    lineage(tracer, of).flatMap((each) => annotationsOn(tracer, each, /^RequestMapping$/))[0],
  );
  const context = property(tracer, site.file, "server.servlet.context-path") ?? "";
  const checks = [of, ...declarations].flatMap((each) =>
    annotationsOn(tracer, each, /^(?:PreAuthorize|Secured|RolesAllowed|Requires(?:Permissions|Roles|Authentication))$/),
  );
  const own = checks
    .filter(({ args }) => !/permitAll|isAnonymous/.test(nameOf(args[0])))
    .map(({ name, site: place }): Guard => ({ name, site: place, role: "auth" }));
  const run = (request: Value): void =>
    void callWith(tracer, handler, (_, at) =>
      supply(
        tracer,
        handler,
        declarations.flatMap(({ node }) => node.parameters[at] ?? []),
        request,
        generated !== undefined,
      ),
    );
  return bases.flatMap((base) =>
    (generated ? [generated[1]] : pathsIn(tracer, mapping)).flatMap((path) =>
      verbs.map((verb) => {
        const { guards, isPublic } = securityOf(tracer, verb, joinRoute(base, path), site.file);
        return httpEntry("spring", verb, joinRoute(context, base, path), site, {
          handler,
          run,
          isPublic,
          guards: [...guards, ...own],
        });
      }),
    ),
  );
}

function listenersOf(tracer: Tracer, method: FunctionValue): Entry[] {
  return annotationsOn(tracer, method, /^(?:Scheduled|(?:Kafka|Rabbit|Jms|Sqs)Listener)$/).flatMap(
    ({ name, args, site }) => {
      const run = (): void => void invoke(tracer, method, []);
      if (name === "Scheduled") return [jobEntry("cron-job", "spring", null, site, method, run, { isScheduled: true })];
      return itemsOf(option(args, "topics", "queues", "destination", "value") ?? args[0]).map((topic) =>
        jobEntry("queue-consumer", "spring", nameOf(topic), site, method, run, { isFedElsewhere: true }),
      );
    },
  );
}

export const spring: Framework = {
  name: "spring",
  language: "java",
  packages: /^org\.springframework\.(?:web|boot|scheduling|kafka)/m,
  call: recordRule,
  discover(tracer) {
    const classes = classesIn(
      tracer,
      tracer.program.decorated("java", /^(?:(?:Rest)?Controller|Scheduled|\w+Listener)$/),
    );
    return classes.flatMap((of) => {
      const isController = annotationsOn(tracer, of, /^(?:Rest)?Controller$/).length > 0;
      return methodsOf(tracer, of, injected(of)).flatMap((method) => [
        ...(isController && method.node.body ? routesOf(tracer, of, method) : []),
        ...listenersOf(tracer, method),
      ]);
    });
  },
};
