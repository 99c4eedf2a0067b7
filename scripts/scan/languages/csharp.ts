import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { SourceFacts, SymbolKind } from "../types.ts";
import { bareTypeName, HTTP_METHODS, joinRoute, makeSymbol } from "./facts.ts";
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
  stringValue,
} from "./syntax-tree.ts";

const KINDS: Record<string, SymbolKind> = {
  class_declaration: "class",
  record_declaration: "class",
  struct_declaration: "struct",
  interface_declaration: "interface",
  enum_declaration: "enum",
  delegate_declaration: "type",
};

/**
 * `#if` may split a declaration anywhere, which the grammar cannot follow. All branches are read
 * together if that parses; else the first of each, as a compiler would with every `#if` true.
 */
export async function read(text: string): Promise<SourceFacts> {
  if (!text.includes("#if")) return readPlain(text);
  const whole = await readPlain(withoutDirectives(text, true));
  return whole.parse_error ? readPlain(withoutDirectives(text, false)) : whole;
}

function readPlain(text: string): Promise<SourceFacts> {
  return readTree(text, {
    grammar: "c-sharp",
    declarations: (root, facts) => readNamespace(root, "", facts),
    anywhere: { using_directive: using, invocation_expression: call },
    prose: ["comment", "string_literal", "verbatim_string_literal", "raw_string_literal", "string_content"],
    mentionFilter: () => isCapitalised,
  });
}

/** Blank lines keep the numbering. */
function withoutDirectives(text: string, keepsAllBranches: boolean): string {
  const isActive: boolean[] = [];
  return text.replace(/^.*$/gm, (line) => {
    const directive = /^\s*#\s*(if|elif|else|endif)\b/.exec(line)?.[1];
    if (directive && directive !== "if") isActive.pop();
    if (directive && directive !== "endif") isActive.push(keepsAllBranches || directive === "if");
    return directive || isActive.includes(false) ? "" : line;
  });
}

function membersOf(node: SyntaxNode | null): SyntaxNode[] {
  return node?.namedChildren.flatMap((child) => (child.type === "ERROR" ? membersOf(child) : [child])) ?? [];
}

function readNamespace(container: SyntaxNode | null, outer: string, facts: SourceFacts): void {
  for (const node of membersOf(container)) {
    // A file with a namespace has no top-level statements: those are what is left of a declaration that did not parse.
    if (node.type === "global_statement" && facts.namespaces.length === 0) facts.has_main = true;
    else if (node.type.endsWith("namespace_declaration")) {
      const name = `${outer}${field(node, "name")?.text}`;
      facts.namespaces.push(name);
      readNamespace(field(node, "body") ?? node, `${name}.`, facts);
    } else readType(node, facts);
  }
}

const hasModifier = (node: SyntaxNode, word: string): boolean =>
  childrenOfType(node, "modifier").some((modifier) => modifier.text === word);

/** Each attribute's name, and its first argument if that is a string. */
function attributesOf(node: SyntaxNode): [name: string, text: string | null][] {
  return childrenOfType(node, "attribute_list")
    .flatMap((list) => childrenOfType(list, "attribute"))
    .map((attribute) => {
      const first = childrenOfType(attribute, "attribute_argument_list")[0]?.firstNamedChild;
      return [bareTypeName(field(attribute, "name")?.text ?? ""), stringValue(first?.firstNamedChild)];
    });
}

function readType(node: SyntaxNode, facts: SourceFacts): void {
  const [declared, typeName] = [KINDS[node.type], field(node, "name")];
  if (!declared || !typeName) return;
  const kind = node.children.some((child) => child.type === "struct") ? "struct" : declared;
  const [parent, isPublic, outer] = [typeName.text, hasModifier(node, "public"), attributesOf(node)];
  const bases = (childrenOfType(node, "base_list")[0]?.namedChildren ?? []).flatMap(
    (base) => bareTypeName(base.text) || [],
  );
  const decorators = outer.map(([name]) => name);
  facts.symbols.push(
    makeSymbol({ name: parent, kind, line: lineOf(typeName), parent: null, exported: isPublic, decorators, bases }),
  );

  for (const member of membersOf(field(node, "body"))) {
    const nameNode = member.type === "method_declaration" && field(member, "name");
    if (!nameNode) continue;
    const [name, line, own] = [nameNode.text, lineOf(nameNode), attributesOf(member)];
    const exported =
      isPublic && (hasModifier(member, "public") || (kind === "interface" && !hasModifier(member, "private")));
    const signature = `${field(member, "parameters")?.text}: ${(field(member, "returns") ?? field(member, "type"))?.text}`;
    facts.symbols.push(
      makeSymbol({ name, kind: "method", line, parent, exported, signature, decorators: own.map(([title]) => title) }),
    );
    if (name === "Main" && hasModifier(member, "static")) facts.has_main = true;

    for (const [attribute, written] of own) {
      const verb = /^Http(\w+)$/.exec(attribute)?.[1]?.toLowerCase() ?? "";
      if (!HTTP_METHODS.has(verb)) continue;
      const tail = written ?? new Map(own).get("Route") ?? "";
      const prefix = /^~?\//.test(tail) ? "" : (new Map(outer).get("Route") ?? "");
      const path = joinRoute(prefix, tail.replace(/^~/, ""))
        .replace("[controller]", parent.replace(/Controller$/, ""))
        .replace("[action]", name);
      facts.routes.push({ method: verb.toUpperCase(), path, handler: name, line });
    }
  }
}

function using(node: SyntaxNode, facts: SourceFacts): void {
  const specifier = node.lastNamedChild?.text.replace(/^global::/, "");
  const isGlobal = node.firstChild?.type === "global";
  if (specifier) facts.imports.push({ specifier, line: lineOf(node), ...(isGlobal ? { form: "global" } : {}) });
}

function call(node: SyntaxNode, facts: SourceFacts): void {
  const callee = addCall(facts, node, field(node, "function")?.text ?? "");
  if (/(?:^|Environment\.)GetEnvironmentVariable$/.test(callee)) addEnvRead(facts, argumentsOf(node)[0]);
  const verb = /\.Map(\w+)$/.exec(callee)?.[1]?.toLowerCase() ?? "";
  if (!HTTP_METHODS.has(verb)) return;
  const [first, second] = argumentsOf(node);
  const path = stringValue(first);
  if (path === null || !first) return;
  facts.routes.push({ method: verb.toUpperCase(), path, handler: handlerName(second), line: lineOf(first) });
}
