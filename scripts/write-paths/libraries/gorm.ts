import { pluralOf, singularOf, snakeCase } from "../../core/inflect.ts";
import { findField } from "../trace/classes.ts";
import type { Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import { argsAt, type ClassValue, chainOf, holds, isFromCaller, stringOf } from "../trace/values.ts";
import { columnsOf, modelIn, operationOf, staticString, writeTable } from "./rows.ts";
import { checkSplice } from "./sql.ts";

const OPERATIONS = {
  insert: /^(?:Create|CreateInBatches|FirstOrCreate)$/,
  update: /^Update(?:s|Columns?)?$/,
  delete: /^Delete$/,
  upsert: /^Save$/,
};
const ASSOCIATION = { insert: /^Append$/, delete: /^(?:Delete|Clear)$/, upsert: /^Replace$/ };

function tableOf(tracer: Tracer, model: ClassValue | undefined): string | undefined {
  if (!model || model.node.isInterface) return undefined;
  const name = snakeCase(model.node.name);
  return staticString(tracer, model, "TableName") ?? (singularOf(name) === name ? pluralOf(name) : name);
}

export const gorm: Library = {
  languages: ["go"],
  call(call, tracer) {
    const { path, name, args, callee, result } = call;
    if (!/^(?:gorm\.io|github\.com\/jinzhu)\/gorm\./.test(path)) return undefined;
    const earlier = chainOf(callee).flatMap((link) => link.args ?? []);
    if (/^(?:Where|Or|Order|Having|Joins)$/.test(name) && args[0]?.kind === "text") checkSplice(tracer, args[0], call);
    const [first] = args;
    if (/^(?:First|Take|Find|Last)$/.test(name) && first?.kind === "object") {
      // The row is read into the argument.
      first.marks = { filters: [...earlier, ...args.slice(1)] };
      first.taint = first.marks.filters?.some((filter) => holds(filter, isFromCaller, 1))
        ? { source: "identity" }
        : undefined;
    }
    const subject = argsAt(callee, /^Model$/)?.[0];
    const relation = stringOf(argsAt(callee, /^Association$/)?.[0]);
    const operation = operationOf(name, relation ? ASSOCIATION : OPERATIONS);
    if (!operation || operation === "truncate") return undefined;
    const generic = chainOf(callee).find((link) => link.name === "G")?.types?.[0];
    const model =
      (name.startsWith("Update") || relation ? modelIn(subject) : undefined) ??
      modelIn(first) ??
      modelIn(subject) ??
      modelIn(generic);
    const link = relation && model && /many2many:(\w+)/.exec(findField(tracer, model, relation)?.[0].tag ?? "")?.[1];
    const table =
      link ||
      (relation
        ? tableOf(tracer, modelIn(first))
        : (stringOf(argsAt(callee, /^Table$/)?.[0]) ?? tableOf(tracer, model)));
    if (!table) return undefined;
    const inputs = [...earlier, ...args].flatMap((value) => [value, ...(value.marks?.filters ?? [])]);
    writeTable(tracer, call, "gorm-write", table, operation, {
      inputs,
      columns: columnsOf(tracer, model),
      isImplied: Boolean(link),
    });
    return result;
  },
};
