import type { Class, Decorator, Node, Program } from "oxc-parser";
import type { CodeSymbol, SymbolKind } from "../../types.ts";
import { bareTypeName, firstOfEach, makeSymbol } from "../facts.ts";
import { boundIdentifiers, dottedName, isFunction, keyName, type NodeOf, type ScriptFile, unwrap } from "./nodes.ts";
import { controllerRoutes } from "./routes.ts";

interface Scope {
  file: ScriptFile;
  parent: string | null;
  /** False inside a namespace that is not exported. */
  isVisible: boolean;
  /** In `declare namespace`, members need no `export`. */
  isAmbient: boolean;
  /** Names that a separate statement exports. */
  exportedNames: Set<string>;
}

export function readSymbols(program: Program, file: ScriptFile): void {
  const aliases = program.body.flatMap(separateExports);
  const exportedNames = new Set(aliases.map(([, local]) => local));
  const scope = { file, parent: null, isVisible: true, isAmbient: false, exportedNames };
  for (const statement of program.body) readStatement(statement, scope, false);
  file.facts.symbols = firstOfEach(file.facts.symbols);
  const renamed = aliases.filter(([exported, local]) => exported !== local);
  if (renamed.length > 0) file.facts.aliases = renamed;
}

/** `export { a as b }`, `export default a`, `export = a` and the CommonJS forms, as [exported, local]. */
function separateExports(statement: Node): [string, string][] {
  const named = (exported: string | null, value: Node): [string, string][] => {
    const inner = unwrap(value);
    const local = "id" in inner && inner.id ? inner.id : inner;
    return exported !== null && local.type === "Identifier" ? [[exported, local.name]] : [];
  };
  if (statement.type === "ExportNamedDeclaration" && !statement.source) {
    return statement.specifiers.flatMap(({ exported, local }) => named(keyName(exported), local));
  }
  if (statement.type === "ExportDefaultDeclaration") return named("default", statement.declaration);
  if (statement.type === "TSExportAssignment") return named("default", statement.expression);
  if (statement.type !== "ExpressionStatement") return [];

  const exports: [string, string][] = [];
  const targets: string[] = [];
  let value: Node = statement.expression;
  for (; value.type === "AssignmentExpression"; value = value.right) targets.push(dottedName(value.left));
  for (const target of targets) {
    const [isExport, member] = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(target) ?? [];
    if (!isExport) continue;
    if (member || value.type !== "ObjectExpression") exports.push(...named(member ?? "default", value));
    else {
      const properties = value.properties.filter((property) => property.type === "Property");
      exports.push(
        ...properties.flatMap((property) => named(keyName(property.key, property.computed), property.value)),
      );
    }
  }
  return exports;
}

function readStatement(node: Node | null, scope: Scope, hasExport: boolean): void {
  const declare = (id: Node | null, kind: SymbolKind, details: Partial<CodeSymbol> = {}): CodeSymbol | null => {
    const name = id && keyName(id);
    if (!id || name === null) return null;
    const exported = scope.isVisible && (hasExport || scope.isAmbient || scope.exportedNames.has(name));
    const symbol = makeSymbol({
      name,
      kind,
      line: scope.file.lineAt(id.start),
      parent: scope.parent,
      exported,
      ...details,
    });
    scope.file.facts.symbols.push(symbol);
    return symbol;
  };
  const sourceOf = (inner: Node): string => scope.file.text.slice(inner.start, inner.end);

  switch (node?.type) {
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      readStatement(node.declaration, scope, true);
      break;
    case "FunctionDeclaration":
    case "TSDeclareFunction":
      declare(node.id, "function", { signature: signatureOf(node, scope.file) });
      break;
    case "VariableDeclaration":
      for (const { id, init } of node.declarations) {
        if (id.type === "Identifier" && init && isFunction(init)) {
          declare(id, "function", { signature: signatureOf(unwrap(init), scope.file) });
        } else for (const name of boundIdentifiers(id)) declare(name, "variable");
      }
      break;
    case "ClassDeclaration": {
      const parents = [node.superClass ?? [], node.implements ?? []].flat();
      const bases = parents.map((base) => bareTypeName(sourceOf(base)));
      const owner = declare(node.id, "class", { bases, decorators: decoratorNames(node.decorators) });
      if (owner) readMethods(node, owner, scope.file);
      break;
    }
    case "TSInterfaceDeclaration":
      declare(node.id, "interface", { bases: node.extends.map((base) => bareTypeName(sourceOf(base))) });
      break;
    case "TSTypeAliasDeclaration":
      declare(node.id, "type");
      break;
    case "TSEnumDeclaration":
      declare(node.id, "enum");
      break;
    case "TSModuleDeclaration": {
      let owner: CodeSymbol | null = null;
      for (const id of qualifiedParts(node.id)) {
        owner = declare(id, "module", owner ? { parent: owner.name } : {});
      }
      if (!owner) break;
      const isAmbient = scope.isAmbient || node.declare;
      const inner = {
        ...scope,
        parent: owner.name,
        isVisible: owner.exported,
        isAmbient,
        exportedNames: new Set<string>(),
      };
      for (const statement of node.body?.body ?? []) readStatement(statement, inner, false);
    }
  }
}

/** `namespace A.B` declares both. */
function qualifiedParts(id: Node): Node[] {
  return id.type === "TSQualifiedName" ? [...qualifiedParts(id.left), id.right] : [id];
}

function readMethods(node: Class, owner: CodeSymbol, file: ScriptFile): void {
  for (const member of node.body.body) {
    if (member.type !== "MethodDefinition" && member.type !== "TSAbstractMethodDefinition") continue;
    if (member.kind === "constructor") continue;
    const { key } = member;
    const name = keyName(key, member.computed) ?? `[${file.text.slice(key.start, key.end)}]`;
    const isHidden = name.startsWith("#") || member.accessibility === "private" || member.accessibility === "protected";
    const method = makeSymbol({
      name,
      kind: "method",
      line: file.lineAt(key.start),
      parent: owner.name,
      exported: owner.exported && !isHidden,
      signature: signatureOf(member.value, file),
      decorators: decoratorNames(member.decorators),
    });
    file.facts.symbols.push(method);
    file.facts.routes.push(...controllerRoutes(node.decorators, member.decorators, method));
  }
}

function decoratorNames(decorators: readonly Decorator[]): string[] {
  return decorators.map(({ expression }) =>
    dottedName(expression.type === "CallExpression" ? expression.callee : expression),
  );
}

function signatureOf(node: Node, { text }: ScriptFile): string {
  const { params, returnType } = node as NodeOf<"ArrowFunctionExpression">;
  const parameters = params.map(({ start, end }) => text.slice(start, end)).join(", ");
  return `(${parameters})${returnType ? text.slice(returnType.start, returnType.end) : ""}`;
}
