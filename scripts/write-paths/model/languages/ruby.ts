import { lazy } from "../../../core/collections.ts";
import {
  block,
  branch,
  type ClassNode,
  callNode,
  dottedName,
  type FunctionNode,
  list,
  literal,
  memberNode,
  NOTHING,
  type Node,
  named,
  newClass,
  newUnit,
  operator,
  type Parameter,
  type Property,
  switchOf,
  type Unit,
  withNamed,
} from "../ir.ts";
import { assignmentOf, lowering, stringOf, type Tree } from "../tree.ts";

/** The grammar puts a heredoc's text after the statement that opens it. */
const heredocs = new WeakMap<Tree, Tree>();

function pairHeredocs(tree: Tree, open: Tree[]): void {
  if (tree.type === "heredoc_beginning") open.push(tree);
  const beginning = tree.type === "heredoc_body" && open.shift();
  if (beginning) heredocs.set(beginning, tree);
  for (const child of tree.children) pairHeredocs(child, open);
}

export function lowerRuby(root: Tree): Unit {
  if (root.text.includes("<<")) pairHeredocs(root, []);
  return { ...newUnit(), body: root.children.map(lower) };
}

const COLLECTS: Record<string, Parameter["collects"]> = {
  splat_parameter: "positional",
  hash_splat_parameter: "named",
  block_parameter: "block",
};

function functionOf(tree: Tree, parts: Partial<FunctionNode> = {}): FunctionNode {
  const parameters = tree.inside("parameters").map((part) => ({
    name: part.textOf("name") || part.text,
    collects: COLLECTS[part.type],
    fallback: part.field("value") && lower(part.field("value")),
  }));
  const body = lazy(() => lower(tree.field("body")));
  return {
    kind: "function",
    name: tree.textOf("name").replace(/^initialize$/, "constructor"),
    line: tree.line,
    parameters,
    body,
    decorators: [],
    ...parts,
  };
}

function addMembers(made: ClassNode, parts: readonly Tree[], isStatic: boolean): void {
  let isPrivate = false;
  for (const part of parts) {
    const macro = part.textOf("method");
    if (part.type === "identifier" && /^(?:private|protected|public)$/.test(part.text))
      isPrivate = part.text !== "public";
    else if (part.type.endsWith("method"))
      made.methods.push(functionOf(part, { isPrivate, isStatic: isStatic || part.type !== "method" }));
    else if (part.type === "singleton_class") addMembers(made, part.inside("body"), true);
    else if (macro === "included" || macro === "class_methods" || macro === "concerning")
      addMembers(made, part.field("block")?.inside("body") ?? [], macro === "class_methods");
    else if (part.inside("arguments")[0]?.type === "method") addMembers(made, part.inside("arguments"), isStatic);
    else {
      const statement = lower(part);
      if (statement.kind === "assign")
        made.fields.push({
          name: dottedName(statement.target),
          value: statement.value ?? undefined,
          line: part.line,
          decorators: [],
        });
      else made.statements.push(statement);
      if (/^(?:include|extend|prepend)$/.test(macro)) made.bases.unshift(...part.inside("arguments").map(lower));
    }
  }
}

function classOf(tree: Tree): Node {
  const made = newClass(tree.textOf("name").replace(/^::/, ""), tree.line, {
    bases: tree.inside("superclass").map(lower),
  });
  addMembers(made, tree.inside("body"), false);
  return made;
}

function propertyOf(tree: Tree): Property {
  if (tree.type !== "pair") return [null, lower(tree.children[0])];
  return [
    lower(tree.field("key")),
    tree.field("value") ? lower(tree.field("value")) : named(tree.textOf("key"), tree.line),
  ];
}

/** `&:save` is a block that calls `save`. */
function symbolBlock(name: string, line: number): FunctionNode {
  const body = callNode(memberNode(named("item"), name, line), [], line);
  return {
    kind: "function",
    name: "",
    line,
    parameters: [{ name: "item" }],
    body: () => body,
    decorators: [],
    isBlock: true,
  };
}

