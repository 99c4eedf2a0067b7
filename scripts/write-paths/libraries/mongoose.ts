import { pluralOf, singularOf } from "../../core/inflect.ts";
import type { Library } from "../trace/library.ts";
import { runModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  chainOf,
  entriesOf,
  fieldOf,
  holds,
  isFromCaller,
  isFunction,
  type Maybe,
  marked,
  nameOf,
  type Outside,
  option,
  pathOf,
  stringOf,
  type Value,
} from "../trace/values.ts";
import { operationOf, saveOperation, writeTable } from "./rows.ts";

const OPERATIONS = {
  insert: /^(?:create|insertMany|insertOne)$/,
  update: /^(?:update(?:One|Many)?|replaceOne|find\w+And(?:Update|Replace))$/,
  delete: /^(?:delete(?:One|Many)|remove|find\w+And(?:Delete|Remove))$/,
  upsert: /^(?:save|bulkWrite|bulkSave)$/,
};

const collectionFor = (model: string): string =>
  singularOf(model.toLowerCase()) === model.toLowerCase() ? pluralOf(model.toLowerCase()) : model.toLowerCase();
const modelValue = (from: Outside, table: string, schema?: Value): Outside => ({
  ...marked(from, { library: "mongoose", table, schema }),
  path: "mongoose.model()",
  parent: undefined,
});

function defined(tracer: Tracer, name: string): Maybe {
  if (tracer.registered(`mongoose ${name}`).length === 0)
    for (const { path } of tracer.program.importing("javascript", /^mongoose$/))
      if (
        new RegExp(`model(?:<.*>)?\\(\\s*["'\`]${name.replace(/\W/g, ".")}["'\`]\\s*,`).test(tracer.program.text(path))
      )
        runModule(tracer, path);
  return tracer.registered(`mongoose ${name}`)[0];
}

/** A model, a query on it or a document, but not a field of one. */
const isModel = (value: Maybe): boolean =>
  value?.marks?.library === "mongoose" && /^mongoose\.model\(\)(?:\.item|\.\[\])?$/.test(pathOf(value));

export const mongoose: Library = {
  languages: ["javascript"],
  member(of, name) {
    if (!isModel(of)) return undefined;
    const schema = of.marks?.schema;
    const method = fieldOf(fieldOf(schema, "methods"), name) ?? fieldOf(fieldOf(schema, "statics"), name);
    return isFunction(method) ? { ...method, self: of } : undefined;
  },
  call(call, tracer) {
    const { path, name, args, result } = call;
    let { receiver } = call;
    const title = stringOf(args[0]);
    if (name === "model" && /^mongoose\b/.test(path) && title) {
      const [, schema, collection] = args;
      if (!schema) return defined(tracer, title) ?? modelValue(result, collectionFor(title));
      const table =
        stringOf(collection) ??
        stringOf(option(chainOf(schema)[0]?.args?.slice(1), "collection")) ??
        collectionFor(title);
      tracer.register(`mongoose ${title}`, modelValue(result, table, schema));
      return modelValue(result, table, schema);
    }
    if (name === "collection" && /^(?:mongodb|mongoose)\b/.test(path) && title) return modelValue(result, title);
    if (receiver?.kind === "outside" && receiver.path === "@nestjs/mongoose.InjectModel()")
      receiver = modelValue(receiver, collectionFor(nameOf(argsAt(receiver, /^InjectModel$/)?.[0])));
    if (!receiver || !isModel(receiver)) return undefined;
    const { table = null, schema, filters = [] } = receiver.marks ?? {};
    const operation = operationOf(name, OPERATIONS);
    const columns = entriesOf(chainOf(schema)[0]?.args?.[0]).map(([column]) => column);
    const written =
      operation &&
      writeTable(
        tracer,
        { ...call, receiver },
        "mongoose-write",
        table,
        name === "save" ? saveOperation(receiver) : operation,
        { columns },
      );
    if (
      !operation &&
      !/^(?:find\w*|where|populate|execPopulate|select|sort|limit|skip|exec|session|orFail|set|\(\))$/.test(name)
    )
      return undefined;
    const marks = {
      ...receiver.marks,
      filters: [...filters, ...args],
      writes: written ? written.marks?.writes : receiver.marks?.writes,
      operation: name === "()" ? ("insert" as const) : undefined,
    };
    const isCaller =
      !operation && name !== "()" && (isFromCaller(receiver) || args.some((arg) => holds(arg, isFromCaller, 2)));
    return {
      ...result,
      path: "mongoose.model()",
      parent: undefined,
      marks,
      taint: isCaller ? { source: "identity" } : undefined,
    };
  },
};
