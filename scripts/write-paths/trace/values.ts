// What the tracer knows of a value. Code outside the project is never seen, so its values are chains of names and calls.

import type { Router } from "../frameworks/router.ts";
import type { ClassNode, FunctionNode, Scalar } from "../model/ir.ts";
import type { Operation, Write } from "./record.ts";
import type { Scope } from "./scope.ts";

export interface Site {
  file: string;
  line: number;
}

export interface Taint {
  /** A `credential` is what the caller sent, and an `identity` is what came of it. */
  source: "body" | "parameter" | "identity" | "credential" | "signature";
  /** The whole body, and not a field of it. */
  isWhole?: boolean;
  /** It passed a schema or a list of allowed values. */
  isChecked?: boolean;
  isNumber?: boolean;
  /** As a condition, it holds when the caller is not known. */
  isAbsent?: boolean;
}

/** What a library has learned of a chain. Each later link inherits it. */
export interface Marks {
  table?: string;
  model?: ClassValue;
  transaction?: number;
  /** The writes made by the chain, whose filters may still follow. */
  writes?: Write[];
  /** The arguments of the calls so far. */
  filters?: Value[];
  /** A queue's, task's or channel's name. */
  channel?: string;
  schema?: Value;
  /** The table that joins the two sides of a many-to-many relation. */
  link?: string;
  /** What a statement will do when it is run. */
  operation?: Operation;
  router?: Router;
  /** The library that owns the chain, where its path does not tell. */
  library?: string;
}

interface Known {
  taint?: Taint;
  marks?: Marks;
}

export interface Constant extends Known {
  kind: "constant";
  value: Scalar;
  /** It may have changed, so no branch is ruled out by it. */
  isSoft?: boolean;
}

export interface Text extends Known {
  kind: "text";
  parts: Value[];
  isTagged?: boolean;
}

export interface ObjectValue extends Known {
  kind: "object";
  fields: Map<string, Value>;
  of?: ClassValue;
  /** What was spread into it and could not be taken apart. */
  spreads?: Value[];
  isNamed?: boolean;
  /** Injected, so its constructor has yet to run. */
  isPending?: boolean;
}

export interface List extends Known {
  kind: "list";
  items: Value[];
  /** The items are samples: their number is not known. */
  isOpen?: boolean;
}

export interface FunctionValue extends Known {
  kind: "function";
  node: FunctionNode;
  scope: Scope;
  self?: Value;
  owner?: ClassValue;
  /** The function that a decorator replaced with this one. */
  wraps?: FunctionValue;
  fields?: Map<string, Value>;
}

export interface ClassValue extends Known {
  kind: "class";
  node: ClassNode;
  scope: Scope;
  /** With its Ruby modules. */
  name: string;
  fields: Map<string, Value>;
  types?: Value[];
}

export interface Namespace extends Known {
  kind: "namespace";
  find(name: string): Value | undefined;
}

export interface Outside extends Known {
  kind: "outside";
  /** Such as `pg.Pool().query`. It starts with `?` if the origin is unknown, and `!` for an import that was not found. */
  path: string;
  name: string;
  parent?: Value;
  /** Present if this link is a call's result. */
  args?: Value[];
  site?: Site;
  types?: Value[];
  fields?: Map<string, Value>;
}

export type Value = Constant | Text | ObjectValue | List | FunctionValue | ClassValue | Namespace | Outside;
export type Maybe = Value | undefined;

const LONGEST_PATH = 400;

export const NONE: Constant = { kind: "constant", value: null, isSoft: true };