function callOf(tree: Tree): Node {
  const parts = tree.inside("arguments").filter(({ type }) => type !== "heredoc_body");
  const isNamed = ({ type }: Tree): boolean => type === "pair" || type === "hash_splat_argument";
  const args = withNamed(
    parts.filter((part) => !isNamed(part) && part.type !== "block_argument").map(lower),
    parts.filter(isNamed).map(propertyOf),
  );
  const passed = parts.find(({ type }) => type === "block_argument")?.children[0];
  const given = tree.field("block");
  if (given) args.push(functionOf(given, { isBlock: true }));
  else if (passed)
    args.push(passed.type === "simple_symbol" ? symbolBlock(passed.text.slice(1), tree.line) : lower(passed));
  const [name, line] = [tree.textOf("method") || "call", tree.field("method")?.line ?? tree.line];
  if (tree.field("receiver")) return callNode(memberNode(lower(tree.field("receiver")), name, line), args, line);
  if (name === "raise" || name === "fail") return { kind: "exit", how: "throw", value: args[0] ?? null, line };
  return callNode(named(name, line), args, line);
}

function targetOf(tree: Tree | undefined): Node {
  return tree?.type === "call"
    ? memberNode(lower(tree.field("receiver")), tree.textOf("method"), tree.line)
    : lower(tree);
}

const lower = lowering((lower) => ({
  "class module": classOf,
  "method singleton_method": (tree) => ({
    kind: "assign",
    target: named(tree.textOf("name")),
    value: functionOf(tree),
    declares: true,
    line: tree.line,
  }),
  lambda: (tree) => functionOf(tree, { body: lazy(() => lower(tree.field("body")?.field("body"))) }),
  call: callOf,
  "constant scope_resolution": ({ text, line }) => named(text, line),
  self: () => named("this"),
  super: ({ line }) => callNode(named("super"), [], line),
  instance_variable: ({ text, line }) => memberNode(named("this"), text, line),
  global_variable: ({ text, line }) => named(text, line),
  "simple_symbol hash_key_symbol": ({ text }) => literal(text.replace(/^:/, "")),
  "bare_symbol bare_string delimited_symbol": (tree) => stringOf(tree, lower),
  heredoc_beginning: (tree) => stringOf(heredocs.get(tree) ?? tree, lower),
  "heredoc_body regex": () => NOTHING,
  "array symbol_array string_array left_assignment_list right_assignment_list": (tree) =>
    list(tree.children.map(lower)),
  hash: (tree) => ({ kind: "object", properties: tree.children.map(propertyOf) }),
  splat_argument: (tree) => ({ kind: "spread", of: lower(tree.children[0]) }),
  element_reference: ({ children, line }) => ({
    kind: "index",
    of: lower(children[0]),
    keys: children.slice(1).map(lower),
    line,
  }),
  "assignment operator_assignment": (tree) => assignmentOf(tree, lower, targetOf(tree.field("left"))),
  binary: (tree) => {
    const [left = NOTHING, right = NOTHING] = tree.children.map(lower);
    if (tree.operator === "<<") return callNode(memberNode(left, "<<", tree.line), [right], tree.line);
    return operator({ and: "&&", or: "||" }[tree.operator] ?? tree.operator, left, right);
  },
  if_modifier: (tree) => branch(lower(tree.field("condition")), lower(tree.field("body"))),
  "unless unless_modifier": (tree) =>
    branch(
      operator("!", lower(tree.field("condition"))),
      lower(tree.field("body") ?? tree.field("consequence")),
      lower(tree.field("alternative")),
    ),
  yield: (tree) => callNode(named("yield"), tree.children[0]?.children.map(lower) ?? [], tree.line),
  case: (tree) =>
    switchOf(
      tree.field("value") ? lower(tree.field("value")) : null,
      tree.ofType("when", "else").map((part) => ({
        tests: part.fields("pattern").map(lower),
        body: [lower(part.type === "else" ? part : part.field("body"))],
      })),
    ),
  "body_statement begin": (tree) => {
    const body = block(tree.children.filter(({ type }) => !/^(?:rescue|ensure|heredoc_body)$/.test(type)).map(lower));
    const handlers = tree.ofType("rescue").map((clause) => lower(clause.field("body")));
    const [last] = tree.ofType("ensure");
    return handlers.length > 0 || last ? { kind: "try", body, handlers, last: lower(last) } : body;
  },
}));
