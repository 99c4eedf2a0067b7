// What the languages' own functions do to values, as far as a trace needs it.

import { callMember, callValue, invoke, runCallbacks } from "./calls.ts";
import { injected } from "./classes.ts";
import { elementsOf, roundsOver, truthOf } from "./flow.ts";
import { memberOf } from "./members.ts";
import { membership } from "./operators.ts";
import type { Scope } from "./scope.ts";
import { callOnString, fillTemplate, joined } from "./strings.ts";
import type { Tracer } from "./tracer.ts";
import {
  classOf,
  constant,
  either,
  entriesOf,
  flatItems,
  isFunction,
  isNull,
  isUnknown,
  itemsOf,
  type List,
  listOf,
  type Maybe,
  NONE,
  type Outside,
  option,
  partTaint,
  type Site,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

const EACH =
  /^(?:map|flatMap|flat_map|collect|forEach|each|each_with_index|each_with_object|for_each|filter_map|reduce|some|every|any\??|all\??|anyMatch)$/;
const SELECTS =
  /^(?:filter|select|reject|sort|sort_by|slice|reverse|uniq|compact|flat|flatten|iter|into_iter|stream|toList|to_a|freeze|copy|to_vec)$/;
/** Methods that give back the value that they are called on. */
const PASSES =
  /^(?:unwrap|expect|unwrap_or\w*|ok|ok_or\w*|map_err|context|with_context|clone|as_ref|as_mut|borrow|into_inner|get_ref|to_owned|into|await|lock|orElseThrow|orElse|orElseGet|presence|stream|toList|iter|into_iter)$/;
const TO_NUMBER =
  /^(?:Number|parseInt|parseFloat|BigInt|int|float|intval|Integer|strconv\.(?:Atoi|Parse\w+)|(?:uuid\.)?UUID|.*uuid\.(?:Must)?Parse|u?int\d*|(?:Integer|Long)\.(?:parse\w+|valueOf))$/;
const IDENTITY =
  /^(?:Some|Ok|(?:Arc|Box|Rc|Mutex|Data)\.new|.*\.(?:Arc|Box|Rc|Mutex|Data)\.new|Promise\.(?:resolve|all|allSettled)|Object\.freeze|Array\.from|String|str|string|list|tuple|dict|array|collect|structuredClone|JSON\.parse|json\.loads|json_decode|util\.promisify|functools\.partial|(?:.*\.)?Optional\.of\w*|(?:.*\.)?requireNonNull|net\/http\.HandlerFunc|asgiref\.sync\.\w+|trim|textwrap\.dedent|.*\.(?:forwardRef|cache))$/;

function onList(tracer: Tracer, list: List, name: string, args: Value[]): Maybe {
  const [first] = args;
  if (/^(?:push|append|add|<<|unshift|extend|insert)$/.test(name)) {
    list.items.push(...(name === "extend" ? flatItems(args) : args.slice(name === "insert" ? 1 : 0)));
    list.isOpen ||= !tracer.record.isSetup;
    return list;
  }
  if (name === "concat" && !first) return joined(list.items, constant(""));
  if (name === "concat") return listOf([...list.items, ...flatItems(args)], list.isOpen);
  if (name === "join") return joined(list.items, first ?? constant(","));
  if (/^(?:includes|include\?|contains|has)$/.test(name) && first) return membership(list, first);
  const start = args[1];
  // A fold that fills an object, as a hand-written `pick` does.
  if (name === "reduce" && isFunction(first) && start?.kind === "object") {
    for (const element of roundsOver(tracer, list)) runCallbacks(tracer, [first], [start, element]);
    return start;
  }
  if (EACH.test(name) && args.some(isFunction)) {
    const elements = roundsOver(tracer, list);
    const results = elements.map(
      (element) => runCallbacks(tracer, args, name === "reduce" ? [unknown(), element] : [element]) ?? NONE,
    );
    return /^(?:some|every|any|all)/.test(name)
      ? unknown("", results.find(({ taint }) => taint)?.taint)
      : listOf(results, list.isOpen || list.items.length === 0);
  }
  runCallbacks(tracer, args, elementsOf(list).slice(0, 1));
  if (SELECTS.test(name)) return { ...list, isOpen: true };
  if (/^(?:find|first|last|at|pop|shift|detect|get)$/.test(name)) return roundsOver(tracer, list).reduce(either);
  return { ...unknown(name, list.taint), path: "list" };
}

function onAny(tracer: Tracer, receiver: Value, name: string, args: Value[], scope: Scope, site: Site): Maybe {
  const { language } = scope.module;
  const [first] = args;
  if (language === "javascript" && /^(?:then|catch|finally)$/.test(name) && !receiver.marks?.router) {
    const result = name === "then" && isFunction(first) ? invoke(tracer, first, [receiver]) : undefined;
    runCallbacks(tracer, args.slice(result ? 1 : 0), []);
    return result ?? receiver;
  }
  if (
    (language === "rust" || language === "java") &&
    (PASSES.test(name) || (name === "get" && args.length === 0 && classOf(receiver)))
  ) {
    runCallbacks(tracer, args, []);
    return receiver;
  }
  if (
    language === "java" &&
    classOf(receiver) &&
    /^(?:ifPresent|ifPresentOrElse|map|flatMap|forEach|filter)$/.test(name)
  ) {
    const result = runCallbacks(tracer, args, [receiver]);
    return name === "filter" ? receiver : (result ?? unknown());
  }
  if (language !== "ruby") return undefined;
  if (/^(?:send|public_send|try!?)$/.test(name) && first) {
    const method = stringOf(first);
    if (method) return callMember(tracer, receiver, method, args.slice(1), scope, site.line);
    if (!isFunction(first)) tracer.unresolved("dynamic", name, "the method is chosen at run time", site);
  }
  if (/^(?:tap|then|yield_self)$/.test(name)) {
    const result = runCallbacks(tracer, args, [receiver]);
    return name === "tap" ? receiver : result;
  }
  if (/^(?:presence|dup|freeze|itself)$/.test(name)) return receiver;
  if (/^(?:present|blank|nil)\?$/.test(name))
    return unknown(name, receiver.taint && { ...receiver.taint, isWhole: false });
  if (/^(?:lambda|proc)$/.test(name) && isFunction(first)) return { ...first, node: { ...first.node, isBlock: false } };
  if (/^to_[if]$/.test(name)) return unknown(name, receiver.taint && { ...receiver.taint, isNumber: true });
  return name === "class" ? classOf(receiver) : undefined;
}

function freeFunction(tracer: Tracer, { path }: Outside, args: Value[], scope: Scope, site: Site): Maybe {
  const [first = NONE, second] = args;
  if (IDENTITY.test(path))
    return path.endsWith("forwardRef") && isFunction(first) ? invoke(tracer, first, []) : args[0];
  if (TO_NUMBER.test(path))
    return { ...unknown("number", first.taint && { ...first.taint, isWhole: false, isNumber: true }), path: "number" };
  if (/^(?:fmt\.Sprintf|sprintf|String\.format|util\.format|format)$/.test(path))
    return fillTemplate(first, args.slice(1), /%[\d.]*[svdqf]|\{[\w:?]*\}/);
  if (/^(?:path(?:\/filepath)?\.[jJ]oin|os\.path\.join|posixpath\.join)$/.test(path))
    return joined(args, constant("/"));
  if (/^(?:os\.(?:getenv|environ\.get)|env|config|ENV\.fetch)$/.test(path) && stringOf(second) !== undefined && second)
    return { ...second, isSoft: true } as Value;
  if (/^(?:strings\.Join|implode)$/.test(path))
    return path === "implode" ? joined(itemsOf(second), first) : joined(itemsOf(first), second ?? NONE);
  switch (path.replace(/^(?:java\.util\.)?(?:List\.of|Set\.of|Arrays\.asList)$/, "vec")) {
    case "vec":
    case "Vec.new":
      return listOf(flatItems(args));
    case "append":
    case "array_merge":
      return args.every(({ kind }) => kind !== "object") || path === "append"
        ? listOf(flatItems(args), true)
        : merged(args);
    case "Object.assign":
      if (first.kind === "object") {
        for (const [name, value] of args.slice(1).flatMap(entriesOf)) first.fields.set(name, value);
        first.spreads = [...(first.spreads ?? []), ...args.slice(1).filter(({ taint }) => taint)];
      }
      return first;
    case "Object.hasOwn":
    case "Object.prototype.hasOwnProperty.call": {
      const key = stringOf(second);
      const isKnown = first.kind === "object" && !first.of && !first.spreads && !first.taint && !first.fields.has("[]");
      return isKnown && key !== undefined ? constant(first.fields.has(key)) : undefined;
    }
    case "Object.values":
      return first.kind === "object"
        ? listOf(entriesOf(first).map(([, value]) => value))
        : unknown("", partTaint(first.taint));
    case "Object.entries":
    case "Object.keys":
      if (first.kind !== "object" || first.taint) return unknown("", partTaint(first.taint));
      return listOf(
        entriesOf(first).map(([key, value]) =>
          path.endsWith("keys") ? constant(key) : listOf([constant(key), value]),
        ),
      );
    case "Set":
    case "set":
    case "frozenset":
      return first.kind === "list" ? first : undefined;
    case "in_array":
      return second && membership(second, first);
    case "typing.cast":
      return second;
    case "getattr": {
      const name = stringOf(second);
      return name ? memberOf(tracer, first, name, scope, site.line) : unknown("[]", partTaint(first.taint));
    }
    case "new":
    case "app":
    case "resolve":
      return first.kind === "class" ? injected(first) : undefined;
    case "tap":
      runCallbacks(tracer, args.slice(1), [first]);
      return first;
    case "threading.Thread":
    case "multiprocessing.Process":
      callValue(tracer, option(args, "target") ?? NONE, itemsOf(option(args, "args")), scope, site.line);
      return unknown("thread");
    case "asyncio.to_thread":
    case "call_user_func":
    case "starlette.concurrency.run_in_threadpool":
    case "fastapi.concurrency.run_in_threadpool":
      return callValue(tracer, first, args.slice(1), scope, site.line);
    case "is_null":
    case "empty":
    case "isset":
    case "len":
      if (path === "is_null" && truthOf(first) !== undefined) return constant(isNull(first));
      return unknown(path, first.taint && { ...first.taint, isWhole: false });
    default:
      // A container that is asked for a class gives an object of it.
      return first.kind === "class" &&
        /(?:[cC]ontainer|ModuleRef\(\)|[iI]njector|App|app\(\))\.(?:get|resolve|make)$/.test(path)
        ? injected(first)
        : undefined;
  }
}

function merged(values: readonly Value[]): Value {
  return { kind: "object", fields: new Map(values.flatMap(entriesOf)), spreads: values.filter(({ taint }) => taint) };
}

/** With no `name`, the receiver is itself the function that is called. */
export function callBuiltIn(
  tracer: Tracer,
  receiver: Value,
  name: string | null,
  args: Value[],
  scope: Scope,
  site: Site,
): Maybe {
  if (name === null)
    return receiver.kind === "outside" && !receiver.args && !isUnknown(receiver)
      ? freeFunction(tracer, receiver, args, scope, site)
      : undefined;
  const general = onAny(tracer, receiver, name, args, scope, site);
  if (general) return general;
  if (receiver.kind === "list") return onList(tracer, receiver, name, args);
  if (receiver.kind === "constant" || receiver.kind === "text") return callOnString(receiver, name, args);
  if (receiver.kind === "function" && !receiver.marks?.channel) {
    if (name === "bind") return { ...receiver, self: args[0]?.kind === "object" ? args[0] : receiver.self };
    if (scope.module.language !== "javascript" && /^(?:call|ServeHTTP|apply|accept|run|get)$/.test(name))
      return invoke(tracer, receiver, args);
    if (name === "call" || name === "apply")
      return invoke(
        tracer,
        { ...receiver, self: receiver.self ?? args[0] },
        name === "call" ? args.slice(1) : itemsOf(args[1]),
      );
  }
  if (receiver.kind !== "object" || receiver.of || scope.module.language === "javascript") return undefined;
  if (/^(?:get|fetch|pop|dig)$/.test(name)) {
    const value = receiver.fields.get(stringOf(args[0]) ?? "");
    const holdsCode = stringOf(args[0]) === undefined && [...receiver.fields.values()].some(isFunction);
    return (
      value ??
      (holdsCode ? unknown("[]") : tainted(unknown(), partTaint(receiver.taint ?? receiver.spreads?.[0]?.taint)))
    );
  }
  if (name === "merge") return merged([receiver, ...args]);
  return name === "items"
    ? listOf(entriesOf(receiver).map(([key, value]) => listOf([constant(key), value])))
    : undefined;
}
