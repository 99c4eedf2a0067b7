// What a declared type says of a value that the code does not show.

import { uniqueBy } from "../../core/collections.ts";
import { type CallNode, type ClassNode, dottedName, lastName, type Node } from "../model/ir.ts";
import { callValue } from "./calls.ts";
import { findMethod } from "./classes.ts";
import { evaluate, evaluateAll } from "./evaluate.ts";
import { classesIn } from "./modules.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import {
  type ClassValue,
  instance,
  isNull,
  isUnknown,
  listOf,
  type Maybe,
  outsideResult,
  pathOf,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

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
  if (!isVague && (value.kind !== "outside" || value.marks || value.path === "request")) return value;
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
