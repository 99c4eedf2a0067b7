// Inheritance: the methods and fields that a class has.

import { uniqueBy } from "../../core/collections.ts";
import { type ClassNode, dottedName, type Field, type FunctionNode, lastName } from "../model/ir.ts";
import { decorate } from "./calls.ts";
import { withType } from "./declared-types.ts";
import { evaluate } from "./evaluate.ts";
import { LINKERS } from "./linking/index.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import {
  type ClassValue,
  classOf,
  type FunctionValue,
  instance,
  isFunction,
  type Maybe,
  type Outside,
  unknown,
  type Value,
} from "./values.ts";

interface Ancestry {
  /** The class, then the project's classes above it. */
  own: ClassValue[];
  outside: Outside[];
}

const ancestries = new WeakMap<ClassNode, Ancestry>();

function ancestry(tracer: Tracer, of: ClassValue): Ancestry {
  const known = ancestries.get(of.node);
  if (known) return known;
  const found: Ancestry = { own: [of], outside: [] };
  ancestries.set(of.node, found);
  const scope = of.scope.child();
  if (of.scope.module.language === "ruby") scope.owner = of;
  for (const node of of.node.bases) {
    let base = tracer.asSetup(() => evaluate(tracer, node, scope));
    // `class Admin::Base < Base` means the outer one.
    if (base.kind === "class" && base.node === of.node)
      base = tracer.asSetup(() => evaluate(tracer, { kind: "name", name: `::${dottedName(node)}`, line: 0 }, scope));
    if (base.kind === "outside" && base.path !== "object") found.outside.push(base);
    if (base.kind !== "class") continue;
    const above = ancestry(tracer, base);
    found.own.push(base, ...above.own.slice(1));
    found.outside.push(...above.outside);
  }
  // A base that several parents share comes after all of them.
  found.own = uniqueBy(found.own.toReversed(), ({ node }) => node).reverse();
  return found;
}

export const lineage = (tracer: Tracer, of: ClassValue): ClassValue[] => ancestry(tracer, of).own;
export const outsideBases = (tracer: Tracer, of: ClassValue): Outside[] => ancestry(tracer, of).outside;

/** The outside base, of a class or of an object's class, whose path matches. */
export function baseMatching(tracer: Tracer, value: Maybe, path: RegExp): Outside | undefined {
  const of = classOf(value);
  return of && outsideBases(tracer, of).find((base) => path.test(base.path));
}

export function scopeOf(of: ClassValue, self: Value = of): Scope {
  const scope = of.scope.child();
  scope.owner = of;
  scope.self = self;
  return scope;
}

const decorated = new WeakMap<FunctionNode, Value>();

function bound(tracer: Tracer, owner: ClassValue, node: FunctionNode, self: Value): Value {
  const plain: FunctionValue = { kind: "function", node, scope: owner.scope, owner };
  const isDecorated = owner.scope.module.language === "python" && node.decorators.length > 0;
  if (isDecorated && !decorated.has(node)) {
    decorated.set(node, plain);
    decorated.set(
      node,
      tracer.asSetup(() => decorate(tracer, plain, owner.scope)),
    );
  }
  const method = decorated.get(node);
  return { ...(isFunction(method) ? method : plain), self };
}

interface Search {
  /** Start above this class, as `super` does. */
  after?: ClassValue;
  /** Among overloads, the number of arguments. */
  arity?: number;
}

export function findMethod(
  tracer: Tracer,
  of: ClassValue,
  name: string,
  self: Value,
  { after, arity }: Search = {},
): FunctionValue | undefined {
  const classes = lineage(tracer, of);
  const wantsStatic = self.kind === "class";
  let fallback: [ClassValue, FunctionNode] | undefined;
  for (const owner of classes.slice(after ? classes.findIndex(({ node }) => node === after.node) + 1 : 0)) {
    const { language } = owner.scope.module;
    const candidates = owner.node.methods.filter((method) => method.name === name);
    const fits = (method: FunctionNode): boolean =>
      method.body !== null &&
      (language === "java"
        ? arity === undefined || method.parameters.length === arity
        : language !== "ruby" || Boolean(method.isStatic) === wantsStatic);
    const method = candidates.findLast(fits);
    if (method) return bound(tracer, owner, method, self) as FunctionValue;
    // In Ruby, `User.save` and `user.save` are different methods, but for a module's functions and a relation's.
    const loose = candidates.find(
      (each) =>
        language !== "ruby" ||
        (wantsStatic
          ? owner !== of || owner.node.bases.length === 0 || hasMacro(owner, /^(?:module_function|extend)$/)
          : self.marks?.filters && each.isStatic),
    );
    if (loose && !(language === "ruby" && wantsStatic && owner !== of && !isExtended(of, owner)))
      fallback ??= [owner, loose];
    const apart = LINKERS[language].member?.(tracer, owner, name);
    if (isFunction(apart)) return { ...apart, self, owner };
  }
  return fallback && (bound(tracer, ...fallback, self) as FunctionValue);
}

const hasMacro = (of: ClassValue, name: RegExp): boolean =>
  of.node.statements.some((statement) => name.test(dottedName(statement)));

function isExtended(of: ClassValue, mixin: ClassValue): boolean {
  return of.node.statements.some(
    (each) =>
      each.kind === "call" &&
      dottedName(each) === "extend" &&
      lastName(dottedName(each.args[0])) === lastName(mixin.name),
  );
}

export function findField(tracer: Tracer, of: ClassValue, name: string): [Field, ClassValue] | undefined {
  for (const owner of lineage(tracer, of)) {
    const field = owner.node.fields.findLast((each) => each.name === name);
    if (field) return [field, owner];
  }
  return undefined;
}

/** A field's first value, or an object of its declared type. */
export function fieldValue(tracer: Tracer, field: Field, owner: ClassValue, self: Value): Value {
  const isShared = self.kind === "class" || !["javascript", "php", "java"].includes(owner.scope.module.language);
  const known = owner.fields.get(`declared ${field.name}`);
  if (known && field.value) return known;
  const scope = scopeOf(owner, self);
  if (owner.scope.module.language === "python")
    for (const { name } of owner.node.fields)
      if (name !== field.name && !scope.find(name))
        scope.bindings.set(name, () => findMember(tracer, owner, name, owner) ?? unknown(name));
  if (isShared && field.value) owner.fields.set(`declared ${field.name}`, unknown(field.name));
  const { value: node } = field;
  const given = node ? tracer.asSetup(() => evaluate(tracer, node, scope)) : unknown(field.name);
  const value = withType(
    tracer,
    given.kind === "constant" ? { ...given, isSoft: true } : given,
    field.type,
    scope,
    field.decorators,
  );
  if (isShared && field.value) owner.fields.set(`declared ${field.name}`, value);
  return value;
}

/** A method or declared field. */
export function findMember(tracer: Tracer, of: ClassValue, name: string, self: Value = of): Maybe {
  const field = findField(tracer, of, name);
  return findMethod(tracer, of, name, self) ?? (field && fieldValue(tracer, ...field, self));
}

/** Every method of a class, its inherited ones included. */
export function methodsOf(tracer: Tracer, of: ClassValue, self: Value): FunctionValue[] {
  const methods = lineage(tracer, of).flatMap((owner) =>
    owner.node.methods.map((node): FunctionValue => ({ kind: "function", node, scope: owner.scope, owner, self })),
  );
  return uniqueBy(
    methods,
    ({ node }) => `${node.name} ${of.scope.module.language === "java" ? node.parameters.length : ""}`,
  );
}

export const injected = (of: ClassValue): Value => ({ ...instance(of), isPending: true });
