import { lazy } from "../../../core/collections.ts";
import {
  block,
  branch,
  callNode,
  declare,
  dottedName,
  type FunctionNode,
  lastName,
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
  type Unit,
} from "../ir.ts";
import { assignmentOf, lowering, type Tree } from "../tree.ts";

export function lowerRust(root: Tree): Unit {
  const unit = newUnit();
  unit.body = itemsOf(root.children, unit, "");
  return unit;
}

/** Each item with the attributes above it. */
function attributed(trees: readonly Tree[]): [Tree, Node[]][] {
  const items: [Tree, Node[]][] = [];
  let attributes: Node[] = [];
  for (const tree of trees) {
    if (tree.type === "attribute_item") attributes.push(lower(tree));
    else if (!JSON.stringify(attributes).includes('"name":"test"')) items.push([tree, attributes]);
    if (tree.type !== "attribute_item") attributes = [];
  }
  return items;
}

/** Methods are declared as `Type.method`, and an inline module's items join the file's. */
function itemsOf(trees: readonly Tree[], unit: Unit, owner: string): Node[] {
  return attributed(trees).flatMap(([tree, decorators]): Node[] => {
    const [name, { line }] = [tree.textOf("name"), tree];
    switch (tree.type) {
      case "use_declaration":
        return usesOf(tree.field("argument"), "", unit);
      case "function_item":
        return [declare(owner + name, functionOf(tree, decorators), line)];
      case "impl_item":
        return itemsOf(tree.inside("body"), unit, `${lastName(dottedName(lower(tree.field("type"))))}.`);
      case "mod_item":
        return [
          declare(name, { kind: "import", specifier: tree.field("body") ? "self" : `self::${name}`, name: null }, line),
          ...itemsOf(tree.inside("body"), unit, ""),
        ];
      case "struct_item":
      case "enum_item":
      case "trait_item": {
        const fields = attributed(tree.inside("body")).filter(([part]) => part.type === "field_declaration");
        const made = newClass(name, line, { decorators, isInterface: tree.type === "trait_item" });
        made.fields = fields.map(([part, own]) => ({
          name: part.textOf("name"),
          type: lower(part.field("type")),
          line: part.line,
          decorators: own,
        }));
        return [declare(name, made, line)];
      }
      case "const_item":
      case "static_item":
      case "type_item":
        return [declare(owner + name, lower(tree.field("value") ?? tree.field("type")), line)];
      default:
        return [];
    }
  });
}

function usesOf(tree: Tree | undefined, prefix: string, unit: Unit): Node[] {
  if (!tree) return [];
  if (tree.type === "use_list") return tree.children.flatMap((part) => usesOf(part, prefix, unit));
  if (tree.type === "scoped_use_list") return usesOf(tree.field("list"), `${prefix}${tree.textOf("path")}::`, unit);
  const specifier = (prefix + (tree.type === "use_as_clause" ? tree.textOf("path") : tree.text)).replace(/::self$/, "");
  if (tree.type !== "use_wildcard")
    return [declare(tree.textOf("alias") || lastName(specifier), { kind: "import", specifier, name: null }, tree.line)];
  unit.wildcards.push(specifier.replace(/::\*$/, ""));
  return [];
}

function parameterOf(tree: Tree): Parameter {
  const pattern = patternOf(tree.field("pattern") ?? tree);
  return {
    name: dottedName(pattern),
    pattern: pattern.kind === "name" ? undefined : pattern,
    type: tree.field("type") && lower(tree.field("type")),
  };
}

function functionOf(tree: Tree, decorators: Node[] = []): FunctionNode {
  const parts = tree.inside("parameters").filter(({ type }) => type !== "attribute_item");
  return {
    kind: "function",
    name: tree.textOf("name"),
    line: tree.line,
    parameters: parts.filter(({ type }) => type !== "self_parameter").map(parameterOf),
    body: lazy(() => lower(tree.field("body"))),
    decorators,
    returns: tree.field("return_type") && lower(tree.field("return_type")),
  };
}

/** `Some(x)`, `Json(x)` and `&mut x` all bind `x` to the value itself. */
function patternOf(tree: Tree | undefined): Node {
  if (!tree || tree.type === "identifier") return lower(tree);
  if (tree.type === "tuple_pattern") return list(tree.children.map(patternOf));
  if (tree.type !== "struct_pattern")
    return tree.children.length > 0 && tree.type !== "scoped_identifier" ? patternOf(tree.children.at(-1)) : NOTHING;
  return {
    kind: "object",
    properties: tree.ofType("field_pattern").map((part) => [literal(part.textOf("name")), named(part.textOf("name"))]),
  };
}

