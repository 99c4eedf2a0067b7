import { oneLine } from "../../core/wording.ts";
import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { CodeSymbol, SourceFacts, SymbolKind } from "../types.ts";
import { bareTypeName, HTTP_METHODS, joinRoute, makeSymbol } from "./facts.ts";
import {
  addCall,
  addEnvRead,
  argumentsOf,
  childrenOfType,
  field,
  isCapitalised,
  lineOf,
  readTree,
  statementsOf,
  stringValue,
  textBetween,
} from "./syntax-tree.ts";

const KINDS: Record<string, SymbolKind> = {
  class_declaration: "class",
  interface_declaration: "interface",
  trait_declaration: "trait",
  enum_declaration: "enum",
  function_definition: "function",
  method_declaration: "method",
};

export function read(text: string): Promise<SourceFacts> {
  return readTree(text, {
    grammar: "php",
    declarations: (root, facts) => readStatements(root, facts, null),
    anywhere: {
      namespace_use_declaration: use,
      require_expression: include,
      require_once_expression: include,
      include_expression: include,
      include_once_expression: include,
      function_call_expression: call,
      member_call_expression: call,
      scoped_call_expression: call,
      subscript_expression: envIndex,
    },
    prose: ["comment", "string_content", "nowdoc_body", "text", "namespace_name"],
    mentionFilter: () => isCapitalised,
  });
}

const attributesOf = (node: SyntaxNode | null): SyntaxNode[] =>
  field(node, "attributes")?.descendantsOfType("attribute") ?? [];

function readStatements(container: SyntaxNode | null, facts: SourceFacts, owner: SyntaxNode | null): void {
  const parent = field(owner, "name")?.text ?? null;
  const declare = (name: SyntaxNode, kind: SymbolKind, details: Partial<CodeSymbol> = {}): void => {
    facts.symbols.push(makeSymbol({ name: name.text, kind, line: lineOf(name), parent, exported: true, ...details }));
  };
  for (const node of statementsOf(container)) {
    const [kind, nameNode, body] = [KINDS[node.type], field(node, "name"), field(node, "body")];
    if (kind && nameNode) {
      const parameters = field(node, "parameters");
      declare(nameNode, kind, {
        exported: !/private|protected/.test(childrenOfType(node, "visibility_modifier")[0]?.text ?? ""),
        signature: parameters ? textBetween(node, parameters, body).replace(/;$/, "") : undefined,
        decorators: attributesOf(node).map((attribute) => bareTypeName(attribute.text)),
        bases: childrenOfType(node, "base_clause", "class_interface_clause")
          .flatMap((clause) => clause.namedChildren)
          .map((base) => bareTypeName(base.text)),
      });
      if (kind === "method") attributeRoutes(node, owner, facts);
      else if (!parameters) readStatements(body, facts, node);
    } else if (node.type === "namespace_definition") {
      facts.namespaces.push(nameNode?.text ?? "");
      readStatements(body, facts, null);
    } else if (node.type === "if_statement") readStatements(body, facts, null);
    else if (node.type === "const_declaration" && !owner) {
      const names = childrenOfType(node, "const_element").flatMap((element) => element.firstNamedChild ?? []);
      for (const name of names) declare(name, "variable");
    }
  }
}

/** Symfony's `#[Route("/x", methods: ["POST"])]`. */
function attributeRoutes(method: SyntaxNode, owner: SyntaxNode | null, facts: SourceFacts): void {
  const routes = (node: SyntaxNode | null): SyntaxNode[] =>
    attributesOf(node).filter((attribute) => bareTypeName(attribute.text) === "Route");
  const pathOf = (route: SyntaxNode | undefined): string =>
    stringValue(
      field(route, "parameters")?.namedChildren.find((item) => (field(item, "name")?.text ?? "path") === "path"),
    ) ?? "";
  for (const route of routes(method)) {
    const path = joinRoute(pathOf(routes(owner)[0]), pathOf(route));
    const verbs = /methods:\s*(\[[^\]]*\]|\S+)/.exec(route.text)?.[1]?.match(/[A-Z]{3,}(?=['"\],)]|$)/g) ?? ["ANY"];
    const handler = field(method, "name")?.text ?? null;
    for (const verb of verbs) facts.routes.push({ method: verb, path, handler, line: lineOf(route) });
  }
}

function use(node: SyntaxNode, facts: SourceFacts): void {
  const prefix = childrenOfType(node, "namespace_name")[0]?.text;
  for (const clause of node.descendantsOfType("namespace_use_clause")) {
    const written = childrenOfType(clause, "qualified_name", "name")[0]?.text ?? "";
    const specifier = (prefix ? `${prefix}\\${written}` : written).replace(/^\\/, "");
    const alias = field(clause, "alias")?.text;
    const names = [bareTypeName(written)];
    facts.imports.push({ specifier, line: lineOf(clause), names, ...(alias ? { boundAs: [alias] } : {}) });
  }
}

function include(node: SyntaxNode, facts: SourceFacts): void {
  let value = node.firstNamedChild;
  if (value?.type === "parenthesized_expression") value = value.firstNamedChild;
  const isBesideFile = /^(?:__DIR__|dirname\( ?__FILE__ ?\))$/.test(oneLine(field(value, "left")?.text ?? ""));
  const specifier = stringValue(isBesideFile ? field(value, "right") : value);
  if (specifier) facts.imports.push({ specifier, line: lineOf(node), form: isBesideFile ? "relative" : "include" });
}

function call(node: SyntaxNode, facts: SourceFacts): void {
  const callee = addCall(facts, node, textBetween(node, null, field(node, "arguments")));
  if (/^\\?(?:getenv|env)$/.test(callee)) addEnvRead(facts, argumentsOf(node)[0]);
  const verb = /^(?:Route::|\$(?:app|router|group)->)(\w+)$/.exec(callee)?.[1] ?? "";
  if (!HTTP_METHODS.has(verb) && verb !== "any") return;
  const [first, action] = argumentsOf(node);
  const path = stringValue(first);
  if (path === null || !action) return;
  const [, controller, method] = /^\[?\s*([\w\\]+)::class(?:,\s*['"](\w+))?/.exec(action.text) ?? [];
  const handler = controller ? [bareTypeName(controller), method].filter(Boolean).join("@") : stringValue(action);
  facts.routes.push({ method: verb.toUpperCase(), path, handler, line: lineOf(node) });
}

function envIndex(node: SyntaxNode, facts: SourceFacts): void {
  if (node.firstNamedChild?.text !== "$_ENV") return;
  const isWrite = node.parent?.type === "assignment_expression" && field(node.parent, "left")?.equals(node);
  if (!isWrite) addEnvRead(facts, node.namedChild(1));
}
