// Inheritance, declared types and decorators.

import { uniqueBy } from "../../core/collections.ts";
import {
  type CallNode,
  type ClassNode,
  dottedName,
  type Field,
  type FunctionNode,
  lastName,
  type Node,
} from "../model/ir.ts";
import { callValue, decorate } from "./calls.ts";
import { evaluate, evaluateAll } from "./evaluate.ts";
import { LINKERS } from "./linking/index.ts";
import { classesIn } from "./modules.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import {
  type ClassValue,
  classOf,
  type FunctionValue,
  instance,
  isFunction,
  isNull,
  isUnknown,
  listOf,
  type Maybe,
  type Outside,
  outsideResult,
  pathOf,
  type Site,
  stringOf,
  tainted,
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
    if (base.kind === "outside") found.outside.push(base);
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

/** Types that only carry another. */
const CARRIER =
  /^(?:Promise|Awaited|Optional|Option|Result|Annotated|Mapped|List|list|Set|Sequence|Iterable|Collection|Vec|Array|Arc|Box|Rc|Mutex|RwLock|Data|State|Extension|Json|Form|Partial|Readonly|Required|Pick|Omit|NonNullable|Relation|Generator|AsyncGenerator|Iterator|AsyncIterator|Page|Mono|Flux|Union|ClassVar|Final|QuerySet|Ref|Loaded)$/;

/** An object of the type. Nothing for a type that says too little. */
export function objectOfType(tracer: Tracer, type: Maybe, scope: Scope): Maybe {
  if (type?.kind === "list") return listOf(type.items.map((item) => objectOfType(tracer, item, scope) ?? unknown()));
  const text = stringOf(type);
  if (text && /^[A-Z]\w*$/.test(text))
    return objectOfType(tracer, evaluate(tracer, { kind: "name", name: text, line: 0 }, scope), scope);
  if (type?.kind === "class") {
    if (type.types?.[0] && CARRIER.test(type.node.name)) return objectOfType(tracer, type.types[0], scope);
    return { ...instance(implementationOf(tracer, type) ?? type), isPending: true };
  }
  if (type?.kind !== "outside" || isUnknown(type)) return undefined;
  const [first] = type.types ?? [];
  if (type.name === "typeof") return first;
  if (type.name === "ReturnType") {
    const maker = first?.kind === "outside" ? first.types?.[0] : undefined;
    return maker && tracer.asSetup(() => callValue(tracer, maker, [], scope, 0));
  }
  if (CARRIER.test(type.name)) return objectOfType(tracer, first, scope);
  if (/^(?:any|Any|object|Object|mixed|Record|T|[A-Z])$/.test(type.name)) return undefined;
  return type.args ? type : outsideResult(type, []);
}

/** The value, or an object of its declared type where that says more. */
export function withType(
  tracer: Tracer,
  value: Value,
  type: Node | undefined,
  scope: Scope,
  decorators?: Node[],
): Value {
  const isVague = isUnknown(value) || isNull(value);
  if (!type && !decorators?.length) return value;
  if (!isVague && (value.kind !== "outside" || value.marks)) return value;
  const declared =
    type &&
    objectOfType(
      tracer,
      tracer.asSetup(() => evaluate(tracer, type, scope)),
      scope,
    );
  if (!isVague && (declared?.kind !== "object" || declared.of?.node.isInterface)) return value;
  // `@InjectRepository(User)` names the model where the type may not.
  const injected = decorators?.find(
    (each): each is CallNode => each.kind === "call" && /^Inject\w*$/.test(dottedName(each)),
  );
  if (injected && declared?.kind !== "object") {
    const callee = evaluate(tracer, injected.callee, scope);
    const args = evaluateAll(tracer, injected.args, scope);
    const provided = tracer.registered(`provider ${stringOf(args[0])}`)[0];
    if (provided) return objectOfType(tracer, provided, scope) ?? provided;
    if (callee.kind === "outside" && callee.name !== "Inject")
      return { ...outsideResult(callee, args), types: declared?.kind === "outside" ? declared.types : undefined };
  }
  const isPlain = /^(?:str|string|String|int|number|bool|dict|array|error)\(\)$/.test(pathOf(declared));
  if (isPlain && value.kind === "constant") return value;
  return declared
    ? tainted(
        declared,
        value.taint &&
          /^(?:int|long|Long|Integer|number|float|UUID|Uuid|u?int\d*|[iu]\d+)\b/.test(lastName(pathOf(declared)))
          ? { ...value.taint, isNumber: true }
          : value.taint,
      )
    : value;
}

const implementations = new WeakMap<ClassNode, ClassValue | null>();

/** The one class that implements an interface or an abstract class. With several, the choice is made at run time. */
export function implementationOf(tracer: Tracer, of: ClassValue): ClassValue | null {
  const { node } = of;
  const isAbstract =
    node.isInterface ||
    node.methods.some(
      ({ body, decorators }) => !body || decorators.some((each) => dottedName(each).endsWith("abstractmethod")),
    );
  if (!isAbstract) return null;
  if (implementations.has(node)) return implementations.get(node) ?? null;
  implementations.set(node, null);
  const { language } = of.scope.module;
  const { program } = tracer;
  const hasAll = (type: string | null): boolean =>
    node.methods.every(({ name }) => program.declaring("go", name).some(({ symbol }) => symbol.parent === type));
  const declared =
    language === "go"
      ? program
          .declaring("go", node.methods[0]?.name ?? "")
          .flatMap(({ symbol }) => (hasAll(symbol.parent) ? program.declaring("go", symbol.parent ?? "") : []))
      : program.extending(language, node.name);
  const real = declared.filter(
    ({ symbol }) => symbol.kind !== "interface" && !/mock|fake|stub|noop|in_?memory/i.test(symbol.name),
  );
  const found = uniqueBy(
    real.flatMap(({ file, symbol }) =>
      classesIn(tracer, [file]).filter((each) => each.node.name === symbol.name && !each.node.isInterface),
    ),
    (each) => each.node,
  ).filter(
    (each) =>
      language !== "go" ||
      node.methods.every(
        ({ name, parameters }) => findMethod(tracer, each, name, each)?.node.parameters.length === parameters.length,
      ),
  );
  const only = found.length === 1 ? (found[0] ?? null) : null;
  implementations.set(node, only);
  return only;
}

/** A decorator, annotation, attribute or class-level macro. */
export interface Annotation {
  name: string;
  args: Value[];
  site: Site;
  node: Node;
}

export function annotations(
  tracer: Tracer,
  nodes: readonly Node[] | undefined,
  scope: Scope,
  name: RegExp,
): Annotation[] {
  return (nodes ?? [])
    .filter((node) => name.test(lastName(dottedName(node))))
    .map((node) => ({
      name: lastName(dottedName(node)),
      args: node.kind === "call" ? tracer.asSetup(() => evaluateAll(tracer, node.args, scope)) : [],
      site: { file: scope.module.path, line: "line" in node ? node.line : 0 },
      node,
    }));
}

export function annotationsOn(tracer: Tracer, value: FunctionValue | ClassValue, name: RegExp): Annotation[] {
  const owner = value.kind === "class" ? value : value.owner;
  return annotations(tracer, value.node.decorators, owner ? scopeOf(owner) : value.scope, name);
}

/** Macros of a Ruby class and of those above it, in the order in which they ran. */
export function macrosOf(tracer: Tracer, of: ClassValue, name: RegExp): Annotation[] {
  return lineage(tracer, of)
    .toReversed()
    .flatMap((owner) => annotations(tracer, owner.node.statements, scopeOf(owner, of), name));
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