/** A macro's arguments are bare tokens. Paths, fields and calls among them are put back together. */
function tokensOf(tree: Tree | undefined): Node[] {
  const nodes: Node[] = [];
  let end = tree?.start ?? 0;
  for (const token of tree?.children ?? []) {
    const gap = tree?.text.slice(end - tree.start, token.start - tree.start).trim();
    const isJoined = gap === "." || gap === "::" || ((gap === "" || gap === "!") && token.type === "token_tree");
    const before = isJoined ? nodes.pop() : undefined;
    end = token.end;
    if (token.type === "token_tree")
      nodes.push(before ? callNode(before, tokensOf(token), token.line) : list(tokensOf(token)));
    else if (token.text === "await") nodes.push(before ?? NOTHING);
    else nodes.push(before ? memberNode(before, token.text, token.line) : lower(token));
  }
  return nodes;
}

function bind(tree: Tree): Node {
  const type = tree.field("type") && lower(tree.field("type"));
  return {
    kind: "assign",
    target: patternOf(tree.field("pattern")),
    value: lower(tree.field("value")),
    type,
    declares: true,
    line: tree.line,
  };
}

const lower = lowering((lower) => ({
  "attribute macro_invocation": ({ children, line }) =>
    callNode(children[0]?.text === "routes" ? named("routes!") : lower(children[0]), tokensOf(children.at(-1)), line),
  use_declaration: (tree) => block(usesOf(tree.field("argument"), "", newUnit())),
  function_item: (tree) => declare(tree.textOf("name"), functionOf(tree), tree.line),
  closure_expression: (tree) => functionOf(tree),
  self: () => named("this"),
  "crate super": ({ text }) => ({ kind: "import", specifier: text, name: null }),
  primitive_type: ({ text }) => named(text),
  "scoped_identifier scoped_type_identifier field_expression": ({ children }) =>
    children[1] ? memberNode(lower(children[0]), children[1].text, children[1].line) : lower(children[0]),
  generic_type: (tree) => ({
    kind: "index",
    of: lower(tree.field("type")),
    keys: tree
      .inside("type_arguments")
      .filter(({ type }) => type !== "lifetime")
      .map(lower),
    line: tree.line,
  }),
  generic_function: (tree) => lower(tree.field("function")),
  "reference_type reference_expression": (tree) => lower(tree.children.at(-1)),
  type_cast_expression: (tree) => lower(tree.field("value")),
  try_expression: (tree) => operator("?", lower(tree.children[0])),
  call_expression: (tree) => {
    const callee = lower(tree.field("function"));
    return callNode(callee, tree.inside("arguments").map(lower), callee.kind === "member" ? callee.line : tree.line);
  },
  let_condition: bind,
  let_declaration: (tree) =>
    tree.field("alternative") ? branch(operator("!", bind(tree)), lower(tree.field("alternative"))) : bind(tree),
  "assignment_expression compound_assignment_expr": (tree) => assignmentOf(tree, lower),
  "tuple_expression array_expression": (tree) => list(tree.children.map(lower)),
  struct_expression: (tree) => ({
    kind: "object",
    type: lower(tree.field("name")),
    properties: tree
      .inside("body")
      .map(
        ({ type, children }): Property => [
          type.startsWith("base") ? null : literal(children[0]?.text ?? ""),
          lower(children.at(-1)),
        ],
      ),
  }),
  for_expression: (tree) => ({
    kind: "loop",
    target: patternOf(tree.field("pattern")),
    over: lower(tree.field("value")),
    body: lower(tree.field("body")),
  }),
  match_expression: (tree) => {
    const subject = named("match subject");
    const arms = tree.inside("body").reduceRight<Node | null>((rest, arm) => {
      const bound: Node = {
        kind: "assign",
        target: patternOf(arm.field("pattern")?.children[0]),
        value: subject,
        declares: true,
        line: arm.line,
      };
      const body = block([bound, lower(arm.field("value"))]);
      return rest ? branch(operator("matches", subject), body, rest) : body;
    }, null);
    return block([declare("match subject", lower(tree.field("value")), tree.line), arms ?? NOTHING]);
  },
}));
