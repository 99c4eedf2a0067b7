import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { CodeSymbol, SourceFacts } from "../types.ts";
import { bareTypeName, firstOfEach, HTTP_METHODS, makeSymbol } from "./facts.ts";
import {
  addCall,
  addEnvRead,
  argumentsOf,
  field,
  isCapitalised,
  lineOf,
  readTree,
  stringValue,
} from "./syntax-tree.ts";

const TRANSPARENT = /^(?:body_statement|ERROR|if|unless|then|else|elsif|begin|rescue)$/;
const VISIBILITY = /^(?:private|protected|public)$/;

export function read(text: string, path: string): Promise<SourceFacts> {
  const isRouteTable = /(?:^|\/)config\/routes(?:\.rb|\/)/.test(path);
  return readTree(text, {
    grammar: "ruby",
    declarations(root, facts) {
      readBody(root, facts, null);
      facts.symbols = firstOfEach(facts.symbols);
    },
    anywhere: { call: (node, facts) => call(node, facts, isRouteTable), element_reference: envIndex },
    prose: ["comment", "string_content", "heredoc_content"],
    mentionFilter: () => isCapitalised,
  });
}

function readBody(body: SyntaxNode | null, facts: SourceFacts, parent: string | null): void {
  let isPublic = true;
  const declare = (nameNode: SyntaxNode | null, details: Pick<CodeSymbol, "kind"> & Partial<CodeSymbol>): void => {
    if (!nameNode) return;
    facts.symbols.push(makeSymbol({ name: nameNode.text, line: lineOf(nameNode), parent, exported: true, ...details }));
  };
  const define = (method: SyntaxNode, exported: boolean): void => {
    const signature = field(method, "parameters")?.text ?? "()";
    declare(field(method, "name"), { kind: parent ? "method" : "function", exported, signature });
  };

  for (const node of body?.namedChildren ?? []) {
    const { type } = node;
    if (type === "class" || type === "module") {
      const written = field(node, "name");
      const nameNode = field(written, "name") ?? written;
      const scope = field(written, "scope");
      const bases = [bareTypeName(field(node, "superclass")?.lastNamedChild?.text ?? "")].filter(Boolean);
      declare(nameNode, { kind: type, bases, parent: scope ? bareTypeName(scope.text) : parent });
      readBody(field(node, "body"), facts, nameNode?.text ?? parent);
    } else if (type === "singleton_class") readBody(field(node, "body"), facts, parent);
    else if (type === "method") define(node, isPublic);
    else if (type === "singleton_method") define(node, true);
    else if (type === "identifier" && VISIBILITY.test(node.text)) isPublic = node.text === "public";
    else if (type === "assignment" && field(node, "left")?.type === "constant")
      declare(field(node, "left"), { kind: "variable" });
    else if (TRANSPARENT.test(type)) {
      if (field(node, "condition")?.text.includes("__FILE__")) facts.has_main = true;
      readBody(node, facts, parent);
    } else if (type === "call") {
      const modifier = field(node, "method")?.text ?? "";
      const isHiding = /^(?:private|protected)/.test(modifier);
      for (const argument of argumentsOf(node)) {
        if (argument.type.endsWith("method")) define(argument, !isHiding);
        else if (isHiding) hide(facts, parent, argument.text.replace(/^:/, ""));
      }
    }
  }
}

/** `private :name`, after the method. */
function hide(facts: SourceFacts, parent: string | null, name: string): void {
  for (const symbol of facts.symbols) if (symbol.parent === parent && symbol.name === name) symbol.exported = false;
}

function call(node: SyntaxNode, facts: SourceFacts, isRouteTable: boolean): void {
  const [receiver, method] = [field(node, "receiver")?.text, field(node, "method")?.text ?? "call"];
  const callee = addCall(facts, node, receiver ? `${receiver}.${method}` : method);
  const line = lineOf(node);
  if (/^(?:::)?ENV\.fetch$/.test(callee)) addEnvRead(facts, argumentsOf(node)[0]);
  else if (/^(?:Kernel\.)?(?:require|require_relative|autoload)$/.test(callee)) {
    const specifier = stringValue(argumentsOf(node).at(-1));
    if (specifier)
      facts.imports.push({ specifier, line, ...(method === "require_relative" ? { form: "relative" } : {}) });
  } else if (HTTP_METHODS.has(callee) && (isRouteTable || field(node, "block"))) {
    const [first] = argumentsOf(node);
    const path = stringValue(field(first, "key") ?? first);
    if (path === null || !(isRouteTable || path.startsWith("/"))) return;
    const handler = /["']([\w/]+#\w+)["']/.exec(field(node, "arguments")?.text ?? "")?.[1] ?? null;
    facts.routes.push({ method: callee.toUpperCase(), path, handler, line });
  }
}

function envIndex(node: SyntaxNode, facts: SourceFacts): void {
  if (!/^(?:::)?ENV$/.test(field(node, "object")?.text ?? "")) return;
  const isWrite = node.parent?.type === "assignment" && field(node.parent, "left")?.equals(node);
  if (!isWrite) addEnvRead(facts, node.namedChild(1));
}
