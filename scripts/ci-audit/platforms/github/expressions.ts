// Questions about GitHub's expressions, answered on GitHub's own syntax tree.
import { data, type Expr, Lexer, Parser } from "@actions/expressions";
import {
  Binary,
  ContextAccess,
  FunctionCall,
  Grouping,
  IndexAccess,
  Literal,
  Logical,
  Unary,
} from "@actions/expressions/ast";
import { memoize } from "../../../core/collections.ts";
import { errorMessage } from "../../../core/errors.ts";
import { placeholdersIn } from "../../script.ts";

const CONTEXTS = "github env vars job jobs steps runner secrets strategy matrix needs inputs".split(" ");
const FUNCTIONS = ["always", "cancelled", "success", "failure", "hashFiles"].map((name) => ({
  name,
  minArgs: 0,
  maxArgs: 255,
}));

/** Workflows repeat their expressions, and many rules ask about each. */
const parseOrFault = memoize((expression: string): Expr | string | undefined => {
  try {
    return new Parser(new Lexer(expression).lex().tokens, CONTEXTS, FUNCTIONS).parse();
  } catch (error) {
    return errorMessage(error);
  }
});

export function parseExpression(expression: string): Expr | undefined {
  const parsed = parseOrFault(expression);
  return typeof parsed === "string" ? undefined : parsed;
}

export function expressionFault(expression: string): string | undefined {
  const parsed = parseOrFault(expression);
  return typeof parsed === "string" ? parsed : undefined;
}

/** The expressions inside a value's `${{ }}`. */
export function expressionsIn(text: string): Expr[] {
  return placeholdersIn(text, "github-actions").flatMap(({ expression }) => parseExpression(expression) ?? []);
}

/** An `if` may leave its braces out. */
export function conditionsIn(text: string): Expr[] {
  return text.includes("${{") ? expressionsIn(text) : [parseExpression(text) ?? []].flat();
}

/** `A['b'][0].c` is `a.b.*.c`. Empty for what is no path. */
export function pathOf(node: Expr): string {
  if (node instanceof Grouping) return pathOf(node.group);
  if (node instanceof ContextAccess) return node.name.lexeme.toLowerCase();
  if (!(node instanceof IndexAccess)) return "";
  const parent = pathOf(node.expr);
  return parent && `${parent}.${stringOf(node.index)?.toLowerCase() ?? "*"}`;
}

export function stringOf(node: Expr | undefined): string | undefined {
  return node instanceof Literal && node.literal instanceof data.StringData ? node.literal.value : undefined;
}

export function callOf(node: Expr): { name: string; args: Expr[] } | undefined {
  return node instanceof FunctionCall ? { name: node.functionName.lexeme.toLowerCase(), args: node.args } : undefined;
}

function childrenOf(node: Expr): Expr[] {
  if (node instanceof Grouping) return [node.group];
  if (node instanceof Unary) return [node.expr];
  if (node instanceof Binary) return [node.left, node.right];
  if (node instanceof IndexAccess) return [node.expr, node.index];
  return node instanceof Logical || node instanceof FunctionCall ? node.args : [];
}

export function nodesOf(node: Expr): Expr[] {
  return [node, ...childrenOf(node).flatMap(nodesOf)];
}

export interface Flow {
  path: string;
  /** Inside `toJSON`, so all that lies below the path comes along. */
  isWhole: boolean;
}

/** The paths whose text can end up in the result. One that is only tested cannot. */
export function flowsOf(node: Expr, isWhole = false): Flow[] {
  const path = pathOf(node);
  if (path) return [{ path, isWhole }];
  const call = callOf(node);
  let carried: Expr[] = [];
  if (node instanceof Grouping) carried = [node.group];
  else if (node instanceof Logical) carried = node.operator.lexeme === "&&" ? node.args.slice(-1) : node.args;
  else if (node instanceof IndexAccess) carried = [node.expr];
  else if (call?.name === "case") carried = call.args.filter((_, at) => at % 2 === 1 || at === call.args.length - 1);
  else if (call && ["format", "join", "tojson", "fromjson"].includes(call.name)) carried = call.args;
  return carried.flatMap((inner) => flowsOf(inner, isWhole || call?.name === "tojson"));
}

export function flowsIn(text: string): Flow[] {
  return expressionsIn(text).flatMap((node) => flowsOf(node));
}

/** One test of a condition, with any negation worked in. */
export interface Test {
  node: Expr;
  /** `==` or `!=` for a comparison; otherwise whether the node must be true. */
  holds: boolean;
  /** Each side of a comparison as a path or a `'literal'`, in lower case; else the node's own path. */
  sides: string[];
}

function testOf(node: Expr, holds: boolean): Test {
  if (!(node instanceof Binary && /^[!=]=$/.test(node.operator.lexeme))) return { node, holds, sides: [pathOf(node)] };
  const side = (of: Expr): string =>
    of instanceof Literal ? `'${of.literal.coerceString().toLowerCase()}'` : pathOf(of);
  return { node, holds: holds === (node.operator.lexeme === "=="), sides: [side(node.left), side(node.right)] };
}

export function testsOf(node: Expr, holds = true): Test[] {
  if (node instanceof Unary) return testsOf(node.expr, !holds);
  const isJoin = node instanceof Grouping || node instanceof Logical;
  return isJoin ? childrenOf(node).flatMap((inner) => testsOf(inner, holds)) : [testOf(node, holds)];
}

/** Whether the condition can only be true when a test that `accepts` takes is. */
export function demands(node: Expr, accepts: (test: Test) => boolean, holds = true): boolean {
  if (node instanceof Unary) return demands(node.expr, accepts, !holds);
  if (node instanceof Grouping) return demands(node.group, accepts, holds);
  if (!(node instanceof Logical)) return accepts(testOf(node, holds));
  const met = (inner: Expr): boolean => demands(inner, accepts, holds);
  return (node.operator.lexeme === "&&") === holds ? node.args.some(met) : node.args.every(met);
}
