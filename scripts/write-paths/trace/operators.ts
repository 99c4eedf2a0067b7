import { dottedName, type Node } from "../model/ir.ts";
import { evaluate } from "./evaluate.ts";
import { runBranches, truthOf } from "./flow.ts";
import { asCondition, authenticates } from "./identity.ts";
import type { Scope } from "./scope.ts";
import { fillTemplate } from "./strings.ts";
import type { Tracer } from "./tracer.ts";
import {
  concatenate,
  constant,
  either,
  isFromCaller,
  isFromRequest,
  isNull,
  isUnknown,
  itemsOf,
  listOf,
  NONE,
  partTaint,
  scalarOf,
  stringOf,
  type Taint,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

type Operator = Extract<Node, { kind: "operator" }>;

const isFirm = (value: Value): boolean => value.kind === "constant" && !value.isSoft && !value.taint;

function negated(value: Value): Value {
  const truth = truthOf(value);
  if (truth !== undefined) return constant(!truth);
  return unknown("", value.taint && { ...value.taint, isWhole: false, isAbsent: !value.taint.isAbsent });
}

function logical(tracer: Tracer, { operator, operands }: Operator, scope: Scope): Value {
  const condition = (node: Node): Value => asCondition(evaluate(tracer, node, scope), () => dottedName(node));
  return operands.slice(1).reduce(
    (left: Value, node): Value => {
      const truth = truthOf(left);
      if (truth !== undefined) return truth === (operator === "&&") ? condition(node) : left;
      let right: Value = NONE;
      const run = (): Value => {
        right = condition(node);
        return right;
      };
      runBranches(tracer, left, operator === "&&" ? [run, null] : [null, run]);
      if (truthOf(right) === (operator === "||") && typeof scalarOf(right) === "boolean") return right;
      const callers = [left, right].filter(isFromCaller);
      const caller = operator === "||" ? (callers.find(({ taint }) => taint?.isAbsent) ?? callers[0]) : callers[0];
      // `process.env.PREFIX || "/api"` is its default, and `cached ?? new Client()` is the client.
      const isDefault =
        operator === "||" &&
        (right as Value).kind === "constant" &&
        left.kind === "outside" &&
        !left.taint &&
        stringOf(right) !== undefined &&
        // A key is known by its variable's name.
        !/key|secret/i.test(left.name + stringOf(left.args?.[0]));
      const value = isDefault
        ? { ...right, isSoft: true }
        : operator === "&&"
          ? either(left, right)
          : isFromRequest(left)
            ? left
            : either(right, left);
      const isBlank = left.kind === "outside" && /^(?:global|globalThis|window)\b/.test(left.path);
      return tainted(isBlank ? right : value, caller?.taint);
    },
    condition(operands[0] ?? { kind: "block", body: [] }),
  );
}

function equality(left: Value, right: Value): Value {
  if (isFirm(left) && isFirm(right)) return constant(scalarOf(left) === scalarOf(right));
  const [subject, other] = isFromCaller(right) || (!left.taint && right.taint) ? [right, left] : [left, right];
  if (!subject.taint) return unknown();
  const isAgainstNothing = other.kind === "constant" && !other.value;
  const taint: Taint = isAgainstNothing
    ? { ...subject.taint, isAbsent: !subject.taint.isAbsent }
    : { source: partTaint(subject.taint)?.source ?? "identity", isAbsent: false };
  return unknown("", { ...taint, isWhole: false });
}

/** Whether a collection holds a value. A value that is looked up in a fixed list has been checked. */
export function membership(collection: Value, value: Value): Value {
  const items = collection.kind === "list" && !collection.isOpen ? collection.items : undefined;
  if (items?.length && isFirm(value) && items.every((item) => item.kind === "constant"))
    return constant(items.some((item) => scalarOf(item) === scalarOf(value)));
  if (!collection.taint && value.taint && isFromRequest(value)) value.taint.isChecked = true;
  return unknown("", partTaint(value.taint ?? collection.taint));
}

export function evaluateOperator(tracer: Tracer, node: Operator, scope: Scope): Value {
  const { operator } = node;
  if (operator === "&&" || operator === "||") return logical(tracer, node, scope);
  if (operator === "implements") return NONE;
  const values = node.operands.map((operand) =>
    asCondition(evaluate(tracer, operand, scope), () => dottedName(operand)),
  );
  const [left = NONE, right = NONE] = values;
  switch (operator) {
    case "!":
      return negated(left);
    case "==":
      return equality(left, right);
    case "!=":
      return negated(equality(left, right));
    case "in":
      return membership(right, left);
    case "notin":
      return negated(membership(right, left));
    case "tagged":
      return { kind: "text", parts: left.kind === "text" ? left.parts : [left], isTagged: true };
    case "type":
      return left;
    case "?":
      // Rust passes the error up, which ends the request.
      if (isFromCaller(left))
        authenticates(tracer, tracer.record.stage.identity?.label ?? "a check of the caller", {
          file: scope.module.path,
          line: tracer.frame.entered?.node.line ?? 0,
        });
      return left;
    case "|":
      return (
        values.find(({ kind }) => kind === "class") ??
        values.find((value) => value.kind === "outside" && !isUnknown(value)) ??
        left
      );
    case "+":
      if (left.kind === "list" || right.kind === "list")
        return listOf(
          [...itemsOf(left), ...itemsOf(right)],
          values.some((value) => value.kind !== "list" || value.isOpen),
        );
      if (values.some((value) => value.kind === "text" || stringOf(value) !== undefined)) return concatenate(values);
      break;
    case "%":
      if (stringOf(left) !== undefined) return fillTemplate(left, itemsOf(right), /%(?:\(\w+\))?[sdrf]/);
      break;
  }
  const taint = partTaint(values.find((value) => value.taint && !isNull(value))?.taint);
  return unknown(
    operator === "typeof" ? "typeof" : "",
    taint && /^[-*/]$/.test(operator) ? { ...taint, isNumber: true } : taint,
  );
}
