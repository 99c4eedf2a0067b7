// A tree-sitter tree as plain objects, which outlive the parse, and what its languages share in lowering.

import type { SyntaxNode } from "../../scan/parsers/tree-sitter.ts";
import { block, branch, literal, NOTHING, type Node, named, operator } from "./ir.ts";

export class Tree {
  readonly children: Tree[] = [];
  /** The text of the unnamed `operator` field. */
  operator = "";

  constructor(
    readonly type: string,
    readonly role: string | null,
    readonly line: number,
    private readonly source: string,
    readonly start: number,
    readonly end: number,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  field(role: string): Tree | undefined {
    return this.children.find((child) => child.role === role);
  }

  fields(role: string): Tree[] {
    return this.children.filter((child) => child.role === role);
  }

  ofType(...types: string[]): Tree[] {
    return this.children.filter((child) => types.includes(child.type));
  }

  textOf(role: string): string {
    return this.field(role)?.text ?? "";
  }

  /** The children of the child in that field. */
  inside(role: string): Tree[] {
    return this.field(role)?.children ?? [];
  }
}

/** Copies the named nodes, less comments. */
export function copyTree(root: SyntaxNode, source: string, lineAt: (offset: number) => number): Tree {
  const cursor = root.walk();
  const top = new Tree(root.type, null, 1, source, 0, source.length);
  const parents = [top];
  let hasNode = cursor.gotoFirstChild();
  while (hasNode) {
    const parent = parents.at(-1) ?? top;
    if (cursor.nodeIsNamed) {
      const { nodeType, startIndex } = cursor;
      if (!nodeType.endsWith("comment")) {
        const node = new Tree(
          nodeType,
          cursor.currentFieldName,
          lineAt(startIndex),
          source,
          startIndex,
          cursor.endIndex,
        );
        parent.children.push(node);
        if (!nodeType.endsWith("identifier") || nodeType.startsWith("scoped")) {
          if (cursor.gotoFirstChild()) {
            parents.push(node);
            continue;
          }
        }
      }
    } else if (parent.type.includes("ary") || /operator|assign/.test(parent.type)) {
      parent.operator += cursor.nodeType;
    }
    while (!cursor.gotoNextSibling()) {
      parents.pop();
      hasNode = parents.length > 0 && cursor.gotoParent();
      if (!hasNode) break;
    }
  }
  cursor.delete();
  return top;
}

export type Lower = (tree: Tree | undefined) => Node;
export type Rules = Record<string, (tree: Tree) => Node>;

const SIGNS: Record<string, string> = {
  and: "&&",
  or: "||",
  not: "!",
  is: "==",
  isnot: "!=",
  "===": "==",
  "!==": "!=",
  "??": "||",
  ".": "+",
};

export const commonSign = (sign: string): string => SIGNS[sign] ?? sign;

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

/** A string, with whatever it interpolates. */
export function stringOf(tree: Tree, lower: Lower): Node {
  const parts = tree.children.flatMap((part): Node[] => {
    if (/(?:_start|_end)$/.test(part.type)) return [];
    if (part.type === "escape_sequence") return [literal(ESCAPES[part.text.slice(1)] ?? part.text.slice(1))];
    if (/content|fragment|nowdoc_string/.test(part.type)) return [literal(part.text)];
    return [lower(part.type === "interpolation" ? part.children[0] : part)];
  });
  return parts.length === 1 && parts[0]?.kind === "literal" ? parts[0] : { kind: "text", parts };
}

/** Lowers by `rules`. Any other node is the run of its children, so no call in it is lost. */
export function lowering(makeRules: (lower: Lower) => Rules): Lower {
  const lower: Lower = (tree) => {
    if (!tree) return NOTHING;
    const rule = rules.get(tree.type);
    if (rule) return rule(tree);
    return tree.children.length === 1 ? lower(tree.children[0]) : block(tree.children.map(lower));
  };
  const each = (types: string, rule: (tree: Tree) => Node): [string, (tree: Tree) => Node][] =>
    types.split(" ").map((type) => [type, rule]);
  const rules = new Map([
    ...each("identifier type_identifier field_identifier package_identifier", (tree) => named(tree.text, tree.line)),
    ...each("true false boolean boolean_literal", (tree) => literal(tree.text.toLowerCase() === "true")),
    ...each("nil none null null_literal", () => literal(null)),
    ...each("integer int_literal integer_literal decimal_integer_literal", (tree) =>
      literal(Number.parseInt(tree.text, 10)),
    ),
    ...each("string string_literal encapsed_string interpreted_string_literal raw_string_literal", (tree) =>
      stringOf(tree, lower),
    ),
    ...each("binary binary_expression binary_operator boolean_operator comparison_operator", (tree) =>
      operator(commonSign(tree.operator), ...tree.children.map(lower)),
    ),
    ...each("unary unary_expression unary_op_expression not_operator", (tree) =>
      commonSign(tree.operator) === "!" ? operator("!", lower(tree.children[0])) : lower(tree.children[0]),
    ),
    ...each("return_statement return_expression return", (tree) => ({
      kind: "exit",
      how: "return",
      value: tree.children[0] ? lower(tree.children[0]) : null,
      line: tree.line,
    })),
    ...each("raise_statement throw_statement throw_expression", (tree) => ({
      kind: "exit",
      how: "throw",
      value: lower(tree.children[0]),
      line: tree.line,
    })),
    ...each("if_statement if_expression if elsif conditional conditional_expression ternary_expression", (tree) => {
      const own = (part: Tree, rest: Node | null): Node =>
        branch(lower(part.field("condition")), lower(part.field("consequence") ?? part.field("body")), rest);
      const rest = tree
        .fields("alternative")
        .reduceRight<Node | null>(
          (after, part) => (/^el(?:se_)?if_clause/.test(part.type) ? own(part, after) : lower(part)),
          null,
        );
      return tree.field("initializer") ? block([lower(tree.field("initializer")), own(tree, rest)]) : own(tree, rest);
    }),
    ...each("try_statement", (tree) => ({
      kind: "try",
      body: block([tree.field("body"), ...tree.ofType("else_clause")].map(lower)),
      handlers: tree.ofType("except_clause", "catch_clause").map((clause) => lower(clause.children.at(-1))),
      last: lower(tree.ofType("finally_clause")[0]),
    })),
    ...each("while_statement while_expression while until", (tree) => ({
      kind: "loop",
      target: null,
      over: lower(tree.field("condition")),
      body: lower(tree.field("body")),
    })),
    ...Object.entries(makeRules(lower)).flatMap(([types, rule]) => each(types, rule)),
  ]);
  return lower;
}

/** `a = b`, or `a += b` as `a = a + b`. */
export function assignmentOf(tree: Tree, lower: Lower, target = lower(tree.field("left"))): Node {
  const sign = commonSign(tree.operator.replace(/[:=]/g, ""));
  const value = lower(tree.field("right"));
  return { kind: "assign", target, value: sign ? operator(sign, target, value) : value, line: tree.line };
}
