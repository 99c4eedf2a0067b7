import { snakeCase } from "../../core/inflect.ts";
import { dottedName } from "../model/ir.ts";
import { invoke } from "./calls.ts";
import { fieldValue, findField, findMethod, lineage, outsideBases } from "./classes.ts";
import { denies, meansDenial } from "./identity.ts";
import { LINKERS } from "./linking/index.ts";
import { missing } from "./linking/linker.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import {
  type ClassValue,
  classOf,
  either,
  isFunction,
  isNull,
  isUnknown,
  type Maybe,
  NONE,
  type ObjectValue,
  outsideMember,
  partTaint,
  pathOf,
  scalarOf,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

export function constructorOf(tracer: Tracer, of: ClassValue, self: Value, arity?: number): Maybe {
  return findMethod(tracer, of, of.scope.module.language === "python" ? "__init__" : "constructor", self, { arity });
}

/** An injected object gets its fields as its framework would give them: by their declared types. */
function settle(tracer: Tracer, value: ObjectValue): void {
  value.isPending = false;
  const make = value.of && constructorOf(tracer, value.of, value);
  if (isFunction(make)) tracer.asSetup(() => invoke(tracer, make, []));
}

function fromLibraries(tracer: Tracer, of: Value, name: string, scope: Scope, line: number): Maybe {
  for (const library of tracer.librariesWith("member", scope.module.language)) {
    const found = library.member?.(of, name, tracer, { file: scope.module.path, line });
    if (found) return found;
  }
  return undefined;
}

function classMember(tracer: Tracer, self: Value, of: ClassValue, name: string, scope: Scope, line: number): Maybe {
  const { language } = of.scope.module;
  const method = findMethod(tracer, of, name, self);
  if (method?.node.decorators.some((each) => /property$/.test(dottedName(each)))) return invoke(tracer, method, []);
  // PHP and Java keep fields and methods apart, and a call asks for its method before it comes here.
  if (method && language !== "php" && language !== "java") return method;
  const special = fromLibraries(tracer, self, name, scope, line);
  if (special) return special;
  if (self.kind === "object" && self.isPending) settle(tracer, self);
  const set =
    self.kind === "object"
      ? (self.fields.get(name) ?? (language === "ruby" ? self.fields.get(`@${name}`) : undefined))
      : undefined;
  if (set) return set;
  const accessor = language === "java" && !method ? /^(?:get|is)([A-Z].*)/.exec(name)?.[1] : undefined;
  const field =
    findField(tracer, of, name) ??
    (accessor
      ? findField(
          tracer,
          of,
          accessor.replace(/^./, (first) => first.toLowerCase()),
        )
      : undefined);
  if (field) {
    const value = tainted(fieldValue(tracer, ...field, self), partTaint(self.taint));
    if (self.kind === "object") self.fields.set(name, value);
    return value;
  }
  const assigned = lineage(tracer, of)
    .find(({ fields }) => fields.has(name))
    ?.fields.get(name);
  return assigned ?? method ?? LINKERS[language].member?.(tracer, of, name);
}

/** A member that the project's classes lack must be an outside base's. */
export function inherited(tracer: Tracer, self: Value, of: ClassValue, name: string): Value {
  const [base] = outsideBases(tracer, of);
  if (base && !name.startsWith("@"))
    return { ...outsideMember(self, name, `${base.path}()`), types: base.types, marks: self.marks ?? base.marks };
  return outsideMember(self, name, `?${snakeCase(of.node.name)}`);
}

