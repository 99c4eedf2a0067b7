import { oneLine } from "../../core/wording.ts";
import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { RawImport, SourceFacts, SymbolKind } from "../types.ts";
import { bareTypeName, HTTP_METHODS, makeSymbol } from "./facts.ts";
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
  function_item: "function",
  function_signature_item: "function",
  macro_definition: "function",
  struct_item: "struct",
  union_item: "struct",
  enum_item: "enum",
  trait_item: "trait",
  type_item: "type",
  const_item: "variable",
  static_item: "variable",
  mod_item: "module",
};

export function read(text: string): Promise<SourceFacts> {
  const readsBareVar = /\benv::(?:\{[^}]*)?\bvar(?:_os)?\s*[;,}]/.test(text);
  return readTree(text, {
    grammar: "rust",
    declarations: (root, facts) => readItems(root, facts, { parent: null, holdsMethods: false, allPublic: false }),
    anywhere: {
      use_declaration: use,
      extern_crate_declaration: externCrate,
      call_expression: (node, facts) => call(node, facts, readsBareVar),
      macro_invocation: macro,
    },
    prose: ["line_comment", "block_comment", "string_literal", "raw_string_literal"],
    mentionFilter({ imports }) {
      const bound = new Set(imports.flatMap((item) => item.boundAs ?? item.names ?? item.specifier));
      return (name, qualifier) => isCapitalised(name) || bound.has(name) || bound.has(qualifier ?? "");
    },
  });
}

interface Owner {
  parent: string | null;
  holdsMethods: boolean;
  /** A trait's methods carry no `pub`, and are as public as the trait. */
  allPublic: boolean;
}

function readItems(container: SyntaxNode | null, facts: SourceFacts, owner: Owner): void {
  let attributes: string[] = [];
  for (const node of statementsOf(container)) {
    if (node.type === "attribute_item") attributes.push(node.text.slice(2, -1));
    else if (!node.type.endsWith("comment")) {
      if (node.type === "impl_item") readImpl(node, facts);
      else if (node.type === "foreign_mod_item") readItems(field(node, "body"), facts, owner);
      else readItem(node, attributes, facts, owner);
      attributes = [];
    }
  }
}

function readImpl(node: SyntaxNode, facts: SourceFacts): void {
  const parent = bareTypeName(field(node, "type")?.text ?? "") || null;
  const trait = field(node, "trait");
  const implementer = facts.symbols.find((symbol) => symbol.name === parent && symbol.kind !== "method");
  if (trait && implementer) implementer.bases = [...(implementer.bases ?? []), bareTypeName(trait.text)];
  readItems(field(node, "body"), facts, { parent, holdsMethods: true, allPublic: trait !== null });
}

function readItem(node: SyntaxNode, attributes: string[], facts: SourceFacts, owner: Owner): void {
  const body = field(node, "body");
  const [kind, nameNode] = [KINDS[node.type], field(node, "name")];
  if (!kind || !nameNode || (owner.holdsMethods && kind !== "function")) return;
  const name = nameNode.text;
  const decorators = attributes.map((attribute) => attribute.replace(/\s*[(=][\s\S]*/, ""));
  const exported = owner.allPublic || node.firstChild?.text === "pub" || decorators.includes("macro_export");
  const parameters = field(node, "parameters");
  const signature = parameters ? textBetween(node, parameters, body).replace(/;$/, "") : undefined;
  const line = lineOf(nameNode);
  const { parent } = owner;
  facts.symbols.push(
    makeSymbol({ name, kind: owner.holdsMethods ? "method" : kind, line, parent, exported, signature, decorators }),
  );

  if (kind === "trait") readItems(body, facts, { parent: name, holdsMethods: true, allPublic: exported });
  else if (kind === "module" && body) readItems(body, facts, { parent: name, holdsMethods: false, allPublic: false });
  else if (kind === "module") {
    const paths = attributes.flatMap((attribute) => /^path\s*=\s*"(.+)"/.exec(attribute)?.[1] ?? []);
    facts.imports.push({ specifier: name, line, form: "mod", ...(paths.length > 0 ? { paths } : {}), ...within(node) });
  } else if (name === "main" && parent === null) facts.has_main = true;

  for (const attribute of attributes) {
    const [, verb = "", path = ""] = /^(?:\w+::)?(\w+)\(\s*"(\/[^"]*|)"/.exec(attribute) ?? [];
    if (HTTP_METHODS.has(verb)) facts.routes.push({ method: verb.toUpperCase(), path, handler: name, line });
  }
}

