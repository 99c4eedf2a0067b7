// Branches, loops and exits. Both arms of a branch are traced, unless the test is known.

import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import { dottedName, type Node, visitNodes } from "../model/ir.ts";
import { assign, evaluate } from "./evaluate.ts";
import { asCondition, conditionOf, denies, meansDenial, noteTenant, stops, tenantWord } from "./identity.ts";
import type { Condition } from "./record.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import {
  either,
  isFromCaller,
  isNull,
  listOf,
  type Maybe,
  NONE,
  nameOf,
  outsideMember,
  partTaint,
  pathOf,
  scalarOf,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

type Of<Kind> = Extract<Node, { kind: Kind }>;
type Arm = (() => Value) | null;

export function truthOf(value: Value): boolean | undefined {
  return value.kind === "constant" && !value.isSoft && !value.taint ? Boolean(value.value) : undefined;
}

function runArms(tracer: Tracer, arms: readonly Arm[], conditionFor: (arm: number) => Condition): Value {
  const { frame, conditions } = tracer;
  const depth = conditions.length;
  const open: Condition[] = [];
  let value: Maybe;
  for (const [at, arm] of arms.entries()) {
    const condition = conditionFor(at);
    conditions.push(condition);
    const result = arm?.();
    if (!frame.isDone) open.push(condition);
    if (result && !frame.isDone) {
      const own = condition.caller && result.kind === "constant" ? tainted(result, { source: "identity" }) : result;
      value = value ? either(value, own) : own;
    }
    frame.isDone = false;
    conditions.length = depth;
  }
  frame.isDone = open.length === 0;
  // What follows an early exit belongs to the arm that went on.
  if (open.length === 1 && open[0])
    conditions.push({ ...open[0], isRest: true, writesBefore: tracer.record.writes.length });
  return value?.kind === "constant" ? { ...value, isSoft: true } : (value ?? NONE);
}

export function runBranches(tracer: Tracer, test: Value, arms: [Arm, Arm]): Value {
  const branch = tracer.nextId();
  return runArms(tracer, arms, (arm) => conditionOf(tracer, test, branch, arm));
}

const tenantWords = new WeakMap<Node, string[]>();

function noteTenantsIn(tracer: Tracer, test: Node): void {
  if (!tenantWords.has(test)) {
    const words: string[] = [];
    visitNodes(test, (node) => {
      const text =
        node.kind === "literal" ? String(node.value) : node.kind === "name" || node.kind === "member" ? node.name : "";
      if (tenantWord(text)) words.push(text);
    });
    tenantWords.set(test, words);
  }
  for (const word of tenantWords.get(test) ?? []) noteTenant(tracer, word);
}

export function evaluateIf(tracer: Tracer, node: Of<"if">, scope: Scope): Value {
  const test = asCondition(evaluate(tracer, node.test, scope), () => dottedName(node.test));
  const truth = truthOf(test);
  const { no } = node;
  if (truth !== undefined) return truth ? evaluate(tracer, node.yes, scope) : no ? evaluate(tracer, no, scope) : NONE;
  if (!tracer.record.isSetup) noteTenantsIn(tracer, node.test);
  const { conditions, record } = tracer;
  const [depth, writes] = [conditions.length, record.writes.length];
  const value = runBranches(tracer, test, [
    () => evaluate(tracer, node.yes, scope),
    no && (() => evaluate(tracer, no, scope)),
  ]);
  const leavesEarly = conditions.length > depth && record.writes.length === writes;
  if (leavesEarly && !isFromCaller(test) && !record.isSetup && asksForCaller(node.test)) record.notePossibleCheck();
  if (leavesEarly && test.taint?.source === "body" && !test.taint.isChecked && isInputCheck(node.test))
    tracer.validated("manual", null, { file: scope.module.path, line: firstLine(node.test) });
  return value;
}

const asksForCaller = (test: Node): boolean =>
  test.kind === "operator"
    ? test.operands.some(asksForCaller)
    : /authenticated|(?:logged|signed)_?in|is_?anonymous/i.test(dottedName(test));

/** `if (!title)` and `typeof x !== "string"` check input. `if (kind === "ping")` only chooses. */
function isInputCheck(test: Node): boolean {
  if (test.kind !== "operator") return test.kind === "call";
  if (test.operator === "||" || test.operator === "&&") return test.operands.some(isInputCheck);
  if (dottedName(test.operands[0]) === "switch subject") return false;
  return test.operator !== "==" || test.operands.some((operand) => operand.kind === "literal" && !operand.value);
}

function firstLine(root: Node): number {
  let line = 0;
  visitNodes(root, (node) => {
    line ||= "line" in node ? node.line : 0;
  });
  return line;
}