export const constant = (value: Scalar): Constant => ({ kind: "constant", value });
export const outside = (path: string, marks?: Marks): Outside => ({
  kind: "outside",
  path,
  name: /[^.\\:/]*$/.exec(path)?.[0] ?? "",
  marks,
});
export const unknown = (name = "", taint?: Taint): Outside => ({ kind: "outside", path: `?${name}`, name, taint });
export const instance = (of: ClassValue, marks?: Marks): ObjectValue => ({
  kind: "object",
  fields: new Map(),
  of,
  marks,
});
export const object = (fields: Record<string, Value>): ObjectValue => ({
  kind: "object",
  fields: new Map(Object.entries(fields)),
});
export const listOf = (items: Value[], isOpen = false): List => ({ kind: "list", items, isOpen });
export const pathOf = (value: Maybe): string => (value?.kind === "outside" ? value.path : "");
export const isUnknown = (value: Maybe): boolean => pathOf(value).startsWith("?");
export const isFunction = (value: Maybe): value is FunctionValue => value?.kind === "function";
export const isNull = (value: Maybe): boolean => value?.kind === "constant" && value.value === null;
export const isFromRequest = (value: Maybe): boolean =>
  value?.taint?.source === "body" || value?.taint?.source === "parameter";
export const isFromCaller = (value: Maybe): boolean =>
  value?.taint?.source === "identity" || value?.taint?.source === "credential";
export const tainted = <V extends Value>(value: V, taint: Taint | undefined): V =>
  taint ? { ...value, taint } : value;
export const marked = <V extends Value>(value: V, marks: Marks): V => ({
  ...value,
  marks: { ...value.marks, ...marks },
});
export const siteOf = ({ scope, node }: FunctionValue | ClassValue): Site => ({
  file: scope.module.path,
  line: node.line,
});
export const unwrapped = (value: FunctionValue): FunctionValue => (value.wraps ? unwrapped(value.wraps) : value);

/** The taint of a part of the value. */
export function partTaint(taint: Taint | undefined): Taint | undefined {
  return taint && { source: taint.source === "credential" ? "identity" : taint.source, isChecked: taint.isChecked };
}

function extended(path: string, link: string): string {
  return path.length > LONGEST_PATH
    ? path.slice(0, LONGEST_PATH / 2) + path.slice(-LONGEST_PATH / 4) + link
    : path + link;
}

export function outsideMember(parent: Value, name: string, path = pathOf(parent)): Outside {
  return {
    kind: "outside",
    path: extended(path, `.${name}`),
    name,
    parent,
    marks: parent.marks,
    taint: partTaint(parent.taint),
  };
}

export function outsideResult(callee: Outside, args: Value[], site?: Site): Outside {
  const { name, parent, marks, taint, types } = callee;
  return {
    kind: "outside",
    path: extended(callee.path, "()"),
    name,
    parent: callee.args ? callee : parent,
    args,
    site,
    marks,
    taint,
    types,
  };
}

export function stringOf(value: Maybe): string | undefined {
  return value?.kind === "constant" && typeof value.value === "string" ? value.value : undefined;
}

export const scalarOf = (value: Maybe): Scalar | undefined => (value?.kind === "constant" ? value.value : undefined);
export const itemsOf = (value: Maybe): Value[] =>
  value?.kind === "list" ? value.items : value && !isNull(value) ? [value] : [];
export const flatItems = (values: readonly Value[]): Value[] =>
  values.flatMap((value) => (value.kind === "list" ? flatItems(value.items) : value));
export const stringsOf = (value: Maybe): string[] => flatItems(itemsOf(value)).flatMap((item) => stringOf(item) ?? []);
export const fieldOf = (value: Maybe, name: string): Maybe =>
  value && "fields" in value ? value.fields?.get(name) : undefined;
export const entriesOf = (value: Maybe): [string, Value][] => (value?.kind === "object" ? [...value.fields] : []);
export const classOf = (value: Maybe): ClassValue | undefined =>
  value?.kind === "class" ? value : value?.kind === "object" ? value.of : undefined;
export const positional = (args: readonly Value[]): Value[] =>
  args.filter((arg) => !(arg.kind === "object" && arg.isNamed));

/** A named argument, or a field of an options object. */
export function option(args: readonly Value[] | undefined, ...names: string[]): Maybe {
  for (const arg of args ?? []) {
    const name = arg.kind === "object" && names.find((each) => arg.fields.has(each));
    if (name) return fieldOf(arg, name);
  }
  return undefined;
}

/** What to call a value in a report. */
export function nameOf(value: Maybe): string {
  if (value?.kind === "function") return unwrapped(value).node.name;
  if (value?.kind === "outside") return value.name;
  return classOf(value)?.node.name ?? stringOf(value) ?? "";
}