function within(node: SyntaxNode): Pick<RawImport, "within"> {
  const modules: string[] = [];
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (outer.type === "mod_item") modules.unshift(field(outer, "name")?.text ?? "");
  }
  return modules.length > 0 ? { within: modules } : {};
}

/** `a::{b, c as d}` is a::b and a::c, the second bound as d. */
function expand(node: SyntaxNode | null, prefix: string): { path: string; alias?: string }[] {
  if (!node || node.type.endsWith("comment")) return [];
  if (node.type === "use_list") return node.namedChildren.flatMap((item) => expand(item, prefix));
  if (node.type === "scoped_use_list")
    return expand(field(node, "list"), `${prefix}${field(node, "path")?.text ?? ""}::`);
  const written = node.type === "use_as_clause" ? field(node, "path")?.text : node.text;
  return [{ path: `${prefix}${written}`.replace(/\s|::self$/g, ""), alias: field(node, "alias")?.text }];
}

function use(node: SyntaxNode, facts: SourceFacts): void {
  const argument = field(node, "argument");
  if (!argument) return;
  const items = expand(argument, "");
  const names = items.map(({ path }) => path.slice(path.lastIndexOf(":") + 1));
  const aliased = items.some(({ alias }) => alias)
    ? { boundAs: names.map((name, at) => items[at]?.alias ?? name) }
    : {};
  const specifier = oneLine(
    (argument.type === "use_as_clause" ? (field(argument, "path") ?? argument) : argument).text,
  );
  const paths = items.map(({ path }) => path);
  facts.imports.push({ specifier, line: lineOf(node), names, paths, ...aliased, ...within(node) });
}

function externCrate(node: SyntaxNode, facts: SourceFacts): void {
  const specifier = field(node, "name")?.text;
  if (specifier) facts.imports.push({ specifier, line: lineOf(node), paths: [specifier] });
}

function call(node: SyntaxNode, facts: SourceFacts, readsBareVar: boolean): void {
  const callee = addCall(facts, node, field(node, "function")?.text ?? "");
  if (/(?:^|::)(?:env|dotenvy?)::var(?:_os)?$/.test(callee) || (readsBareVar && /^var(?:_os)?$/.test(callee))) {
    addEnvRead(facts, argumentsOf(node)[0]);
  } else if (callee.endsWith(".route")) {
    // axum's `get(list).post(create)` and actix's `web::get().to(list)`.
    const [first, handlers] = argumentsOf(node);
    const path = stringValue(first);
    if (path === null || !first) return;
    for (const [, verb = "", handler] of handlers?.text.matchAll(/\b(\w+)\((?:\)\.to\()?(?:([\w:]+)\))?/g) ?? []) {
      if (!HTTP_METHODS.has(verb)) continue;
      facts.routes.push({ method: verb.toUpperCase(), path, handler: handler ?? null, line: lineOf(first) });
    }
  }
}

/** A macro's arguments are bare tokens, so the reads inside them are found by their neighbours. */
function macro(node: SyntaxNode, facts: SourceFacts): void {
  if (!node.text.includes("env")) return;
  for (const tokens of node.descendantsOfType("token_tree")) {
    const before = node.text.slice(0, tokens.startIndex - node.startIndex).slice(-40);
    if (!/\b(?:(?:option_)?env\s*!|env::var(?:_os)?)\s*$/.test(before)) continue;
    addEnvRead(facts, childrenOfType(tokens, "string_literal")[0]);
  }
}
