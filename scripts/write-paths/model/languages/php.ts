import { lazy } from "../../../core/collections.ts";
import {
  block,
  type ClassNode,
  callNode,
  declare,
  type FunctionNode,
  lastName,
  list,
  literal,
  memberNode,
  type Node,
  named,
  newClass,
  newUnit,
  type Parameter,
  type Property,
  switchOf,
  type Unit,
  withNamed,
} from "../ir.ts";
import { assignmentOf, lowering, stringOf, type Tree } from "../tree.ts";

export const lowerPhp = (root: Tree): Unit => ({ ...newUnit(), body: root.children.map(lower) });

const attributesOf = (tree: Tree): Node[] => tree.inside("attributes").flatMap(({ children }) => children.map(lower));
const optional = (tree: Tree | undefined): Node | undefined => tree && lower(tree);

function argumentsOf(tree: Tree | undefined): Node[] {
  const parts = tree?.children ?? [];
  const properties = parts
    .filter((part) => part.field("name"))
    .map((part): Property => [literal(part.textOf("name")), lower(part.children.at(-1))]);
  return withNamed(parts.filter((part) => !part.field("name")).map(lower), properties);
}

function parameterOf(tree: Tree): Parameter {
  return {
    name: tree.textOf("name"),
    type: optional(tree.field("type")),
    fallback: optional(tree.field("default_value")),
    decorators: attributesOf(tree),
    isField: tree.type === "property_promotion_parameter",
    collects: tree.type === "variadic_parameter" ? "positional" : undefined,
  };
}

function functionOf(tree: Tree): FunctionNode {
  const body = tree.field("body");
  const line = tree.field("name")?.line ?? tree.line;
  return {
    kind: "function",
    name: tree.textOf("name").replace("__construct", "constructor"),
    line,
    parameters: tree.inside("parameters").map(parameterOf),
    body: body
      ? lazy(
          (): Node =>
            tree.type === "arrow_function" ? { kind: "exit", how: "return", value: lower(body), line } : lower(body),
        )
      : null,
    decorators: attributesOf(tree),
    returns: optional(tree.field("return_type")),
    isStatic: tree.ofType("static_modifier").length > 0,
  };
}

function classOf(tree: Tree): ClassNode {
  const parts = tree.inside("body");
  const traits = parts.filter(({ type }) => type === "use_declaration");
  const bases = [...tree.ofType("base_clause"), ...traits, ...tree.ofType("class_interface_clause")];
  const made = newClass(tree.textOf("name"), tree.field("name")?.line ?? tree.line, {
    bases: bases.flatMap((clause) => clause.ofType("name", "qualified_name")).map(lower),
    decorators: attributesOf(tree),
    isInterface: tree.type === "interface_declaration",
    methods: parts.filter(({ type }) => type === "method_declaration").map(functionOf),
  });
  for (const part of parts) {
    for (const { children, line } of part.ofType("property_element", "const_element")) {
      const name = children[0]?.text.replace("$", "") ?? "";
      made.fields.push({
        name,
        line,
        value: optional(children[1]),
        type: optional(part.field("type")),
        decorators: attributesOf(part),
      });
    }
  }
  return made;
}

function access(tree: Tree): Node {
  const [of, name] = tree.children;
  const line = name?.line ?? tree.line;
  if (name?.text === "class") return lower(of);
  if (name?.type === "name" || tree.type.startsWith("scoped_property"))
    return memberNode(lower(of), name?.text.replace("$", "") ?? "", line);
  return { kind: "index", of: lower(of), keys: [lower(name)], line };
}

const SCOPES: Record<string, string> = { $this: "this", self: "this class", static: "this class", parent: "super" };

const lower = lowering((lower) => ({
  namespace_definition: (tree) => lower(tree.field("body")),
  namespace_use_declaration: (tree) => {
    const prefix = tree.ofType("namespace_name")[0]?.text;
    return block(
      (tree.field("body") ?? tree).ofType("namespace_use_clause").map((clause) => {
        const specifier = `${prefix ? `${prefix}\\` : ""}${clause.children[0]?.text}`.replace(/^\\/, "");
        return declare(
          clause.textOf("alias") || lastName(specifier),
          { kind: "import", specifier, name: null },
          tree.line,
        );
      }),
    );
  },
  "class_declaration interface_declaration trait_declaration enum_declaration": (tree) =>
    declare(tree.textOf("name"), classOf(tree), tree.line),
  function_definition: (tree) => declare(tree.textOf("name"), functionOf(tree), tree.line),
  "anonymous_function arrow_function": functionOf,
  attribute: (tree) =>
    callNode(named(lastName(tree.children[0]?.text ?? "")), argumentsOf(tree.field("parameters")), tree.line),
  "name qualified_name variable_name relative_scope primitive_type": ({ text, line }) =>
    named(Object.hasOwn(SCOPES, text) ? (SCOPES[text] ?? text) : text, line),
  union_type: (tree) => lower(tree.children[0]),
  "heredoc nowdoc": (tree) => stringOf(tree.field("value") ?? tree, lower),
  "member_access_expression nullsafe_member_access_expression class_constant_access_expression scoped_property_access_expression":
    access,
  "member_call_expression nullsafe_member_call_expression scoped_call_expression": (tree) =>
    callNode(access(tree), argumentsOf(tree.field("arguments")), tree.field("name")?.line ?? tree.line),
  function_call_expression: (tree) =>
    callNode(lower(tree.field("function")), argumentsOf(tree.field("arguments")), tree.line),
  object_creation_expression: (tree) => ({
    ...callNode(lower(tree.children[0]), argumentsOf(tree.ofType("arguments")[0]), tree.line),
    isNew: true,
  }),
  "require_expression require_once_expression include_expression include_once_expression": (tree) =>
    callNode(named("require"), tree.children.map(lower), tree.line),
  subscript_expression: ({ children, line }) => ({
    kind: "index",
    of: lower(children[0]),
    keys: children.slice(1).map(lower),
    line,
  }),
  array_creation_expression: ({ children }) =>
    children.some((element) => element.children.length > 1)
      ? {
          kind: "object",
          properties: children.map(({ children: [key, value] }, at) =>
            value ? [lower(key), lower(value)] : [key?.type === "variadic_unpacking" ? null : literal(at), lower(key)],
          ),
        }
      : list(children.map(lower)),
  variadic_unpacking: (tree) => ({ kind: "spread", of: lower(tree.children[0]) }),
  assignment_expression: (tree) => ({
    kind: "assign",
    target: lower(tree.field("left")),
    value: lower(tree.field("right")),
    declares: true,
    line: tree.line,
  }),
  augmented_assignment_expression: (tree) => assignmentOf(tree, lower),
  cast_expression: (tree) => callNode(named(tree.textOf("type")), [lower(tree.field("value"))], tree.line),
  foreach_statement: (tree) => {
    const [over, target] = tree.children;
    return {
      kind: "loop",
      over: lower(over),
      target: lower(target?.type === "pair" ? target.children[1] : target),
      body: lower(tree.field("body")),
    };
  },
  "switch_statement match_expression": (tree) =>
    switchOf(
      lower(tree.field("condition")),
      tree.inside("body").map((part) => ({
        tests: [...part.fields("value"), ...part.inside("conditional_expressions")].map(lower),
        body: part.children.filter(({ role }) => role !== "value" && role !== "conditional_expressions").map(lower),
      })),
    ),
}));
