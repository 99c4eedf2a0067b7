import { dottedName, lastName } from "../model/ir.ts";
import { baseMatching, fieldValue, lineage } from "../trace/classes.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  type ClassValue,
  chainOf,
  classOf,
  constant,
  entriesOf,
  fieldOf,
  holds,
  instance,
  isFromRequest,
  type Maybe,
  nameOf,
  type Outside,
  object,
  pathOf,
  type Site,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import { bodyOf } from "./request.ts";

const SCHEMA_LIBRARIES: [lib: string, path: RegExp, method: RegExp][] = [
  ["zod", /^(?:zod|drizzle-zod|@hono\/zod-openapi|nestjs-zod)\b/, /^(?:safeP|p)arse(?:Async)?$/],
  ["yup", /^yup\b/, /^(?:validate|isValid)(?:Sync)?$/],
  ["joi", /^(?:@hapi\/)?joi\b/, /^(?:validate(?:Async)?|attempt|assert)$/],
  ["ajv", /^ajv\b/, /^(?:validate|\(\))$/],
  ["valibot", /^valibot\b/, /^(?:safeP|p)arse(?:Async)?$/],
  ["arktype", /^arktype\b/, /^(?:assert|\(\))$/],
  ["class-validator", /^class-validator\b/, /^validate(?:OrReject|Sync)?$/],
  ["marshmallow", /^(?:flask_)?marshmallow/, /^(?:loads?|validate)$/],
  ["cerberus", /^cerberus\b/, /^(?:validate|validated|\(\))$/],
  ["go-struct-tags", /go-playground\/validator/, /^Struct(?:Ctx)?$/],
  [
    "other",
    /^(?:jsonschema|superstruct|@sinclair\/typebox|express-validator|wtforms|flask_wtf|voluptuous|flask_rest(?:ful|x)|github\.com\/go-ozzo)/,
    /^(?:validate\w*|assert|Check|validationResult|parse_args|ValidateStruct)$/,
  ],
  [
    "other",
    /^(?:Illuminate\\Support\\Facades\\)?Validator\.|^validator$|^request\.validate|ValidatesRequests/,
    /^(?:make|validator|validate\w*)$/,
  ],
  ["other", /^Symfony\\.*(?:Validator|Form|createForm)/, /^(?:validate|isValid)$/],
];

/** The library that a schema value comes from. */
export function schemaLibrary(value: Maybe): string | undefined {
  const inner = value?.kind === "object" ? [...value.fields.values()] : [value];
  return SCHEMA_LIBRARIES.find(([, path]) => inner.some((each) => path.test(pathOf(each))))?.[0];
}

/** The library whose rules a class of request data carries. A bare type has none. */
export function classLibrary(tracer: Tracer, model: ClassValue, depth = 0): string | undefined {
  const { language } = model.scope.module;
  const classes = lineage(tracer, model);
  const fields = classes.flatMap((owner) => owner.node.fields.map((field) => ({ field, owner })));
  const marks = fields.flatMap(({ field }) => field.decorators.map((each) => lastName(dottedName(each))));
  if (baseMatching(tracer, model, /^(?:pydantic|sqlmodel|ninja)\b/)) return "pydantic";
  if (baseMatching(tracer, model, /^nestjs-zod/)) return "zod";
  if (
    language === "python" &&
    classes.some(({ node }) => node.decorators.some((each) => /^(?:attrs?\.\w+|define|frozen)$/.test(dottedName(each))))
  )
    return "attrs";
  if (
    language === "javascript" &&
    marks.some((mark) => /^(?:Is[A-Z]|Min|Max|Length|Matches|Validate|Array[A-Z]|Contains)/.test(mark))
  )
    return "class-validator";
  // `PartialType(CreateDto)` keeps its argument's rules.
  const mapped = classOf(baseMatching(tracer, model, /Type\(\)$/)?.args?.[0]);
  if (mapped && depth < 3) return classLibrary(tracer, mapped, depth + 1);
  if (language === "rust" && marks.includes("validate")) return "other";
  if (language !== "go") return undefined;
  const isTagged = fields.some(({ field, owner }) => {
    const inner =
      depth < 2 && field.tag?.includes("json") ? classOf(fieldValue(tracer, field, owner, instance(owner))) : undefined;
    return /\b(?:binding|validate):"[^-"]/.test(field.tag ?? "") || (inner && classLibrary(tracer, inner, depth + 1));
  });
  return isTagged ? "go-struct-tags" : undefined;
}

export const checkedBody = (): Outside => ({
  ...unknown("input"),
  path: "request.body",
  taint: { source: "body", isChecked: true },
});

