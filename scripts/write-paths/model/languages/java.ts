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
import { assignmentOf, lowering, type Tree } from "../tree.ts";

export function lowerJava(root: Tree): Unit {
  const unit = newUnit();
  for (const tree of root.children) {
    const specifier = tree.children[0]?.text ?? "";
    if (tree.type !== "import_declaration")
      unit.body.push(tree.type === "package_declaration" ? block([]) : lower(tree));
    else if (tree.ofType("asterisk").length > 0) unit.wildcards.push(specifier);
    else unit.body.push(declare(lastName(specifier), { kind: "import", specifier, name: null }, tree.line));
  }
  return unit;
}

const annotationsOf = (tree: Tree): Node[] => tree.ofType("modifiers")[0]?.children.map(lower) ?? [];

function parameterOf(tree: Tree): Parameter {
  const name = tree.textOf("name") || (tree.children.at(-1) ?? tree).text;
  const collects = tree.type === "spread_parameter" ? "positional" : undefined;
  return { name, collects, type: tree.field("type") && lower(tree.field("type")), decorators: annotationsOf(tree) };
}

function functionOf(tree: Tree): FunctionNode {
  const parameters = tree.field("parameters");
  const body = tree.field("body");
  const line = tree.field("name")?.line ?? tree.line;
  const isExpression = tree.type === "lambda_expression" && body?.type !== "block";
  return {
    kind: "function",
    name: tree.type === "constructor_declaration" ? "constructor" : tree.textOf("name"),
    line,
    parameters: (parameters?.type === "identifier" ? [parameters] : (parameters?.children ?? [])).map(parameterOf),
    body: body
      ? lazy((): Node => (isExpression ? { kind: "exit", how: "return", value: lower(body), line } : lower(body)))
      : null,
    decorators: annotationsOf(tree),
    returns: tree.field("type") && lower(tree.field("type")),
  };
}

function classOf(tree: Tree): ClassNode {
  const bases = tree.ofType("superclass", "super_interfaces", "extends_interfaces").flatMap(({ children }) => children);
  const made = newClass(tree.textOf("name"), tree.field("name")?.line ?? tree.line, {
    bases: bases.flatMap((base) => (base.type === "type_list" ? base.children : base)).map(lower),
    decorators: annotationsOf(tree),
    isInterface: tree.type === "interface_declaration",
  });
  for (const { name, type, decorators = [] } of tree.inside("parameters").map(parameterOf))
    made.fields.push({ name, type, decorators, line: tree.line });
  for (const part of tree.inside("body")) {
    const { line } = part;
    if (/^(?:method|constructor)_declaration$/.test(part.type)) made.methods.push(functionOf(part));
    else if (/^(?:class|record|interface|enum)_declaration$/.test(part.type))
      made.fields.push({ name: part.textOf("name"), value: classOf(part), line, decorators: [] });
    for (const each of part.fields("declarator")) {
      const value = each.field("value") && lower(each.field("value"));
      made.fields.push({
        name: each.textOf("name"),
        type: lower(part.field("type")),
        value,
        line,
        decorators: annotationsOf(part),
      });
    }
  }
  return made;
}

const lower = lowering((lower) => ({
  "class_declaration interface_declaration record_declaration enum_declaration": (tree) =>
    declare(tree.textOf("name"), classOf(tree), tree.line),
  "annotation marker_annotation": (tree) => {
    const parts = tree.inside("arguments");
    const pairs = parts.filter(({ type }) => type === "element_value_pair");
    const properties = pairs.map((pair): Property => [literal(pair.textOf("key")), lower(pair.field("value"))]);
    return callNode(
      named(lastName(tree.textOf("name"))),
      withNamed(pairs.length > 0 ? [] : parts.map(lower), properties),
      tree.line,
    );
  },
  "element_value_array_initializer array_initializer": (tree) => list(tree.children.map(lower)),
  lambda_expression: functionOf,
  "this super integral_type boolean_type": (tree) => named(tree.text, tree.line),
  "field_access method_reference scoped_type_identifier": ({ children, line }) =>
    memberNode(lower(children[0]), children[1]?.text ?? "new", line),
  generic_type: ({ children, line }) => ({
    kind: "index",
    of: lower(children[0]),
    keys: children[1]?.children.map(lower) ?? [],
    line,
  }),
  method_invocation: (tree) => {
    const [name, line] = [tree.textOf("name"), tree.field("name")?.line ?? tree.line];
    const callee = tree.field("object") ? memberNode(lower(tree.field("object")), name, line) : named(name, line);
    return callNode(callee, tree.inside("arguments").map(lower), line);
  },
  object_creation_expression: (tree) => ({
    ...callNode(lower(tree.field("type")), tree.inside("arguments").map(lower), tree.line),
    isNew: true,
  }),
  local_variable_declaration: (tree) =>
    block(
      tree
        .fields("declarator")
        .map((each) =>
          declare(
            each.textOf("name"),
            each.field("value") ? lower(each.field("value")) : null,
            tree.line,
            lower(tree.field("type")),
          ),
        ),
    ),
  resource: (tree) => declare(tree.textOf("name"), lower(tree.field("value")), tree.line, lower(tree.field("type"))),
  try_with_resources_statement: (tree) => block([lower(tree.field("resources")), lower(tree.field("body"))]),
  cast_expression: (tree) => declare("cast value", lower(tree.field("value")), tree.line, lower(tree.field("type"))),
  assignment_expression: (tree) => assignmentOf(tree, lower),
  enhanced_for_statement: (tree) => {
    const name = tree.textOf("name");
    const body = block([declare(name, named(name), tree.line, lower(tree.field("type"))), lower(tree.field("body"))]);
    return { kind: "loop", target: named(name), over: lower(tree.field("value")), body };
  },
  switch_expression: (tree) =>
    switchOf(
      lower(tree.field("condition")),
      tree.inside("body").map((group) => ({
        tests: group.ofType("switch_label").flatMap(({ children }) => children.map(lower)),
        body: group.children.filter(({ type }) => type !== "switch_label").map(lower),
      })),
    ),
}));
