// JPA and Spring Data, and MyBatis mappers, whose methods are also declared and not written.

import { snakeCase } from "../../core/inflect.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { runCallbacks } from "../trace/calls.ts";
import { baseMatching, findMethod, lineage } from "../trace/classes.ts";
import { withType } from "../trace/declared-types.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  type FunctionValue,
  fieldOf,
  isFunction,
  type Maybe,
  NONE,
  option,
  stringOf,
  textOf,
  unknown,
  type Value,
} from "../trace/values.ts";
import { classNamed, columnsOf, modelIn, operationOf, rowsOf, saveOperation, writeChange, writeTable } from "./rows.ts";
import { writeSql } from "./sql.ts";

const OPERATIONS = { delete: /^(?:delete|remove)/, upsert: /^(?:save|merge)/, insert: /^(?:persist|insert)/ };

function tableOf(tracer: Tracer, model: ClassValue | undefined): string | undefined {
  const root = (model ? lineage(tracer, model) : []).findLast(
    (each) => annotationsOn(tracer, each, /^(?:Entity|Table|Document)$/).length > 0,
  );
  if (!root || !model) return undefined;
  const given = [model, root]
    .flatMap((each) => annotationsOn(tracer, each, /^(?:Table|Document)$/))
    .map(({ args }) => stringOf(option(args, "name", "collection", "value") ?? args[0]));
  return given.find(Boolean)?.replace(/["`]/g, "") ?? snakeCase(root.node.name);
}

function entityOf(tracer: Tracer, repository: Value): ClassValue | undefined {
  const of = classOf(repository);
  const base = baseMatching(tracer, of, /Repository$/);
  return of && base ? [base, ...lineage(tracer, of)].map(({ types }) => classOf(types?.[0])).find(Boolean) : undefined;
}

/** The SQL of a MyBatis method, from its annotation or from its mapper's XML. */
function mapperSql(tracer: Tracer, method: FunctionValue): string | undefined {
  const [annotated] = annotationsOn(tracer, method, /^(?:Insert|Update|Delete|Select)$/);
  if (annotated) return textOf(annotated.args[0], "?");
  const { tree } = tracer.program.scan.context;
  const xml = tree.named(`${method.owner?.node.name}.xml`).map(tree.text).join("");
  return new RegExp(
    `<(insert|update|delete|select)\\s[^>]*id="${method.node.name.replace("$", "\\$")}"[^>]*>([\\s\\S]*?)</\\1>`,
  )
    .exec(xml)?.[2]
    ?.replace(/<set>/g, " set ")
    .replace(/<[^>]*>/g, " ");
}

function modifying(tracer: Tracer, call: Call, method: FunctionValue, model: ClassValue): void {
  const [query] = annotationsOn(tracer, method, /^(?:Native)?Query$/);
  const text = textOf(option(query?.args, "value") ?? query?.args[0], "?") ?? "";
  // JPQL names entities, where SQL names tables.
  const sql = text.replace(
    /^(\s*(?:update|delete\s+from|insert\s+into)\s+)([A-Z]\w*)/i,
    (whole, verb: string, name: string) => {
      const table = tableOf(tracer, classNamed(tracer, model, name));
      return table ? `${verb}"${table}"` : whole;
    },
  );
  writeSql(tracer, sql, call, tracer.record.transaction, "jpa-write");
}

function onRepository(tracer: Tracer, call: Call, model: ClassValue, method: FunctionValue | undefined): Maybe {
  const { name, args } = call;
  const operation = operationOf(name, OPERATIONS);
  if (method && annotationsOn(tracer, method, /^Modifying$/).length > 0) modifying(tracer, call, method, model);
  else if (operation) {
    const table = tableOf(tracer, model) ?? snakeCase(model.node.name);
    writeTable(tracer, call, "jpa-write", table, operation === "upsert" ? saveOperation(args[0]) : operation, {
      columns: columnsOf(tracer, model),
    });
  }
  return /^(?:find|get|read|query|search|save)/.test(name)
    ? rowsOf(model, undefined, operation ? [] : args)
    : unknown();
}

export const jpa: Library = {
  languages: ["java"],
  assign(of, _, __, tracer, site) {
    const { transaction } = tracer.record;
    const table = transaction && of.marks?.filters ? tableOf(tracer, classOf(of)) : undefined;
    if (!table || !transaction) return;
    writeChange(tracer, of, "jpa-write", table, site, transaction);
    tracer.record.hasCommitted = true;
  },
  call(call, tracer) {
    const { path, name, args, receiver, callee, site } = call;
    if (/TransactionTemplate\(\)\.execute/.test(path))
      return tracer.inTransaction(() => runCallbacks(tracer, args, []) ?? NONE);
    const declared = fieldOf(callee, "declaration");
    const method = isFunction(declared) ? declared : undefined;
    const model = receiver && entityOf(tracer, receiver);
    if (model) return onRepository(tracer, call, model, method);
    const sql = method && mapperSql(tracer, method);
    if (method && sql !== undefined) {
      writeSql(tracer, sql, call, tracer.record.transaction);
      return withType(tracer, unknown(), method.node.returns, method.scope);
    }
    const own = classOf(receiver);
    if (receiver && own && !method && !findMethod(tracer, own, name, receiver)) {
      // Lombok's setters and builders.
      if (/^set[A-Z]/.test(name) && args[0]) jpa.assign?.(receiver, name, args[0], tracer, site);
      if (/^(?:builder|toBuilder)$/.test(name)) return { ...call.result, path: "builder", marks: { model: own } };
    }
    if (name === "build" && path.startsWith("builder") && callee.marks?.model)
      return { kind: "object", of: callee.marks.model, fields: new Map([["super", NONE]]) };
    const given = /EntityManager|\bSession\(\)/.test(path) ? modelIn(args[0]) : undefined;
    if (given && /^(?:find|getReference)$/.test(name)) return rowsOf(given, undefined, args);
    const operation = operationOf(name, OPERATIONS);
    return given && operation
      ? writeTable(tracer, call, "jpa-write", tableOf(tracer, given) ?? null, operation)
      : undefined;
  },
};
