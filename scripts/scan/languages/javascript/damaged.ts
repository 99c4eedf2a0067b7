// oxc gives nothing for a file with a hard syntax error. tree-sitter reads around the damage.

import type { ScriptDialect } from "../../parsers/oxc.ts";
import type { SyntaxNode } from "../../parsers/tree-sitter.ts";
import type { SourceFacts, SymbolKind } from "../../types.ts";
import { firstOfEach } from "../facts.ts";
import {
  addCall,
  addEnvRead,
  argumentsOf,
  childrenOfType,
  field,
  lineOf,
  readTree,
  statementsOf,
  stringValue,
} from "../syntax-tree.ts";
import { ENV_OBJECT } from "./expressions.ts";

const KINDS: Record<string, SymbolKind> = {
  function_declaration: "function",
  generator_function_declaration: "function",
  function_signature: "function",
  class_declaration: "class",
  abstract_class_declaration: "class",
  interface_declaration: "interface",
  type_alias_declaration: "type",
  enum_declaration: "enum",
  internal_module: "module",
};

export function readDamaged(text: string, dialect: ScriptDialect): Promise<SourceFacts> {
  return readTree(text, {
    grammar: dialect.endsWith("x") ? "tsx" : "typescript",
    declarations(root, facts) {
      for (const statement of statementsOf(root)) readStatement(statement, facts);
      facts.symbols = firstOfEach(facts.symbols);
    },
    anywhere: {
      import_statement: (node, facts) => addImport(node, field(node, "source"), facts),
      export_statement: (node, facts) => addImport(node, field(node, "source"), facts),
      call_expression(node, facts) {
        const callee = addCall(facts, node, field(node, "function")?.text ?? "");
        if (callee === "require" || callee === "import") addImport(node, argumentsOf(node)[0], facts);
      },
      member_expression(node, facts) {
        const name = ENV_OBJECT.test(field(node, "object")?.text ?? "") && field(node, "property")?.text;
        if (name) facts.env_reads.push({ name, line: lineOf(node) });
      },
      subscript_expression(node, facts) {
        if (ENV_OBJECT.test(field(node, "object")?.text ?? "")) addEnvRead(facts, field(node, "index"));
      },
    },
    prose: [],
    mentionFilter: () => () => false,
  });
}

function addImport(node: SyntaxNode, source: SyntaxNode | null | undefined, facts: SourceFacts): void {
  const specifier = stringValue(source);
  if (specifier) facts.imports.push({ specifier, line: lineOf(node) });
}

function readStatement(statement: SyntaxNode, facts: SourceFacts): void {
  const exported = statement.type === "export_statement";
  const node = (exported && field(statement, "declaration")) || statement;
  const declare = (name: SyntaxNode | null, kind: SymbolKind, parent: string | null = null): void => {
    if (!name?.type.endsWith("identifier") || name.text === "constructor") return;
    facts.symbols.push({ name: name.text, kind, line: lineOf(name), parent, exported });
  };
  for (const declarator of childrenOfType(node, "variable_declarator")) {
    declare(field(declarator, "name"), field(declarator, "value")?.type.includes("function") ? "function" : "variable");
  }
  const kind = KINDS[node.type];
  if (!kind) return;
  declare(field(node, "name"), kind);
  for (const method of childrenOfType(field(node, "body"), "method_definition", "abstract_method_signature")) {
    declare(field(method, "name"), "method", field(node, "name")?.text);
  }
}
