// SQLAlchemy, with SQLModel and Flask-SQLAlchemy.

import { snakeCase } from "../../core/inflect.ts";
import { dottedName, type Field } from "../model/ir.ts";
import { baseMatching, fieldValue, findField, lineage } from "../trace/classes.ts";
import type { Call, Library } from "../trace/library.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  type ClassValue,
  chainOf,
  classOf,
  flatItems,
  instance,
  listOf,
  type Maybe,
  marked,
  nameOf,
  option,
  stringOf,
  type Value,
} from "../trace/values.ts";
import {
  classNamed,
  columnsOf,
  commitRows,
  modelIn,
  operationOf,
  plainResult,
  rowsOf,
  saveOperation,
  staticString,
  unitOfWork,
  writeChange,
  writeTable,
} from "./rows.ts";

const LIBRARY = /^(?:sqlalchemy|sqlmodel|flask_sqlalchemy)\b/;
const STATEMENTS = { insert: /^insert$/, update: /^update$/, delete: /^delete$/ };
const QUERIES =
  /^(?:filter|filter_by|where|join|options|order_by|limit|offset|first|one|one_or_none|all|get|get_or_404|first_or_404|scalars?|scalar_one\w*|unique|with_for_update|distinct)$/;

export function alchemyTable(tracer: Tracer, model: ClassValue | undefined): string | undefined {
  if (model?.scope.module.language !== "python") return undefined;
  if (model.node.fields.some(({ name }) => name === "class table"))
    return staticString(tracer, model, "__tablename__") ?? model.node.name.toLowerCase();
  if (findField(tracer, model, "__tablename__"))
    return staticString(tracer, model, "__tablename__") ?? model.node.name.toLowerCase();
  if (baseMatching(tracer, model, /^flask_sqlalchemy.*Model$/)) return snakeCase(model.node.name);
  const isComputed = lineage(tracer, model).some(({ node }) =>
    node.methods.some(({ name }) => name === "__tablename__"),
  );
  return isComputed ? model.node.name.toLowerCase() : undefined;
}

const tableIn = (tracer: Tracer, value: Maybe): string | undefined =>
  alchemyTable(tracer, modelIn(value)) ?? (value?.marks?.library === "sqlalchemy" ? value.marks.table : undefined);

function write(tracer: Tracer, call: Call, subject: Maybe, operation: ReturnType<typeof operationOf>): Value {
  const inputs = [subject, ...call.args].flatMap((value) =>
    value ? [value, ...(value.marks?.filters ?? []), ...chainOf(value).flatMap((link) => link.args ?? [])] : [],
  );
  writeTable(tracer, call, "sqlalchemy-write", tableIn(tracer, subject) ?? null, operation, {
    transaction: unitOfWork(tracer),
    inputs,
    columns: columnsOf(tracer, modelIn(subject)),
  });
  return plainResult();
}

function onSession(tracer: Tracer, call: Call): Maybe {
  const { name, args, result, path } = call;
  const [first] = args;
  const model = modelIn(first);
  if (name === "commit") commitRows(tracer, call);
  if (/^(?:exec|execute|scalars?)$/.test(name) && first?.marks?.operation && first.kind === "outside")
    return write(tracer, call, first, first.marks.operation);
  if (!tableIn(tracer, first)) return undefined;
  if (
    /^(?:select|insert|update|delete)$/.test(name) &&
    (first?.kind === "class" || first?.kind === "outside") &&
    LIBRARY.test(path) &&
    !/ession/.test(path)
  )
    return marked(result, {
      model,
      table: first.marks?.table,
      library: "sqlalchemy",
      operation: operationOf(name, STATEMENTS),
    });
  if (/^(?:add|add_all|merge|delete|bulk_\w+)$/.test(name)) {
    for (const row of name === "add_all" ? flatItems(args) : args.slice(0, 1))
      if (tableIn(tracer, row))
        write(
          tracer,
          call,
          row,
          name === "delete"
            ? "delete"
            : name === "merge"
              ? "upsert"
              : name.includes("update")
                ? "update"
                : saveOperation(row),
        );
    return first;
  }
  const filters = [...args.slice(1), ...chainOf(first).flatMap((link) => link.args ?? [])];
  return model && /^(?:get\w*|query|exec|execute|scalars?|first_or_404|one_or_404)$/.test(name)
    ? rowsOf(model, undefined, filters)
    : undefined;
}

const relationshipArgs = (tracer: Tracer, field: Field, owner: ClassValue, model = owner): Value[] | undefined =>
  chainOf(fieldValue(tracer, { ...field, type: undefined }, owner, model))[0]?.args;