export function memberOf(tracer: Tracer, of: Value, name: string, scope: Scope, line: number): Value {
  if (of.kind === "namespace") return of.find(name) ?? missing(name);
  const own = "fields" in of && pathOf(of) !== "request" ? of.fields?.get(name) : undefined;
  // A transaction's client is a copy of the plain one, and shares the links that setup code read from that.
  const transaction = of.marks?.transaction;
  if (transaction && own?.kind === "outside" && !own.args && own.parent !== of && pathOf(own.parent) === pathOf(of))
    return { ...own, parent: of, marks: { ...own.marks, transaction } };
  // A link that setup code merely read says nothing, and a library may know better now.
  const wasOnlyRead = own?.kind === "outside" && own.parent === of && !own.args;
  if (wasOnlyRead) return fromLibraries(tracer, of, name, scope, line) ?? own;
  if (own)
    return own.taint || isFunction(own) ? own : tainted(own, of.kind === "object" ? partTaint(of.taint) : undefined);
  const type = classOf(of);
  if (type && name === "name" && of.kind === "class" && scope.module.language === "javascript")
    return { kind: "constant", value: type.node.name };
  if (type && name === "prototype") return of;
  if (type) return classMember(tracer, of, type, name, scope, line) ?? inherited(tracer, of, type, name);
  const special = fromLibraries(tracer, of, name, scope, line);
  if (special) return special;
  if (of.kind === "outside") {
    const member = outsideMember(of, name);
    // Kept, so that `schema.methods.x = …` is still there for the next reader.
    if (tracer.record.isSetup) of.fields = (of.fields ?? new Map()).set(name, member);
    return member;
  }
  if (of.kind === "function" && name === "prototype") {
    const prototype: Value = { kind: "object", fields: new Map() };
    of.fields = (of.fields ?? new Map()).set(name, prototype);
    return prototype;
  }
  const spread = of.kind === "object" ? of.spreads?.at(-1) : undefined;
  if (spread) return memberOf(tracer, spread, name, scope, line);
  const isPlain =
    of.kind !== "function" &&
    !isNull(of) &&
    (of.kind !== "object" || of.fields.size === 0 || scope.module.language !== "javascript");
  return outsideMember(
    of,
    name,
    isPlain && !(of.kind === "object" && scope.module.language === "javascript") ? of.kind : "?",
  );
}

export function indexOf(tracer: Tracer, of: Value, keys: Value[], scope: Scope, line: number): Value {
  const key = scalarOf(keys[0]);
  const isTyped = ["python", "java", "rust", "go", "javascript"].includes(scope.module.language);
  const isTypeArgument =
    keys.some(({ kind }) => kind === "class") ||
    /^(?:[A-Z]\w*|typeof|list|set|type)$/.test(of.kind === "outside" && !of.args && !of.taint ? of.name : "");
  if (
    isTyped &&
    (of.kind === "class" ||
      (of.kind === "outside" && isTypeArgument && !/^(?:POST|GET|META|FILES|COOKIES)$/.test(of.name)))
  )
    return { ...of, types: keys };
  if (of.kind === "function") return of;
  if (of.kind === "list")
    return tainted((typeof key === "number" ? of.items.at(key) : undefined) ?? of.items[0] ?? unknown(), of.taint);
  if (typeof key === "string") return memberOf(tracer, of, key, scope, line);
  if (of.kind === "object" && !of.of) {
    const holdsCode = [...of.fields.values()].some(
      (value) => value.kind === "function" || classOf(value) || value.marks,
    );
    return of.fields.get(String(key)) ?? { ...unknown(holdsCode ? "[]" : "", of.taint), parent: of };
  }
  // A row of a result stands for the result, as a result does for its rows.
  if (typeof key === "number" || (of.kind === "object" && of.marks)) return of;
  if (of.kind === "outside") return outsideMember(of, "[]");
  return unknown(of.kind === "namespace" || of.kind === "object" ? "[]" : "", partTaint(of.taint));
}

export function setMember(tracer: Tracer, of: Value, name: string, value: Value, scope: Scope, line: number): void {
  const site = { file: scope.module.path, line };
  if (/^status(?:_?code)?$/i.test(name) && meansDenial(value)) denies(tracer, site);
  for (const library of tracer.librariesWith("assign", scope.module.language))
    library.assign?.(of, name, value, tracer, site);
  if (of.kind === "list") of.items.push(value);
  // One request's `Current.user` must not be there for the next entry that is traced.
  if (of.kind === "class" && !tracer.record.isSetup) return;
  if (of.kind === "constant" || of.kind === "text" || of.kind === "list" || of.kind === "namespace") return;
  of.fields ??= new Map();
  const before = of.fields.get(name);
  const soft: Value = value.kind === "constant" && !value.isSoft ? { ...value, isSoft: true } : value;
  const keepsBefore =
    before && (tracer.conditions.length > tracer.frame.conditions || isUnknown(value) || isNull(value));
  of.fields.set(name, keepsBefore ? either(before ?? NONE, soft) : soft);
}
