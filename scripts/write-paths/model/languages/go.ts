import { lazy } from "../../../core/collections.ts";
import {
  block,
  callNode,
  declare,
  dottedName,
  type Field,
  type FunctionNode,
  lastName,
  list,
  literal,
  memberNode,
  type Node,
  newClass,
  newUnit,
  type Parameter,
  type Property,
  switchOf,
  type Unit,
} from "../ir.ts";
import { assignmentOf, lowering, type Tree } from "../tree.ts";

export const lowerGo = (root: Tree): Unit => ({ ...newUnit(), body: root.children.map(lower) });

function parametersOf(tree: Tree | undefined): Parameter[] {
  return (tree?.children ?? []).flatMap((part) => {
    const names = part.fields("name").map(({ text }) => text);
    const collects = part.type.startsWith("variadic") ? ("positional" as const) : undefined;
    return (names.length > 0 ? names : ["_"]).map((name) => ({ name, type: lower(part.field("type")), collects }));
  });
}

function functionOf(tree: Tree): FunctionNode {
  const result = tree.field("result");
  const results = result?.type === "parameter_list" ? parametersOf(result) : [];
  const namedResults = results.filter(({ name }) => name !== "_");
  const body = (): Node =>
    block([...namedResults.map(({ name, type }) => declare(name, null, tree.line, type)), lower(tree.field("body"))]);
  return {
    kind: "function",
    name: tree.textOf("name"),
    line: tree.line,
    parameters: parametersOf(tree.field("parameters")),
    body: tree.field("body") ? lazy(body) : null,
    decorators: [],
    returns:
      results.length > 1
        ? list(results.flatMap(({ type }) => type ?? []))
        : (results[0]?.type ?? (result && lower(result))),
    receiver: parametersOf(tree.field("receiver"))[0]?.name,
  };
}

function typeOf(name: string, tree: Tree): Node {
  const made = newClass(name, tree.line, { isInterface: tree.type === "interface_type" });
  made.methods = tree.ofType("method_elem").map(functionOf);
  made.bases = tree.ofType("type_elem").map(lower);
  if (!/^(?:struct|interface)_type$/.test(tree.type)) made.bases.push(lower(tree));
  for (const part of tree.ofType("field_declaration_list")[0]?.children ?? []) {
    const type = lower(part.field("type"));
    const names = part.fields("name").map(({ text }) => text);
    const field = (own: string): Field => ({
      name: own,
      type,
      line: part.line,
      tag: part.textOf("tag"),
      decorators: [],
    });
    if (names.length === 0) made.bases.push(type);
    made.fields.push(...(names.length > 0 ? names : [lastName(dottedName(type))]).map(field));
  }
  return made;
}

function composite(body: Tree | undefined, type: Tree | undefined): Node {
  const elements = body?.children ?? [];
  const isKeyed = elements[0]?.type === "keyed_element";
  if (/^(?:slice|array)_type$/.test(type?.type ?? "")) {
    const item = (element: Tree): Node =>
      element.children[0]?.type === "literal_value"
        ? composite(element.children[0], type?.field("element"))
        : lower(element);
    return list(elements.length > 0 ? elements.map(item) : [{ kind: "object", properties: [], type: lower(type) }]);
  }
  const properties = elements.map((element, at): Property => {
    if (!isKeyed) return [literal(at), lower(element)];
    const key = lower(element.children[0]);
    return [key.kind === "name" && type?.type !== "map_type" ? literal(key.name) : key, lower(element.children[1])];
  });
  return { kind: "object", properties, type: type && type.type !== "map_type" ? lower(type) : undefined };
}

/** By convention: the last element of the path, less its version and a `go-` or `.go`. */
function packageName(path: string): string {
  return (
    path
      .replace(/[/.]v\d+$/, "")
      .split("/")
      .at(-1) ?? ""
  ).replace(/^go-|[-.]go$/g, "");
}

