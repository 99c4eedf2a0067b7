import { nameOf } from "../../core/paths.ts";
import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { CodeSymbol, SourceFacts } from "../types.ts";
import { bareTypeName, firstOfEach, HTTP_METHODS, makeSymbol } from "./facts.ts";
import {
  addCall,
  addEnvRead,
  argumentsOf,
  childrenOfType,
  field,
  handlerName,
  lineOf,
  readTree,
  stringValue,
} from "./syntax-tree.ts";

/** Statements whose contents still belong to the scope around them. */
const TRANSPARENT = /^(?:block|ERROR|(?:if|try|with)_statement|(?:elif|else|except|except_group|finally)_clause)$/;
const ENV_CALL = /^(?:(?:os\.)?getenv|(?:os\.)?environ\.(?:get|pop|setdefault))$/;

export function read(text: string, path: string): Promise<SourceFacts> {
  const isUrlTable = nameOf(path) === "urls.py";
  return readTree(text, {
    grammar: "python",
    declarations,
    anywhere: {
      import_statement: plainImport,
      import_from_statement: fromImport,
      future_import_statement: (node, facts) => facts.imports.push({ specifier: "__future__", line: lineOf(node) }),
      call: (node, facts) => call(node, facts, isUrlTable),
      decorator: decoratedRoute,
      // Most files never index `environ`, and subscripts are everywhere.
      ...(text.includes("environ[") ? { subscript: environSubscript } : {}),
    },
    prose: ["comment", "string_content"],
    mentionFilter({ imports }) {
      const bound = new Set(imports.flatMap((item) => item.boundAs ?? item.names ?? item.specifier.split(".")));
      return (name, qualifier) => bound.has("*") || bound.has(name) || bound.has(qualifier ?? "");
    },
  });
}

interface Scope {
  facts: SourceFacts;
  owner: CodeSymbol | null;
  /** The names in `__all__`, or "unknown" once it is computed. */
  publicNames: { value: string[] | "unknown" | null };
}

function declarations(root: SyntaxNode, facts: SourceFacts): void {
  const scope: Scope = { facts, owner: null, publicNames: { value: null } };
  readBlock(root, scope);
  facts.symbols = firstOfEach(facts.symbols);
  const listed = scope.publicNames.value;
  if (!Array.isArray(listed)) return;
  for (const symbol of facts.symbols) {
    symbol.exported = symbol.parent ? symbol.exported && listed.includes(symbol.parent) : listed.includes(symbol.name);
  }
}

