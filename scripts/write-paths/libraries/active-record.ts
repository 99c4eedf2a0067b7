import { pluralOf, singularOf, snakeCase } from "../../core/inflect.ts";
import { findTable } from "../../database/project.ts";
import { macrosOf } from "../trace/annotations.ts";
import { callMember, invoke, runCallbacks } from "../trace/calls.ts";
import { baseMatching, lineage, scopeOf } from "../trace/classes.ts";
import { evaluate, lookUp } from "../trace/evaluate.ts";
import { runBranches } from "../trace/flow.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Operation } from "../trace/record.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  holds,
  isFromRequest,
  isFunction,
  listOf,
  type Maybe,
  NONE,
  option,
  positional,
  stringOf,
  stringsOf,
  unknown,
  type Value,
} from "../trace/values.ts";
import { isDatabaseKind } from "../types.ts";
import { operationOf, plainResult, reachedThrough, rowsOf, saveOperation, writeTable } from "./rows.ts";
import { checkSplice } from "./sql.ts";

const OPERATIONS = {
  insert: /^(?:create|insert|insert_all|find_or_create_by|create_or_find_by|first_or_create|import)!?$/,
  update:
    /^(?:update(?:_all|_attributes?|_columns?|_counters)?|touch(?:_all)?|(?:in|de)crement_counter)!?$|^(?:increment|decrement|toggle)!$/,
  delete: /^(?:destroy|delete)(?:_all|_by)?!?$/,
  upsert: /^(?:save|upsert|upsert_all)!?$/,
};
const SKIPS_CALLBACKS = /_all|_column|_counter|^(?:delete|insert|upsert|import|touch|increment|decrement)/;
const QUERIES =
  /^(?:all|where|not|or|and|find\w*|first|last|take|sole|order|reorder|limit|offset|includes|joins|left_\w*joins|preload|eager_load|distinct|lock|reload|unscoped?|none|merge|select|reject|friendly|with_deleted|to_a|sample|detect|in_batches|group|having|page|rewhere|excluding|readonly|load|sort_by|compact|uniq|reverse)!?$/;

export const camelCase = (name: string): string =>
  name
    .replace(/(?:^|_)([a-z\d])/g, (_, letter: string) => letter.toUpperCase())
    .replace(/\/(.)/g, (_, letter: string) => `::${letter.toUpperCase()}`);
export const isRecordClass = (tracer: Tracer, value: Maybe): boolean =>
  baseMatching(tracer, value, /^(?:ActiveRecord::Base|ApplicationRecord)$/) !== undefined;

function tableOf(tracer: Tracer, model: ClassValue): string {
  const isAbstract = ({ node }: ClassValue): boolean =>
    /ApplicationRecord$/.test(node.name) || node.fields.some(({ name }) => name === "this.abstract_class");
  const classes = lineage(tracer, model).filter((each) => isRecordClass(tracer, each) && !isAbstract(each));
  for (const each of classes) {
    const given = each.node.fields.find(({ name }) => name === "this.table_name")?.value;
    const name = given && stringOf(evaluate(tracer, given, scopeOf(each)));
    if (name) return name;
  }
  // Subclasses share their root's table. A module may or may not prefix it: the schema tells.
  const parts = (classes.at(-1) ?? model).name.split("::").map(snakeCase);
  const candidates = parts.map((_, at) => pluralOf(parts.slice(-at - 1).join("_")));
  return candidates.findLast((name) => tracer.schemas.some((schema) => findTable(schema, name))) ?? candidates[0] ?? "";
}

function macros(tracer: Tracer, model: ClassValue, name: RegExp): ReturnType<typeof macrosOf> {
  return (
    tracer.once(`macros ${model.scope.module.path} ${model.name} ${name}`, () => macrosOf(tracer, model, name)) ?? []
  );
}

function association(tracer: Tracer, owner: Value, model: ClassValue, name: string): Maybe {
  const macro = macros(tracer, model, /^(?:has_many|has_one|belongs_to|has_and_belongs_to_many)$/).findLast(
    ({ args }) => stringOf(args[0]) === name,
  );
  if (!macro) return undefined;
  const text = (key: string): string | undefined => stringOf(option(macro.args, key));
  const through =
    text("through") === name ? undefined : classOf(association(tracer, owner, model, text("through") ?? ""));
  const source =
    through &&
    [text("source"), name, singularOf(name)]
      .map((each) => classOf(association(tracer, NONE, through, each ?? "")))
      .find(Boolean);
  const className =
    text("class_name") ?? text("source_type") ?? camelCase(macro.name.endsWith("many") ? singularOf(name) : name);
  const related = (text("class_name") ? undefined : source) ?? lookUp(tracer, className, scopeOf(model), 0);
  if (related.kind !== "class") return undefined;
  const joined = macro.name.includes("belongs_to_many")
    ? (text("join_table") ?? [tableOf(tracer, model), tableOf(tracer, related)].sort().join("_"))
    : undefined;
  reachedThrough(tracer, model);
  return rowsOf(related, owner, [], {
    link: joined ?? (through && tableOf(tracer, through)),
    library: macro.name.endsWith("many") ? "collection" : undefined,
  });
}

