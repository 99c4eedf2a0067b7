import type { Node } from "oxc-parser";
import type { SourceFacts } from "../../types.ts";

/** The file being read. */
export interface ScriptFile {
  text: string;
  facts: SourceFacts;
  lineAt(offset: number): number;
}

export type NodeOf<Type extends Node["type"]> = Extract<Node, { type: Type }>;

/** The expression inside casts, `!`, `satisfies` and `?.`. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (
    inner.type === "TSAsExpression" ||
    inner.type === "TSSatisfiesExpression" ||
    inner.type === "TSNonNullExpression" ||
    inner.type === "TSTypeAssertion" ||
    inner.type === "ChainExpression"
  ) {
    inner = inner.expression;
  }
  return inner;
}

export function isFunction(node: Node | null | undefined): boolean {
  const type = node && unwrap(node).type;
  return type === "ArrowFunctionExpression" || type === "FunctionExpression";
}

/** A string, or a template with nothing in it to fill. */
export function literalText(node: Node | null | undefined): string | null {
  if (node?.type === "Literal") return typeof node.value === "string" ? node.value : null;
  return node?.type === "TemplateLiteral" && node.expressions.length === 0
    ? (node.quasis[0]?.value.cooked ?? null)
    : null;
}

/** The name in `a.name`, `a["name"]` or `{ name: … }`. */
export function keyName(key: Node, computed = false): string | null {
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  return key.type === "Identifier" && !computed ? key.name : literalText(key);
}

/** `a.b.c`. Where the chain starts with something that has no name, such as a call, it is `.c`. */
export function dottedName(node: Node): string {
  let tail = "";
  let inner = unwrap(node);
  while (inner.type === "MemberExpression") {
    const key = keyName(inner.property, inner.computed);
    if (key === null) return tail;
    tail = `.${key}${tail}`;
    inner = unwrap(inner.object);
  }
  if (inner.type === "Identifier") return inner.name + tail;
  if (inner.type === "MetaProperty") return `${inner.meta.name}.${inner.property.name}${tail}`;
  return inner.type === "ThisExpression" ? `this${tail}` : tail;
}

/** The identifiers that a binding pattern declares. */
export function boundIdentifiers(pattern: Node | null): NodeOf<"Identifier">[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "AssignmentPattern":
      return boundIdentifiers(pattern.left);
    case "RestElement":
      return boundIdentifiers(pattern.argument);
    case "Property":
      return boundIdentifiers(pattern.value);
    case "ArrayPattern":
      return pattern.elements.flatMap(boundIdentifiers);
    case "ObjectPattern":
      return pattern.properties.flatMap(boundIdentifiers);
    default:
      return [];
  }
}