function readBlock(block: SyntaxNode, scope: Scope): void {
  for (const node of block.namedChildren) {
    const { type } = node;
    if (type === "function_definition" || type === "class_definition") define(node, [], scope);
    else if (type === "decorated_definition") {
      const names = childrenOfType(node, "decorator").map((decorator) =>
        decorator.text.replace(/^@\s*|\s*[(#][\s\S]*/g, ""),
      );
      define(field(node, "definition"), names, scope);
    } else if (TRANSPARENT.test(type)) {
      if (type === "if_statement" && field(node, "condition")?.text.includes("__main__")) scope.facts.has_main = true;
      readBlock(node, scope);
    } else if (scope.owner) continue;
    else if (type === "expression_statement") assign(node.firstNamedChild, scope);
    else if (type === "type_alias_statement") {
      declare(node.descendantsOfType("identifier")[0], { kind: "type" }, scope);
    }
  }
}

function declare(
  nameNode: SyntaxNode | null | undefined,
  details: Pick<CodeSymbol, "kind" | "signature" | "decorators" | "bases">,
  { facts, owner }: Scope,
): CodeSymbol | null {
  if (!nameNode) return null;
  const name = nameNode.text;
  const isPublic = !name.startsWith("_") || (owner !== null && /^__\w+__$/.test(name));
  const exported = isPublic && (owner?.exported ?? true);
  const symbol = makeSymbol({ name, ...details, line: lineOf(nameNode), parent: owner?.name ?? null, exported });
  facts.symbols.push(symbol);
  return symbol;
}

function define(node: SyntaxNode | null, decorators: string[], scope: Scope): void {
  if (node?.type === "function_definition") {
    const returns = field(node, "return_type");
    const signature = `${field(node, "parameters")?.text.replace(/\s#.*/g, "")}${returns ? ` -> ${returns.text}` : ""}`;
    declare(field(node, "name"), { kind: scope.owner ? "method" : "function", signature, decorators }, scope);
  } else if (node && !scope.owner) {
    const parents = childrenOfType(field(node, "superclasses"), "identifier", "attribute", "subscript");
    const bases = parents.map((base) => bareTypeName(base.text));
    const owner = declare(field(node, "name"), { kind: "class", decorators, bases }, scope);
    const body = field(node, "body");
    if (owner && body) readBlock(body, { ...scope, owner });
  }
}

function assign(node: SyntaxNode | null, scope: Scope): void {
  if (!node) return;
  if (node.type !== "assignment") {
    if (node.text.startsWith("__all__")) scope.publicNames.value = "unknown";
    return;
  }
  const [left, right] = [field(node, "left"), field(node, "right")];
  for (const name of boundNames(left)) declare(name, { kind: "variable" }, scope);
  if (left?.text === "__all__") {
    const isLiteral = right?.type === "list" || right?.type === "tuple";
    const names = right?.namedChildren.filter((item) => item.type !== "comment").map(stringValue) ?? [];
    scope.publicNames.value = isLiteral && names.every((name) => name !== null) ? names : "unknown";
  }
  if (right?.type === "assignment") assign(right, scope);
}

function boundNames(target: SyntaxNode | null): SyntaxNode[] {
  if (target?.type === "identifier") return [target];
  return target?.type.includes("pattern") ? target.namedChildren.flatMap(boundNames) : [];
}

/** `a as b` is [a, b]. */
function nameAndAlias(node: SyntaxNode): [string, string] {
  const name = (field(node, "name") ?? node).text.replace(/[\s\\]/g, "");
  return [name, field(node, "alias")?.text ?? name];
}

function plainImport(node: SyntaxNode, facts: SourceFacts): void {
  for (const [specifier, alias] of node.childrenForFieldName("name").map(nameAndAlias)) {
    facts.imports.push({ specifier, line: lineOf(node), ...(alias === specifier ? {} : { boundAs: [alias] }) });
  }
}

function fromImport(node: SyntaxNode, facts: SourceFacts): void {
  const specifier = field(node, "module_name")?.text.replace(/[\s\\]/g, "");
  if (!specifier) return;
  const pairs = node.childrenForFieldName("name").map(nameAndAlias);
  const names = pairs.length > 0 ? pairs.map(([name]) => name) : ["*"];
  const aliased = pairs.some(([name, alias]) => name !== alias) ? { boundAs: pairs.map(([, alias]) => alias) } : {};
  facts.imports.push({ specifier, line: lineOf(node), names, ...aliased });
}

function call(node: SyntaxNode, facts: SourceFacts, isUrlTable: boolean): void {
  const callee = addCall(facts, node, field(node, "function")?.text ?? "");
  if (ENV_CALL.test(callee)) {
    const [first] = argumentsOf(node);
    addEnvRead(facts, first?.type === "keyword_argument" ? keyword(node, "key") : first);
  } else if (isUrlTable && /^(?:path|re_path|url)$/.test(callee)) {
    const [pattern, view] = argumentsOf(node);
    const path = stringValue(pattern);
    if (path === null || !view || view.text.startsWith("include(")) return;
    const handler = handlerName(view)?.replace(/\.as_view$/, "") ?? null;
    facts.routes.push({ method: "ANY", path, handler, line: lineOf(node) });
  }
}

function keyword(callNode: SyntaxNode, name: string): SyntaxNode | null {
  const argument = argumentsOf(callNode).find((item) => field(item, "name")?.text === name);
  return field(argument, "value");
}

function environSubscript(node: SyntaxNode, facts: SourceFacts): void {
  if (!/^(?:os\.)?environ$/.test(field(node, "value")?.text ?? "")) return;
  const { parent } = node;
  const isWrite =
    parent?.type === "delete_statement" || (parent?.type === "assignment" && field(parent, "left")?.equals(node));
  if (!isWrite) addEnvRead(facts, field(node, "subscript"));
}

/** FastAPI's and Flask's `@app.get("/x")` and `@app.route("/x", methods=[…])`. */
function decoratedRoute(decorator: SyntaxNode, facts: SourceFacts): void {
  const callNode = decorator.firstNamedChild;
  const verb = field(field(callNode, "function"), "attribute")?.text ?? "";
  if (!callNode || !(HTTP_METHODS.has(verb) || verb === "route" || verb === "api_route")) return;
  const path = stringValue(keyword(callNode, "path") ?? argumentsOf(callNode)[0]);
  // `@mock.patch("a.b")` has the same shape, and no slash.
  if (path === null || !/^(?:\/|$)/.test(path)) return;
  const listed = keyword(callNode, "methods")?.namedChildren.flatMap((item) => stringValue(item) ?? []);
  const handler = field(field(decorator.parent, "definition"), "name")?.text ?? null;
  for (const method of HTTP_METHODS.has(verb) ? [verb] : (listed ?? ["get"])) {
    facts.routes.push({ method: method.toUpperCase(), path, handler, line: lineOf(decorator) });
  }
}
