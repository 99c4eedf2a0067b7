// Drizzle's schema is code. These read its call chains from the syntax tree, and run nothing.

import type { Node } from "oxc-parser";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import type { LineIndex } from "../../core/lines.ts";

export interface Module {
  file: string;
  text: string;
  lines: LineIndex;
  /** Top-level constants and functions. */
  values: Map<string, Node>;
  /** The exported name of each import, by its local name. */
  imports: Map<string, string>;
  /** Every module of the schema, where imports are looked up by name. */
  all: readonly Module[];
}

/** A node, with the module whose names it uses. */
export interface Expression {
  node: Node;
  module: Module;
}

export interface Call {
  name: string;
  args: Expression[];
}

/** `a.b(1).c(2)` has the root `a` and the calls b and c. `b(1).c(2)` has no root. */
export interface Chain {
  root: Expression | null;
  calls: Call[];
}

function unwrap(node: Node): Node {
  return node.type === "TSAsExpression" || node.type === "TSSatisfiesExpression" || node.type === "TSNonNullExpression"
    ? unwrap(node.expression)
    : node;
}

export function lookUp(module: Module, local: string): Expression | undefined {
  const own = module.values.get(local);
  if (own) return { node: own, module };
  const name = module.imports.get(local);
  const home = name === undefined ? undefined : module.all.find(({ values }) => values.has(name));
  const node = home?.values.get(name ?? "");
  return home && node && { node, module: home };
}

/** Follows names to their values. */
export function resolve(start: Expression): Expression {
  let { node, module } = start;
  for (let step = 0; step < DICTIONARY_LIMITS.nesting; step++) {
    node = unwrap(node);
    const next = node.type === "Identifier" ? lookUp(module, node.name) : undefined;
    if (!next) break;
    ({ node, module } = next);
  }
  return { node, module };
}

/** What a function returns. Any other value is itself. */
export function returned(value: Expression): Expression {
  const { node, module } = resolve(value);
  if (
    node.type !== "ArrowFunctionExpression" &&
    node.type !== "FunctionExpression" &&
    node.type !== "FunctionDeclaration"
  )
    return { node, module };
  const result =
    node.body?.type === "BlockStatement"
      ? node.body.body.find((statement) => statement.type === "ReturnStatement")?.argument
      : node.body;
  return { node: result ? unwrap(result) : node, module };
}

export function chainOf(value: Expression): Chain {
  const calls: Call[] = [];
  const { module } = value;
  let node = unwrap(value.node);
  while (node.type === "CallExpression") {
    const args = node.arguments.map((argument) => ({ node: argument, module }));
    const { callee } = node;
    if (callee.type === "Identifier")
      return { root: null, calls: [{ name: module.imports.get(callee.name) ?? callee.name, args }, ...calls] };
    if (callee.type !== "MemberExpression" || callee.property.type !== "Identifier") break;
    calls.unshift({ name: callee.property.name, args });
    node = unwrap(callee.object);
  }
  return { root: { node, module }, calls };
}

/** The function that a chain starts with, if the project defines it. */
export function ownHelper(value: Expression, { root, calls }: Chain): Expression | undefined {
  const name = calls[0]?.name ?? "";
  const local = [...value.module.imports].find(([, exported]) => exported === name)?.[0] ?? name;
  return root ? undefined : lookUp(value.module, local);
}

export function literal(value: Expression | undefined): string | undefined {
  const node = value && resolve(value).node;
  if (node?.type === "Literal") return String(node.value);
  return node?.type === "TemplateLiteral" && node.expressions.length === 0
    ? (node.quasis[0]?.value.cooked ?? undefined)
    : undefined;
}

/** An object's entries, with spreads written out. `onUnread` hears of a spread that cannot be followed. */
export function entries(
  value: Expression | undefined,
  onUnread?: (spread: Expression) => void,
  depth = 0,
): Map<string, Expression> {
  const found = new Map<string, Expression>();
  if (!value || depth > DICTIONARY_LIMITS.nesting) return found;
  const helper = ownHelper(value, chainOf(value));
  const { node, module } = returned(helper ?? value);
  if (node.type !== "ObjectExpression") {
    onUnread?.(value);
    return found;
  }
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      for (const [key, inner] of entries({ node: property.argument, module }, onUnread, depth + 1))
        found.set(key, inner);
    } else {
      const key = property.key.type === "Identifier" ? property.key.name : literal({ node: property.key, module });
      if (key !== undefined) found.set(key, { node: property.value, module });
    }
  }
  return found;
}

/** An array's items, or an object's values. */
export function items(value: Expression | undefined): Expression[] {
  if (!value) return [];
  const { node, module } = returned(value);
  if (node.type !== "ArrayExpression") return [...entries(value).values()];
  return node.elements.flatMap((element) => (element ? [{ node: element, module }] : []));
}

export const sourceOf = ({ node, module }: Expression): string => module.text.slice(node.start, node.end);

/** A value as SQL: the text of a `sql` template, a quoted string, or else the code as written. */
export function sqlOf(value: Expression | undefined): string {
  if (!value) return "";
  const resolved = returned(value);
  const { node, module } = resolved;
  if (node.type === "TaggedTemplateExpression")
    return sourceOf({ node: node.quasi, module })
      .slice(1, -1)
      .replace(/\$\{\s*(?:\w+\.)?(\w+)\s*\}/g, "$1");
  return node.type === "Literal" && typeof node.value === "string" ? `'${node.value}'` : sourceOf(resolved);
}
