import { pluralOf, snakeCase } from "../../core/inflect.ts";
import { invoke, runCallbacks } from "../trace/calls.ts";
import { baseMatching, findMethod } from "../trace/classes.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  instance,
  listOf,
  type Maybe,
  marked,
  NONE,
  stringOf,
  type Value,
} from "../trace/values.ts";
import { operationOf, plainResult, reachedThrough, rowsOf, saveOperation, staticString, writeTable } from "./rows.ts";

const OPERATIONS = {
  insert: /^(?:create(?:Many|Quietly|OrFirst)?|forceCreate|firstOrCreate|insert\w*)$/,
  update: /^(?:update(?:Quietly|OrFail)?|increment|decrement|touch|restore)$/,
  delete: /^(?:delete(?:Quietly|OrFail)?|forceDelete|destroy|truncate)$/,
  upsert: /^(?:save(?:Many|Quietly|OrFail)?|push|upsert|updateOr(?:Create|Insert))$/,
};
const PIVOT = {
  insert: /^attach$/,
  delete: /^detach$/,
  upsert: /^(?:sync\w*|toggle)$/,
  update: /^updateExistingPivot$/,
};
const RELATION = /^(?:has(?:One|Many)\w*|belongsTo\w*|morph(?:One|Many|ToMany|edByMany))$/;
const QUERIES =
  /^(?:query|newQuery|(?:or)?[wW]here\w*|find\w*|first\w*|sole|get|all|with\w*|only\w+|orderBy\w*|latest|oldest|limit|take|select|lockForUpdate|has|load\w*|fresh|refresh|each|chunk\w*|map|filter|when|unless|cursor|using|as|\w*[jJ]oin|scopes|addSelect|groupBy|distinct|skip|offset|associate|dissociate|replicate)$/;

export const isEloquent = (tracer: Tracer, value: Maybe): boolean =>
  baseMatching(
    tracer,
    value,
    /^Illuminate\\(?:Database\\Eloquent\\(?:Model|Relations\\\w*Pivot)|Foundation\\Auth\\User)$/,
  ) !== undefined;

const tableOf = (tracer: Tracer, model: ClassValue): string =>
  staticString(tracer, model, "table") ?? pluralOf(snakeCase(model.node.name));

function relation(tracer: Tracer, { name, args }: Call, owner: Value, model: ClassValue): Maybe {
  const [related, given] = args;
  if (related?.kind !== "class") return undefined;
  const byName =
    name === "belongsToMany"
      ? [model, related]
          .map(({ node }) => snakeCase(node.name))
          .sort()
          .join("_")
      : undefined;
  const link =
    name === "belongsToMany"
      ? given?.kind === "class"
        ? tableOf(tracer, given)
        : (stringOf(given) ?? byName)
      : /^morph\w+Many$/.test(name)
        ? pluralOf(stringOf(given) ?? "")
        : undefined;
  reachedThrough(tracer, model);
  return rowsOf(related, owner, [], { link });
}

function onModel(tracer: Tracer, call: Call, receiver: Value, model: ClassValue): Maybe {
  const { name, args } = call;
  if (RELATION.test(name)) return relation(tracer, call, receiver, model);
  const link = receiver.marks?.link;
  if (link && operationOf(name, PIVOT))
    return writeTable(tracer, call, "eloquent-write", link, operationOf(name, PIVOT), { isImplied: true });
  const operation = operationOf(name, OPERATIONS);
  if (operation) {
    writeTable(
      tracer,
      call,
      "eloquent-write",
      tableOf(tracer, model),
      name === "save" ? saveOperation(args[0] ?? receiver) : operation,
    );
    return /create/i.test(name) ? rowsOf(model) : plainResult();
  }
  if (/^(?:fill|forceFill|make)$/.test(name)) {
    const row = receiver.kind === "object" && name !== "make" ? receiver : instance(model);
    row.fields.set("given", listOf(args));
    return row;
  }
  const isScope = findMethod(tracer, model, `scope${name[0]?.toUpperCase()}${name.slice(1)}`, receiver);
  if (!QUERIES.test(name) && !isScope) return undefined;
  const rows = rowsOf(model, receiver, args, { link });
  runCallbacks(tracer, args, [rows]);
  return rows;
}

export const eloquent: Library = {
  languages: ["php"],
  member(of, name, tracer) {
    // `$user->posts` reads the relation that `posts()` defines.
    const method =
      of.kind === "object" && of.of && isEloquent(tracer, of) ? findMethod(tracer, of.of, name, of) : undefined;
    return method && invoke(tracer, method, []);
  },
  call(call, tracer) {
    const { path, name, args, receiver, result } = call;
    if (/(?:^|\\)DB\./.test(path)) {
      if (name === "transaction") return tracer.inTransaction(() => runCallbacks(tracer, args, []) ?? NONE);
      if (name === "table") return marked(result, { table: stringOf(args[0]), filters: [] });
      const operation = path.includes(".table()") ? operationOf(name, OPERATIONS) : undefined;
      if (operation) return writeTable(tracer, call, "eloquent-write", receiver?.marks?.table ?? null, operation);
      return receiver?.marks?.filters && marked(result, { filters: [...receiver.marks.filters, ...args] });
    }
    const model = classOf(receiver);
    return receiver && model && isEloquent(tracer, model) ? onModel(tracer, call, receiver, model) : undefined;
  },
};
