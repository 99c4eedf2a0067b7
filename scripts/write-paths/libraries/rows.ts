// What the persistence libraries share. A model's class, a query on it and its rows are all one kind of value.

import { nearestTo } from "../../scan/resolve/resolver.ts";
import { invoke } from "../trace/calls.ts";
import { findMember, lineage } from "../trace/classes.ts";
import { noteTenant } from "../trace/identity.ts";
import type { Call } from "../trace/library.ts";
import { classesIn } from "../trace/modules.ts";
import type { Operation, Write } from "../trace/record.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  flatItems,
  holds,
  instance,
  isFromCaller,
  isFunction,
  type Marks,
  type Maybe,
  marked,
  type Outside,
  option,
  type Site,
  stringOf,
  unknown,
  type Value,
} from "../trace/values.ts";
import { isDatabaseKind, type TargetKind } from "../types.ts";

/** The first operation whose pattern matches the method's name. */
export function operationOf(name: string, patterns: Partial<Record<Operation, RegExp>>): Operation | undefined {
  return (Object.keys(patterns) as Operation[]).find((operation) => patterns[operation]?.test(name));
}

/** Rows of a model, found with the filters of `from` and these. A row found by the caller's identity stands for it. */
export function rowsOf(model: ClassValue, from?: Value, args: readonly Value[] = [], marks: Marks = {}): Value {
  const filters = [...(from?.marks?.filters ?? []), ...args].slice(-30);
  const isCaller = isFromCaller(from) || args.some((arg) => holds(arg, isFromCaller, 2));
  return {
    ...instance(model, { transaction: from?.marks?.transaction, filters, ...marks }),
    taint: isCaller ? { source: "identity" } : undefined,
  };
}

export const modelIn = (value: Maybe): ClassValue | undefined => {
  const [first] = flatItems(value ? [value] : []);
  return classOf(first) ?? first?.marks?.model;
};

export const connectionKey = (link: Outside): unknown => link.site ?? link;

/** The transaction that the call's client, one of its arguments or the code around it is in. */
export function transactionOf(tracer: Tracer, { callee, args }: Call): number | undefined {
  const holders = [callee, option(args, "transaction", "session"), ...args.filter(({ kind }) => kind === "outside")];
  const { open, transaction } = tracer.record;
  const ofHolder = (holder: Maybe): number | undefined =>
    holder?.marks?.transaction ??
    chainOf(holder)
      .map((link) => open.get(connectionKey(link)))
      .find(Boolean);
  return holders.map(ofHolder).find(Boolean) ?? transaction;
}

/** The unit of work that the next commit ends. */
export function unitOfWork(tracer: Tracer): number {
  const { open, transaction } = tracer.record;
  if (!open.has("unit")) open.set("unit", tracer.nextId());
  return transaction ?? open.get("unit") ?? 0;
}

/** An ORM's commit saves rows that were changed in memory. One that finds no write here has missed such a change. */
export function commitRows(tracer: Tracer, { name, site }: Call): void {
  const { writes, isSetup } = tracer.record;
  if (!isSetup && !writes.some(({ kind }) => isDatabaseKind(kind)))
    tracer.unresolved("call", name, "it saves changed rows, and which those are was not found", site);
  commitUnit(tracer);
}

export function commitUnit(tracer: Tracer): void {
  tracer.record.events++;
  tracer.record.hasCommitted = true;
  tracer.record.open.delete("unit");
}

export function columnsOf(tracer: Tracer, model: ClassValue | undefined): string[] | undefined {
  return model && lineage(tracer, model).flatMap(({ node }) => node.fields.map(({ name }) => name));
}

/** Records a write to a table, and gives back a chain to which filters may still be added. */
export function writeTable(
  tracer: Tracer,
  call: Call,
  kind: TargetKind,
  target: string | null,
  operation: Operation | undefined,
  parts: Partial<Write> = {},
): Outside {
  const { args, receiver, site, result } = call;
  const rows = [receiver, ...args].flatMap((value) => (value ? [value, ...(value.marks?.filters ?? [])] : []));
  const columns = columnsOf(tracer, modelIn(receiver) ?? modelIn(args[0]));
  const write = tracer.write(site, {
    kind,
    target,
    operation,
    inputs: rows,
    columns,
    transaction: transactionOf(tracer, call),
    ...parts,
  });
  return { ...marked(result, { writes: [write] }), taint: undefined };
}

/** A field of a loaded row was set. The ORM will save it. */
export function writeChange(
  tracer: Tracer,
  row: Value,
  kind: TargetKind,
  target: string,
  site: Site,
  transaction: number,
): void {
  const filters = row.marks?.filters ?? [];
  tracer.write(site, {
    kind,
    target,
    operation: "update",
    isChange: true,
    transaction,
    inputs: [row, ...filters],
    columns: columnsOf(tracer, classOf(row)),
  });
}

/** Whether `save` on this row updates it. Unknown where it was neither loaded nor made here. */
export function saveOperation(row: Maybe): Operation {
  if (row?.marks?.filters) return row.marks.operation ?? "update";
  return row?.kind === "object" && row.fields.has("super") ? "insert" : "upsert";
}

export function staticString(tracer: Tracer, of: ClassValue, name: string): string | undefined {
  const member = findMember(tracer, of, name, instance(of));
  return stringOf(isFunction(member) ? tracer.asSetup(() => invoke(tracer, member, [])) : member);
}

/** The project's class of that bare name, nearest to `from`. */
export function classNamed(tracer: Tracer, from: ClassValue, name: string): ClassValue | undefined {
  const { language, path } = from.scope.module;
  const declared = tracer.program
    .declaring(language, name)
    .filter(({ symbol }) => symbol.kind === "class" && symbol.parent === null);
  const nearest = nearestTo(
    path,
    declared.map(({ file }) => file.path),
  );
  return classesIn(
    tracer,
    declared.map(({ file }) => file).filter((file) => nearest.includes(file.path)),
  ).find(({ node }) => node.name === name);
}

/** Rows reached through a tenant, as in `team.projects`, are scoped to it. */
export function reachedThrough(tracer: Tracer, owner: ClassValue): void {
  noteTenant(tracer, owner.node.name);
}

export const plainResult = (): Value => ({ ...unknown(), path: "number" });