export function evaluateTry(tracer: Tracer, node: Of<"try">, scope: Scope): Value {
  const { frame, record } = tracer;
  const [branch, verifications, writesBefore] = [tracer.nextId(), record.verifications, record.writes.length];
  const catches = Number(node.handlers.length > 0);
  const body = (): Value => {
    frame.catching += catches;
    const value = evaluate(tracer, node.body, scope);
    frame.catching -= catches;
    return value;
  };
  const arms = [body, ...node.handlers.map((handler) => () => evaluate(tracer, handler, scope))];
  const depth = tracer.conditions.length;
  const value = runArms(tracer, arms, (arm) => {
    const hasFailedToken = arm > 0 && record.verifications > verifications;
    return {
      branch,
      arm,
      writesBefore: arm > 0 ? record.writes.length : writesBefore,
      caller: hasFailedToken ? "unknown" : undefined,
      isRest: arm === 0,
    };
  });
  tracer.conditions.length = depth;
  const { isDone } = frame;
  frame.isDone = false;
  if (node.last) evaluate(tracer, node.last, scope);
  frame.isDone ||= isDone;
  return value;
}

/** What a loop over the value gives each time. */
export function elementsOf(value: Value): Value[] {
  if (value.kind === "list") return value.items.length > 0 ? value.items : [unknown("", value.taint)];
  if (value.kind === "object" && value.of) return [value];
  return [
    value.kind === "outside"
      ? { ...outsideMember(value, "item"), taint: value.taint }
      : unknown("", partTaint(value.taint)),
  ];
}

/** The items for which a loop's body is run. In setup code, each may register a route, so none is left out. */
export function roundsOver(tracer: Tracer, value: Value): Value[] {
  return elementsOf(value).slice(0, tracer.record.isSetup ? undefined : WRITE_PATH_LIMITS.loopItems);
}

export function evaluateLoop(tracer: Tracer, node: Of<"loop">, scope: Scope): Value {
  const over = evaluate(tracer, node.over, scope);
  const elements = node.target ? roundsOver(tracer, over) : [NONE];
  // While an entry is traced, plain data needs only one round.
  const rounds =
    tracer.record.isSetup || elements.some(({ kind }) => kind !== "constant")
      ? elements
      : [{ ...(elements[0] ?? NONE), isSoft: true }];
  const depth = tracer.conditions.length;
  const results = rounds.map((element) => {
    if (node.target) assign(tracer, node.target, element, scope, true);
    const result = runBranches(tracer, unknown(), [() => evaluate(tracer, node.body, scope), null]);
    tracer.conditions.length = depth;
    return result;
  });
  return listOf(results, over.kind !== "list" || !tracer.record.isSetup);
}

export function evaluateWith(tracer: Tracer, node: Of<"with">, scope: Scope): Value {
  const value = evaluate(tracer, node.value, scope);
  const isAtomic = /\batomic(?:\(\))?$/.test(pathOf(value));
  if (node.target) assign(tracer, node.target, value, scope, true);
  const run = (): Value => evaluate(tracer, node.body, scope);
  return isAtomic ? tracer.inTransaction(run) : run();
}

export function evaluateExit(tracer: Tracer, node: Of<"exit">, scope: Scope): Value {
  const { frame, conditions, record } = tracer;
  const site = { file: scope.module.path, line: node.line };
  let value = node.value ? evaluate(tracer, node.value, scope) : NONE;
  const last = value.kind === "list" ? (value.items.at(-1) ?? value) : value;
  if (meansDenial(last, 0)) denies(tracer, site);
  const isOutermost = tracer.stack.length <= 1 || frame.entered?.node === record.handler;
  const isError =
    (scope.module.language === "go" || nameOf(value) === "Err") &&
    /^(?:Err\w*|err|New|Errorf|New\w*Error)$/.test(nameOf(last));
  const turnsAway = record.stage.isGuard
    ? scalarOf(value) === false || isError || (record.stage.returnsAnswer && !isNull(value))
    : true;
  if (node.how === "throw" || (isOutermost && turnsAway)) stops(tracer, site);
  if (node.how === "return") {
    const dependsOnCaller = conditions.slice(frame.conditions).some(({ caller }) => caller);
    const carries = (part: Value): Value =>
      dependsOnCaller &&
      !isFromCaller(part) &&
      part.kind !== "function" &&
      !part.marks &&
      (part.kind !== "outside" || pathOf(part).startsWith("?"))
        ? tainted(part, { source: "identity" })
        : part;
    value = value.kind === "list" && scope.module.language === "go" ? listOf(value.items.map(carries)) : carries(value);
    frame.returned = frame.returned ? either(frame.returned, value) : value;
  }
  frame.isDone = true;
  return value;
}