/** The links of a chain, from its last to its first. */
export function chainOf(value: Maybe): Outside[] {
  const links: Outside[] = [];
  for (let link = value; link?.kind === "outside"; link = link.parent) links.push(link);
  return links;
}

/** The arguments of the nearest call of that name in the chain. */
export function argsAt(value: Maybe, name: RegExp): Value[] | undefined {
  return chainOf(value).find((link) => link.args && name.test(link.name))?.args;
}

/** A string with `hole` for each part that is not known. */
export function textOf(value: Maybe, hole: string): string | undefined {
  if (value?.kind === "constant") return value.value === null ? undefined : String(value.value);
  return value?.kind === "text" ? value.parts.map((part) => textOf(part, hole) ?? hole).join("") : undefined;
}

const MOST_PARTS = 400;

export function concatenate(values: readonly Value[]): Value {
  const parts = values.flatMap((value) => (value.kind === "text" ? value.parts : value)).slice(0, MOST_PARTS);
  if (!parts.every((part) => part.kind === "constant" && part.value !== null && !part.taint))
    return { kind: "text", parts, taint: partTaint(parts.find(({ taint }) => taint)?.taint) };
  const isSoft = parts.some((part) => part.kind === "constant" && part.isSoft);
  return { kind: "constant", value: parts.map(scalarOf).join("").slice(0, 100_000), isSoft };
}

/** Whether the value, or something held in it, passes the test. */
export function holds(value: Value, test: (part: Value) => boolean, depth = 4): boolean {
  if (test(value)) return true;
  if (depth === 0) return false;
  const within = (parts: Iterable<Value> = []): boolean => [...parts].some((part) => holds(part, test, depth - 1));
  if (value.kind === "object") return within(value.fields.values()) || within(value.spreads);
  if (value.kind === "outside") return within(value.args);
  return value.kind === "list" ? within(value.items) : value.kind === "text" && within(value.parts);
}

function worth(value: Value): number {
  if (value.kind === "constant")
    return value.value === null ? 0 : typeof value.value === "string" && value.value ? 3 : 1;
  if (value.kind === "outside") return value.marks ? 6 : isUnknown(value) ? 2 : 4;
  if (value.kind === "list") return value.items.length > 0 ? 3 : 1;
  if (value.kind === "object") return value.of ? 6 : 3;
  return value.kind === "text" ? 3 : 6;
}

/** An object that stands for another too. A constant field in which the two differ may rule out no branch. */
function loosened(kept: ObjectValue, other: Value): ObjectValue {
  const differing = entriesOf(kept).filter(
    ([name, value]) => value.kind === "constant" && !value.isSoft && scalarOf(fieldOf(other, name)) !== value.value,
  );
  if (differing.length === 0) return kept;
  const soft = differing.map(([name, value]): [string, Value] => [name, either(fieldOf(other, name) ?? NONE, value)]);
  return { ...kept, fields: new Map([...kept.fields, ...soft]) };
}

/** One value for two that different branches give: the one that says more, else the later. */
export function either(earlier: Value, later: Value): Value {
  if (earlier === later) return later;
  if (earlier.kind === "list" && later.kind === "list" && earlier.items.length === later.items.length)
    return {
      ...later,
      items: later.items.map((item, at) => (item.kind === "list" ? item : either(earlier.items[at] ?? item, item))),
    };
  const [better, other] = worth(earlier) > worth(later) ? [earlier, later] : [later, earlier];
  const kept = better.kind === "object" && !isNull(other) ? loosened(better, other) : better;
  if (kept.kind === "constant" && other.kind !== "constant" && other.taint) return other;
  const taint = kept.taint ?? (worth(kept) < 4 || kept.kind === "object" ? other.taint : undefined);
  if (kept.kind === "constant") return { ...kept, taint, isSoft: kept.isSoft || scalarOf(other) !== kept.value };
  return kept.kind === "list" ? { ...kept, isOpen: true } : taint === kept.taint ? kept : { ...kept, taint };
}