/** Runs the model's callbacks for one moment of a write. Each may have a condition, so each is a branch. */
function runCallbacksOf(
  tracer: Tracer,
  call: Call,
  row: Value,
  model: ClassValue,
  moments: RegExp,
  events: string[],
): void {
  for (const { name, args } of macros(
    tracer,
    model,
    /^(?:before|after)_(?:validation|save|create|update|destroy|(?:\w+_)?commit)$/,
  )) {
    const own = /create|update|destroy/.exec(name)?.[0];
    const on = own ? [own] : stringsOf(option(args, "on"));
    const applies =
      on.length > 0
        ? on.some((event) => events.includes(event))
        : name === "after_commit" || !events.includes("destroy");
    if (!moments.test(name) || !applies) continue;
    const depth = tracer.conditions.length;
    for (const callback of positional(args)) {
      const run = (): Value =>
        isFunction(callback)
          ? invoke(tracer, { ...callback, self: row }, [row])
          : callMember(tracer, row, stringOf(callback) ?? "", [], scopeOf(model, row), call.site.line);
      runBranches(tracer, unknown(), [run, null]);
      tracer.conditions.length = depth;
    }
  }
}

function write(tracer: Tracer, call: Call, model: ClassValue, receiver: Value, operation: Operation): void {
  const { record } = tracer;
  // Rails mixes the body into `params`, so a parameter that is written is the body being read.
  if (call.args.some((arg) => arg.kind === "object" && holds(arg, isFromRequest, 1))) tracer.readsBody(call.site);
  const [main] = writeTable(tracer, call, "active-record-write", tableOf(tracer, model), operation).marks?.writes ?? [];
  if (
    !main ||
    (SKIPS_CALLBACKS.test(call.name) && call.name !== "destroy_all") ||
    record.active.has(model.node) ||
    record.active.size > 1
  )
    return;
  const events = {
    insert: ["create"],
    update: ["update"],
    delete: ["destroy"],
    upsert: ["create", "update"],
    truncate: [],
  }[operation];
  const row = receiver.kind === "object" ? { ...receiver, taint: undefined } : rowsOf(model);
  const before = record.writes.length;
  record.active.add(model.node);
  tracer.inTransaction(() => {
    runCallbacksOf(tracer, call, row, model, /(?<!commit)$/, events);
    if (record.writes.slice(before).some(({ kind }) => isDatabaseKind(kind))) main.transaction = record.transaction;
  });
  runCallbacksOf(tracer, call, row, model, /commit$/, events);
  record.active.delete(model.node);
  for (const each of record.writes.slice(before)) each.isImplied = true;
}

function onModel(tracer: Tracer, call: Call, model: ClassValue, receiver: Value): Maybe {
  const { name, args } = call;
  const { link, library } = receiver.marks ?? {};
  if (library === "collection" && /^(?:<<|push|append|concat|delete|destroy|clear|replace)$/.test(name)) {
    writeTable(
      tracer,
      call,
      "active-record-write",
      link ?? tableOf(tracer, model),
      /delete|destroy|clear/.test(name) ? "delete" : "insert",
      { isImplied: Boolean(link) },
    );
    return receiver;
  }
  const operation = operationOf(name, OPERATIONS);
  if (operation) {
    const row = operation === "insert" ? rowsOf(model) : plainResult();
    runCallbacks(tracer, args, [row]);
    write(tracer, call, model, receiver, name.startsWith("save") ? saveOperation(receiver) : operation);
    return row;
  }
  if (/^(?:new|build|find_or_initialize_by|first_or_initialize)$/.test(name)) {
    const row = rowsOf(model, undefined, [], { operation: name.includes("_or_") ? "upsert" : "insert" });
    if (row.kind === "object") row.fields.set("given", listOf([...args, receiver]));
    runCallbacks(tracer, args, [row]);
    return row;
  }
  if (/^(?:where|order|having|group|joins)$/.test(name) && args[0]?.kind === "text") checkSplice(tracer, args[0], call);
  if (/^(?:assign_attributes|attributes=)$/.test(name) && receiver.kind === "object")
    receiver.fields.set("given", listOf(args));
  const [, maker, related = ""] = /^(build|create)_(\w+?)!?$/.exec(name) ?? [];
  const made = association(tracer, receiver, model, related);
  if (made && maker) return callMember(tracer, made, maker, args, call.scope, call.site.line);
  const isEnumValue =
    name.endsWith("!") &&
    macros(tracer, model, /^enum$/).some(({ node }) => JSON.stringify(node).includes(`"${name.slice(0, -1)}"`));
  if (isEnumValue) write(tracer, call, model, receiver, "update");
  const isScope = macros(tracer, model, /^scope$/).some((scope) => stringOf(scope.args[0]) === name);
  const isLoop = /^(?:each|find_each|map|flat_map|each_with_index|find_in_batches)$/.test(name);
  if (!QUERIES.test(name) && !isScope && !isLoop) return undefined;
  const rows = rowsOf(
    model,
    receiver,
    args.filter((arg) => !isFunction(arg)),
  );
  runCallbacks(tracer, args, [rows]);
  return rows;
}

export const activeRecord: Library = {
  languages: ["ruby"],
  member(of, name, tracer) {
    return of.kind === "object" && of.of && isRecordClass(tracer, of)
      ? association(tracer, of, of.of, name)
      : undefined;
  },
  construct(of, made, args, tracer) {
    if (isRecordClass(tracer, of)) runCallbacks(tracer, args, [made]);
  },
  call(call, tracer) {
    const { name, args, receiver, path } = call;
    const model = isRecordClass(tracer, receiver) ? classOf(receiver) : undefined;
    if (/^(?:transaction|with_lock)$/.test(name) && (model || /^(?:ActiveRecord|ApplicationRecord|\?)/.test(path)))
      return tracer.inTransaction(() => runCallbacks(tracer, args, []) ?? NONE);
    return model && receiver ? onModel(tracer, call, model, receiver) : undefined;
  },
};