/** The other end of a relationship, which only the far model's `backref` names. */
function backReference(tracer: Tracer, of: Value, name: string): Maybe {
  const declared = tracer.once("backrefs", () =>
    classesIn(tracer, tracer.program.mentioning("python", /\bbackref\s*=/)).flatMap((model) =>
      model.node.fields
        .filter(({ value }) => /relationship$/.test(dottedName(value)))
        .map((field) => ({
          model,
          args: relationshipArgs(tracer, field, model),
        })),
    ),
  );
  const found = declared?.find(({ args }) => {
    const given = option(args, "backref");
    return stringOf(chainOf(given)[0]?.args?.[0] ?? given) === name && nameOf(args?.[0]) === nameOf(of);
  });
  return found && relatedRows(tracer, found.model, of, found.args);
}

function relatedRows(tracer: Tracer, related: ClassValue, of: Value, args: Value[] | undefined): Value {
  const secondary = option(args, "secondary", "link_model");
  return rowsOf(related, of, [], { link: stringOf(secondary) ?? tableIn(tracer, secondary), library: "relation" });
}

function relationOf(tracer: Tracer, of: Value, model: ClassValue, name: string): Maybe {
  const declared = findField(tracer, model, name);
  if (!declared) return backReference(tracer, of, name);
  if (!/[rR]elationship$/.test(dottedName(declared[0].value))) return undefined;
  const [field, owner] = declared;
  const args = relationshipArgs(tracer, field, owner, model);
  const written = /[A-Z]\w*(?=[^A-Z]*$)/.exec(JSON.stringify(field.type ?? "").replace(/None|Optional/g, ""))?.[0];
  const related = classNamed(tracer, owner, nameOf(args?.[0]) || (written ?? ""));
  return related && relatedRows(tracer, related, of, args);
}

export const sqlalchemy: Library = {
  languages: ["python"],
  member(of, name, tracer) {
    // `SQLAlchemy(model_class=Mixin)` gives every model that class's methods.
    const base = name === "Model" ? option(argsAt(of, /^SQLAlchemy$/), "model_class") : undefined;
    if (baseMatching(tracer, base, /^flask_sqlalchemy/)) return base;
    const model = classOf(of);
    if (!model || !alchemyTable(tracer, model)) return undefined;
    return name === "query" ? rowsOf(model) : of.kind === "object" ? relationOf(tracer, of, model, name) : undefined;
  },
  assign(of, name, _, tracer, site) {
    const table =
      of.kind === "object" && of.marks?.filters && !name.startsWith("_") ? alchemyTable(tracer, of.of) : undefined;
    if (table) writeChange(tracer, of, "sqlalchemy-write", table, site, unitOfWork(tracer));
  },
  call(call, tracer) {
    const { path, name, args, receiver, result, site } = call;
    if (name === "Table" && LIBRARY.test(path))
      return marked(result, { library: "sqlalchemy", table: stringOf(args[0]) });
    if (path === "setattr" && args[0]) sqlalchemy.assign?.(args[0], "field", args[0], tracer, site);
    const model = classOf(receiver);
    if (!receiver || !model || !alchemyTable(tracer, model)) {
      if (
        receiver?.marks?.table &&
        receiver.marks.library === "sqlalchemy" &&
        !receiver.marks.operation &&
        operationOf(name, STATEMENTS)
      )
        return marked(result, { operation: operationOf(name, STATEMENTS) });
      const isSession = LIBRARY.test(path) || (/^[?!]/.test(path) && /^_?(?:\w*session|db|s)$/i.test(nameOf(receiver)));
      return isSession ? onSession(tracer, call) : undefined;
    }
    if (/^(?:model_validate|from_orm|parse_obj)$/.test(name))
      return { ...instance(model), fields: new Map([["super", listOf(args)]]) };
    if (receiver.marks?.library === "relation" && /^(?:append|add|remove|extend|clear)$/.test(name)) {
      const operation = /remove|clear/.test(name) ? "delete" : "insert";
      writeTable(
        tracer,
        call,
        "sqlalchemy-write",
        receiver.marks.link ?? alchemyTable(tracer, model) ?? null,
        operation,
        { transaction: unitOfWork(tracer), isImplied: true },
      );
      return plainResult();
    }
    if (/^(?:update|delete)$/.test(name) && receiver.marks?.filters)
      return write(tracer, call, receiver, operationOf(name, STATEMENTS));
    if (name === "sqlmodel_update") sqlalchemy.assign?.(receiver, "fields", receiver, tracer, site);
    return QUERIES.test(name) ? rowsOf(model, receiver, args) : undefined;
  },
};
