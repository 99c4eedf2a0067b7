import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { CodeSymbol, SourceFacts, SymbolKind } from "../types.ts";
import { bareTypeName, HTTP_METHODS, makeSymbol } from "./facts.ts";
import {
  addCall,
  addEnvRead,
  argumentsOf,
  childrenOfType,
  field,
  handlerName,
  isCapitalised,
  lineOf,
  readTree,
  statementsOf,
  stringValue,
  textBetween,
} from "./syntax-tree.ts";

const TYPE_KINDS: Record<string, SymbolKind> = { struct_type: "struct", interface_type: "interface" };

export function read(text: string): Promise<SourceFacts> {
  return readTree(text, {
    grammar: "go",
    declarations,
    anywhere: { import_spec: importSpec, call_expression: call },
    prose: ["comment", "interpreted_string_literal", "raw_string_literal"],
    // Any bare name may come from a sibling file. Very short ones are nearly always locals.
    mentionFilter({ imports }) {
      const packages = new Set(imports.flatMap((item) => item.boundAs ?? item.specifier.split(/[/.-]/).slice(-3)));
      return (name, qualifier) => (qualifier === null ? name.length > 3 : packages.has(qualifier));
    },
  });
}

function declarations(root: SyntaxNode, facts: SourceFacts): void {
  const declare = (nameNode: SyntaxNode | null, kind: SymbolKind, details: Partial<CodeSymbol> = {}): void => {
    if (!nameNode || nameNode.text === "_") return;
    const name = nameNode.text;
    const exported = isCapitalised(name);
    facts.symbols.push(makeSymbol({ name, kind, line: lineOf(nameNode), parent: null, exported, ...details }));
  };
  for (const node of statementsOf(root)) {
    const { type } = node;
    if (type === "package_clause") facts.namespaces.push(node.firstNamedChild?.text ?? "");
    else if (type === "function_declaration" || type === "method_declaration") {
      const signature = textBetween(node, field(node, "parameters"), field(node, "body"));
      const receiver = field(field(node, "receiver")?.firstNamedChild, "type");
      const parent = receiver && bareTypeName(receiver.text);
      declare(field(node, "name"), parent ? "method" : "function", { signature, parent });
    } else if (type === "type_declaration") {
      for (const spec of childrenOfType(node, "type_spec", "type_alias")) {
        declare(field(spec, "name"), TYPE_KINDS[field(spec, "type")?.type ?? ""] ?? "type");
      }
    } else if (type === "const_declaration" || type === "var_declaration") {
      const specs = childrenOfType(childrenOfType(node, "var_spec_list")[0] ?? node, "const_spec", "var_spec");
      const names = specs.flatMap((spec) => spec.childrenForFieldName("name"));
      for (const name of names) if (name.isNamed) declare(name, "variable");
    }
  }
  const hasMain = facts.symbols.some(({ name, kind }) => name === "main" && kind === "function");
  if (hasMain && facts.namespaces[0] === "main") facts.has_main = true;
}

function importSpec(node: SyntaxNode, facts: SourceFacts): void {
  const specifier = stringValue(field(node, "path"));
  const alias = field(node, "name")?.text;
  if (specifier) facts.imports.push({ specifier, line: lineOf(node), ...(alias ? { boundAs: [alias] } : {}) });
}

function call(node: SyntaxNode, facts: SourceFacts): void {
  const callee = addCall(facts, node, field(node, "function")?.text ?? "");
  if (callee === "os.Getenv" || callee === "os.LookupEnv") addEnvRead(facts, argumentsOf(node)[0]);
  const verb = callee.slice(callee.lastIndexOf(".") + 1).toLowerCase();
  const isMux = verb === "handlefunc" || verb === "handle";
  if (!callee.includes(".") || !(isMux || HTTP_METHODS.has(verb)) || /(?:^http|client)\.(?!Handle)\w+$/i.test(callee))
    return;
  const args = argumentsOf(node);
  const [, written, path] = /^(?:([A-Z]+) +)?(\/.*|)$/.exec(stringValue(args[0]) ?? "-") ?? [];
  const handler = args.at(-1);
  const isHandler = /^(?:identifier|selector_expression|func_literal|call_expression)$/.test(handler?.type ?? "");
  if (path === undefined || args.length < 2 || !isHandler) return;
  const method = isMux ? (written ?? chainedMethod(node) ?? "ANY") : verb.toUpperCase();
  facts.routes.push({ method, path, handler: handlerName(handler), line: lineOf(node) });
}

/** gorilla/mux: `HandleFunc(…).Methods("POST")`. */
function chainedMethod(route: SyntaxNode): string | null {
  if (field(route.parent, "field")?.text !== "Methods") return null;
  const [first] = argumentsOf(route.parent?.parent);
  return stringValue(first) ?? /Method(\w+)$/.exec(first?.text ?? "")?.[1]?.toUpperCase() ?? null;
}