const lower = lowering((lower) => ({
  import_spec: (tree) => {
    const specifier = tree.textOf("path").slice(1, -1);
    return declare(tree.textOf("name") || packageName(specifier), { kind: "import", specifier, name: null }, tree.line);
  },
  function_declaration: (tree) => declare(tree.textOf("name"), functionOf(tree), tree.line),
  method_declaration: (tree) =>
    declare(
      `${dottedName(parametersOf(tree.field("receiver"))[0]?.type)}.${tree.textOf("name")}`,
      functionOf(tree),
      tree.line,
    ),
  func_literal: functionOf,
  type_spec: (tree) => declare(tree.textOf("name"), typeOf(tree.textOf("name"), tree.field("type") ?? tree), tree.line),
  type_alias: (tree) => declare(tree.textOf("name"), lower(tree.field("type")), tree.line),
  struct_type: (tree) => typeOf("struct", tree),
  "interface_type function_type map_type channel_type": () => block([]),
  "slice_type array_type": (tree) => lower(tree.field("element")),
  generic_type: (tree) => ({
    kind: "index",
    of: lower(tree.field("type")),
    keys: tree.inside("type_arguments").map(lower),
    line: tree.line,
  }),
  "var_spec const_spec": (tree) =>
    block(
      tree.fields("name").map(({ text }, at) => {
        const value = tree.inside("value")[at];
        return declare(text, value ? lower(value) : null, tree.line, tree.field("type") && lower(tree.field("type")));
      }),
    ),
  short_var_declaration: (tree) => ({
    kind: "assign",
    target: lower(tree.field("left")),
    value: lower(tree.field("right")),
    declares: true,
    line: tree.line,
  }),
  assignment_statement: (tree) => assignmentOf(tree, lower),
  expression_list: ({ children }) => (children.length === 1 ? lower(children[0]) : list(children.map(lower))),
  "selector_expression qualified_type": ({ children }) =>
    memberNode(lower(children[0]), children[1]?.text ?? "", children[1]?.line ?? 0),
  index_expression: (tree) => ({
    kind: "index",
    of: lower(tree.field("operand")),
    keys: [lower(tree.field("index"))],
    line: tree.line,
  }),
  slice_expression: (tree) => lower(tree.field("operand")),
  call_expression: (tree) => {
    const callee = lower(tree.field("function"));
    const call = callNode(
      callee,
      tree.inside("arguments").map(lower),
      callee.kind === "member" ? callee.line : tree.line,
    );
    return { ...call, types: tree.inside("type_arguments").map(lower) };
  },
  variadic_argument: (tree) => ({ kind: "spread", of: lower(tree.children[0]) }),
  type_conversion_expression: (tree) =>
    tree.field("type")?.type === "generic_type"
      ? callNode(lower(tree.field("type")), [lower(tree.field("operand"))], tree.line)
      : lower(tree.field("operand")),
  type_assertion_expression: (tree) =>
    declare("asserted value", lower(tree.field("operand")), tree.line, lower(tree.field("type"))),
  composite_literal: (tree) => composite(tree.field("body"), tree.field("type")),
  literal_value: (tree) => composite(tree, undefined),
  for_statement: (tree) => {
    const [range] = tree.ofType("range_clause");
    const target = range?.inside("left")[1];
    return {
      kind: "loop",
      target: target ? lower(target) : null,
      over: lower(range?.field("right") ?? tree.children.at(-2)),
      body: lower(tree.field("body")),
    };
  },
  "expression_switch_statement type_switch_statement": (tree) =>
    block([
      lower(tree.field("initializer")),
      switchOf(
        tree.field("value") ? lower(tree.field("value")) : null,
        tree.ofType("expression_case", "type_case", "default_case").map((part) => ({
          tests: [...part.inside("value"), ...part.fields("type")].map(lower),
          body: [lower(part.ofType("statement_list")[0])],
        })),
      ),
    ]),
}));