/** What a schema gives back. A field that may be any string is no safer for having passed it. */
export function parsedBy(schema: Maybe): Value {
  const free = entriesOf(argsAt(schema, /^object$/)?.[0]).filter(([, rule]) =>
    /\.string\(\)(?:\.(?:min|max|trim|optional|required|nonempty)\(\))*$/.test(pathOf(rule)),
  );
  return { ...checkedBody(), fields: new Map(free.map(([name]) => [name, unknown(name, { source: "body" })])) };
}

/** The body as an object of a declared class. */
export function bodyAs(tracer: Tracer, model: ClassValue | undefined, lib: string | undefined, site: Site): Value {
  const body = bodyOf(tracer, site);
  if (lib) tracer.validated(lib, model?.node.name ?? null, site);
  return model && !model.node.isInterface ? tainted(instance(model), body.taint) : body;
}

const BINDS = /^(?:(?:Should|Must)?Bind\w*|BodyParser|Decode\w*|Unmarshal)$/;

/** Go reads the body into an argument. gin checks its `binding` tags as it does. */
function bindInto(tracer: Tracer, { name, path, args, site, callee }: Call): Maybe {
  const target = args.findLast((arg) => arg.kind === "object" || pathOf(arg).startsWith("?"));
  const sources = [...args, ...chainOf(callee).flatMap((link) => link.args ?? [])];
  const isRequest =
    path.startsWith("request.") || sources.some((source) => /^request(?:\.body)?$/.test(pathOf(source)));
  if (!BINDS.test(name) || !target || !isRequest) return undefined;
  target.taint = /Uri|Query/.test(name) ? { source: "parameter" } : bodyOf(tracer, site).taint;
  const model = classOf(target);
  const hasBindingTags =
    model && classLibrary(tracer, model) && /binding:"/.test(tracer.program.text(model.scope.module.path));
  if (hasBindingTags && path.startsWith("request.")) tracer.validated("go-struct-tags", model.node.name, site);
  return unknown("err");
}

/** How Flask-WTF's and Symfony's forms tell a submission from the GET that shows them. */
const IS_SUBMITTED = /^(?:validate_on_submit|is_submitted|isSubmitted)$/;

export const validators: Library = {
  construct(of, made, args, tracer, site) {
    const lib = args.some((arg) => holds(arg, (part) => part.taint?.source === "body", 2))
      ? classLibrary(tracer, of)
      : undefined;
    const isTable = of.node.fields.some(({ name }) => name === "class table");
    if (!lib || isTable || of.scope.module.language !== "python") return;
    tracer.validated(lib, of.node.name, site);
    made.taint = { source: "body" };
  },
  call(call, tracer) {
    const { path, name, args, site, receiver, node, scope } = call;
    if (tracer.record.isSetup) return undefined;
    if (IS_SUBMITTED.test(name) && stringOf(fieldOf(tracer.record.request, "method")) === "GET") return constant(false);
    if (scope.module.language === "go") {
      const bound = bindInto(tracer, call);
      if (bound) return bound;
    }
    const model = classOf(receiver);
    const isOwnRules =
      model &&
      (/^(?:model_validate\w*|parse_obj|parse_raw)$/.test(name)
        ? args.some(isFromRequest)
        : name === "validate" && scope.module.language === "rust");
    const lib = isOwnRules
      ? classLibrary(tracer, model)
      : SCHEMA_LIBRARIES.find(([, library, method]) => method.test(name) && library.test(path))?.[0];
    if (!lib) return path === "request.valid" || path === "request.validated" ? checkedBody() : undefined;
    // A schema that is run on something else, such as the environment, checks no input.
    const isOnInput =
      args.some((arg) => holds(arg, (part) => isFromRequest(part) || pathOf(part) === "request")) ||
      lib === "other" ||
      lib === "class-validator" ||
      lib === "go-struct-tags";
    if (!isOnInput) return undefined;
    const written =
      node?.callee.kind === "member" && lib !== "valibot"
        ? node.callee.of
        : lib === "valibot"
          ? node?.args[0]
          : node?.callee;
    tracer.validated(lib, model?.node.name ?? (nameOf(classOf(args[0])) || dottedName(written)), site);
    if (/^safeParse|^validate$/.test(name) && scope.module.language === "javascript" && lib !== "yup")
      return object({ data: parsedBy(receiver), output: checkedBody(), value: parsedBy(receiver) });
    return isOwnRules ? tainted(instance(model), { source: "body" }) : parsedBy(receiver);
  },
};
