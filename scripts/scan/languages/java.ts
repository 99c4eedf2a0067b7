import type { SyntaxNode } from "../parsers/tree-sitter.ts";
import type { SourceFacts, SymbolKind } from "../types.ts";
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
} from "./syntax-tree.ts";

const KINDS: Record<string, SymbolKind> = {
  class_declaration: "class",
  record_declaration: "class",
  interface_declaration: "interface",
  annotation_type_declaration: "interface",
  enum_declaration: "enum",
};

export function read(text: string): Promise<SourceFacts> {
  return readTree(text, {
    grammar: "java",
    declarations,
    anywhere: { method_invocation: call },
    prose: ["line_comment", "block_comment", "string_literal"],
    mentionFilter: () => isCapitalised,
  });
}

function declarations(root: SyntaxNode, facts: SourceFacts): void {
  for (const node of statementsOf(root)) {
    const name = childrenOfType(node, "scoped_identifier", "identifier")[0]?.text ?? "";
    if (node.type === "package_declaration") facts.namespaces.push(name);
    else if (node.type === "import_declaration") {
      const specifier = childrenOfType(node, "asterisk").length > 0 ? `${name}.*` : name;
      facts.imports.push({ specifier, line: lineOf(node), names: specifier.split(".").slice(-1) });
    } else readType(node, facts);
  }
}

interface Modifiers {
  words: string[];
  annotations: Map<string, SyntaxNode>;
}

function modifiersOf(node: SyntaxNode): Modifiers {
  const [modifiers] = childrenOfType(node, "modifiers");
  const annotations = childrenOfType(modifiers, "annotation", "marker_annotation");
  return {
    words: modifiers?.children.map((child) => child.type) ?? [],
    annotations: new Map(annotations.map((item) => [bareTypeName(field(item, "name")?.text ?? ""), item])),
  };
}

function readType(node: SyntaxNode, facts: SourceFacts): void {
  const [kind, typeName] = [KINDS[node.type], field(node, "name")];
  if (!kind || !typeName) return;
  const owner = modifiersOf(node);
  const isPublic = owner.words.includes("public");
  const bases = childrenOfType(node, "superclass", "super_interfaces", "extends_interfaces")
    .flatMap((clause) => (childrenOfType(clause, "type_list")[0] ?? clause).namedChildren)
    .map((base) => bareTypeName(base.text));
  const parent = typeName.text;
  const decorators = [...owner.annotations.keys()];
  facts.symbols.push(
    makeSymbol({ name: parent, kind, line: lineOf(typeName), parent: null, exported: isPublic, decorators, bases }),
  );

  const body = field(node, "body");
  for (const member of statementsOf(childrenOfType(body, "enum_body_declarations")[0] ?? body)) {
    const nameNode = member.type === "method_declaration" && field(member, "name");
    if (!nameNode) continue;
    const { words, annotations } = modifiersOf(member);
    const [name, line] = [nameNode.text, lineOf(nameNode)];
    const exported = isPublic && (words.includes("public") || (kind === "interface" && !words.includes("private")));
    const signature = `${field(member, "parameters")?.text}: ${field(member, "type")?.text}`;
    facts.symbols.push(
      makeSymbol({ name, kind: "method", line, parent, exported, signature, decorators: [...annotations.keys()] }),
    );
    if (name === "main" && words.includes("static")) facts.has_main = true;
    // A Feign client's mappings describe another service.
    if (owner.annotations.has("FeignClient")) continue;
    for (const route of routesOf(annotations, owner.annotations)) facts.routes.push({ ...route, handler: name, line });
  }
}

/** The paths in an annotation: [""] where it has none, and [] where they are not literal. */
function pathsOf(annotation: SyntaxNode | undefined): string[] {
  const value = argumentsOf(annotation)
    .filter((item) => item.type !== "element_value_pair" || /^(?:value|path)$/.test(field(item, "key")?.text ?? ""))
    .map((item) => field(item, "value") ?? item)[0];
  if (!value) return [""];
  const items = value.type === "element_value_array_initializer" ? value.namedChildren : [value];
  return items.flatMap((item) => stringValue(item) ?? []);
}

/** Spring's `@GetMapping` and `@RequestMapping`, and JAX-RS's `@GET` with `@Path`. */
function routesOf(own: Modifiers["annotations"], outer: Modifiers["annotations"]): { method: string; path: string }[] {
  const [prefix = ""] = pathsOf(outer.get("RequestMapping") ?? outer.get("Path"));
  return [...own].flatMap(([name, annotation]) => {
    const verb = name.replace(/Mapping$/, "").toLowerCase();
    const isJaxRs = name === verb.toUpperCase();
    if (name !== "RequestMapping" && !(HTTP_METHODS.has(verb) && (isJaxRs || name.endsWith("Mapping")))) return [];
    const method =
      verb === "request" ? (/RequestMethod\.(\w+)/.exec(annotation.text)?.[1] ?? "ANY") : verb.toUpperCase();
    return pathsOf(isJaxRs ? own.get("Path") : annotation).map((path) => ({ method, path: joinRoute(prefix, path) }));
  });
}

function call(node: SyntaxNode, facts: SourceFacts): void {
  const receiver = field(node, "object")?.text;
  const written = `${receiver ? `${receiver}.` : ""}${field(node, "name")?.text}`;
  addCall(facts, node, written);
  if (/^System\.getenv(?:\(\)\.get(?:OrDefault)?)?$/.test(written)) addEnvRead(facts, argumentsOf(node)[0]);
}
