import { lazy } from "../../../core/collections.ts";
import {
  block,
  branch,
  type ClassNode,
  callNode,
  declare,
  dottedName,
  type FunctionNode,
  list,
  literal,
  memberNode,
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
import { assignmentOf, lowering, type Tree } from "../tree.ts";

export function lowerPython(root: Tree): Unit {
  const wildcards = root.ofType("import_from_statement").filter((tree) => tree.ofType("wildcard_import").length > 0);
  return {
    ...newUnit(),
    body: root.children.map(lower),
    wildcards: wildcards.map((tree) => tree.textOf("module_name")),
  };
}

function parameterOf(tree: Tree): Parameter[] {
  if (tree.type.endsWith("separator")) return [];
  const written = (tree.field("name") ?? (tree.type === "typed_parameter" ? tree.children[0] : tree))?.text ?? "";
  const collects = written.startsWith("**") ? "named" : written.startsWith("*") ? "positional" : undefined;
  const [type, fallback] = [tree.field("type"), tree.field("value")].map((part) => part && lower(part));
  return [{ name: written.replace(/^\*+/, ""), collects, type, fallback }];
}

function functionOf(tree: Tree, decorators: Node[] = []): FunctionNode {
  const body = (): Node => lower(tree.field("body"));
  return {
    kind: "function",
    name: tree.textOf("name"),
    line: tree.line,
    parameters: tree.inside("parameters").flatMap(parameterOf),
    body: lazy(
      tree.type === "lambda" ? (): Node => ({ kind: "exit", how: "return", value: body(), line: tree.line }) : body,
    ),
    decorators,
    returns: tree.field("return_type") && lower(tree.field("return_type")),
  };
}

function classOf(tree: Tree, decorators: Node[] = []): ClassNode {
  const bases = argumentsOf(tree.field("superclasses"));
  const made = newClass(tree.textOf("name"), tree.line, {
    decorators,
    bases: bases.filter(({ kind }) => kind !== "object"),
  });
  // `table=True` in the class line.
  for (const [key, value] of bases.flatMap((base) => (base.kind === "object" ? base.properties : [])))
    if (key?.kind === "literal")
      made.fields.push({ name: `class ${key.value}`, value, line: tree.line, decorators: [] });
  for (const statement of tree.inside("body").map(lower)) {
    if (statement.kind !== "assign") continue;
    const { value, type, line, target } = statement;
    if (value?.kind !== "function" || !value.name) {
      made.fields.push({ name: dottedName(target), value: value ?? undefined, type, line, decorators: [] });
      continue;
    }
    const marks = value.decorators.map(dottedName);
    if (!marks.includes("staticmethod")) value.receiver = value.parameters.shift()?.name;
    value.isStatic = marks.includes("classmethod");
    made.methods.push(value);
  }
  return made;
}

function definition(tree: Tree, decorators: Node[]): Node {
  const value = tree.type === "class_definition" ? classOf(tree, decorators) : functionOf(tree, decorators);
  return declare(value.name, value, tree.line);
}

function argumentsOf(tree: Tree | undefined): Node[] {
  if (tree?.type !== "argument_list") return tree ? [lower(tree)] : [];
  const isNamed = ({ type }: Tree): boolean => type === "keyword_argument" || type === "dictionary_splat";
  const properties = tree.children
    .filter(isNamed)
    .map(
      (part): Property =>
        part.field("name")
          ? [literal(part.textOf("name")), lower(part.field("value"))]
          : [null, lower(part.children[0])],
    );
  return withNamed(tree.children.filter((part) => !isNamed(part)).map(lower), properties);
}

function imports(tree: Tree): Node {
  const from = tree.field("module_name")?.text;
  return block(
    tree.fields("name").map((part) => {
      const [name, alias] = [part.field("name")?.text ?? part.text, part.field("alias")?.text];
      if (from) return declare(alias ?? name, { kind: "import", specifier: from, name }, tree.line);
      const specifier = alias ? name : (name.split(".")[0] ?? name);
      return declare(alias ?? specifier, { kind: "import", specifier, name: null }, tree.line);
    }),
  );
}

const lower = lowering((lower) => ({
  "import_statement import_from_statement": imports,
  "function_definition class_definition": (tree) => definition(tree, []),
  decorated_definition: (tree) => definition(tree.field("definition") ?? tree, tree.ofType("decorator").map(lower)),
  lambda: (tree) => functionOf(tree),
  "attribute member_type": ({ children }) =>
    memberNode(lower(children[0]), children[1]?.text ?? "", children[1]?.line ?? 0),
  subscript: (tree) => ({
    kind: "index",
    of: lower(tree.field("value")),
    keys: tree.fields("subscript").map(lower),
    line: tree.line,
  }),
  generic_type: ({ children, line }) => ({
    kind: "index",
    of: lower(children[0]),
    keys: children[1]?.children.map(lower) ?? [],
    line,
  }),
  union_type: (tree) => operator("|", ...tree.children.map(lower)),
  call: (tree) => {
    const callee = lower(tree.field("function"));
    if (callee.kind === "name" && callee.name === "super") return callee;
    return callNode(callee, argumentsOf(tree.field("arguments")), callee.kind === "member" ? callee.line : tree.line);
  },
  assignment: (tree) => ({
    kind: "assign",
    target: lower(tree.field("left")),
    value: tree.field("right") ? lower(tree.field("right")) : null,
    type: tree.field("type") && lower(tree.field("type")),
    declares: true,
    line: tree.line,
  }),
  augmented_assignment: (tree) => assignmentOf(tree, lower),
  named_expression: (tree) => declare(tree.textOf("name"), lower(tree.field("value")), tree.line),
  concatenated_string: (tree) => ({ kind: "text", parts: tree.children.map(lower) }),
  "list tuple set expression_list pattern_list tuple_pattern": (tree) => list(tree.children.map(lower)),
  list_splat: (tree) => ({ kind: "spread", of: lower(tree.children[0]) }),
  dictionary: (tree) => ({
    kind: "object",
    properties: tree.children.map((part) =>
      part.type === "pair" ? [lower(part.field("key")), lower(part.field("value"))] : [null, lower(part)],
    ),
  }),
  conditional_expression: ({ children }) => branch(lower(children[1]), lower(children[0]), lower(children[2])),
  "list_comprehension set_comprehension generator_expression dictionary_comprehension": (tree) =>
    tree.ofType("for_in_clause").reduceRight<Node>(
      (body, clause) => ({
        kind: "loop",
        target: lower(clause.field("left")),
        over: lower(clause.field("right")),
        body,
      }),
      lower(tree.field("body")),
    ),
  for_statement: (tree) => ({
    kind: "loop",
    target: lower(tree.field("left")),
    over: lower(tree.field("right")),
    body: lower(tree.field("body")),
  }),
  with_statement: (tree) =>
    (tree.children[0]?.children ?? []).reduceRight<Node>(
      (body, item) => {
        const value = item.field("value");
        const alias = value?.field("alias");
        return {
          kind: "with",
          value: lower(alias ? value?.children[0] : value),
          target: alias ? lower(alias) : null,
          body,
        };
      },
      lower(tree.field("body")),
    ),
  yield: (tree) => callNode(named("yield"), tree.children.map(lower), tree.line),
  assert_statement: (tree) =>
    branch(operator("!", lower(tree.children[0])), { kind: "exit", how: "throw", value: null, line: tree.line }),
  match_statement: (tree) =>
    switchOf(
      lower(tree.field("subject")),
      tree.inside("body").map((clause) => ({
        tests: clause
          .ofType("case_pattern")
          .filter(({ text }) => text !== "_")
          .map(lower),
        body: [lower(clause.field("consequence"))],
      })),
    ),
}));
