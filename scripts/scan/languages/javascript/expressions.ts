// Imports, environment reads and calls count at any depth, so one pass over the tree finds them all.

import type { Node, Program } from "oxc-parser";
import { visitScript } from "../../parsers/oxc.ts";
import type { RawImport } from "../../types.ts";
import { isEnvName } from "../facts.ts";
import { dottedName, keyName, literalText, type NodeOf, type ScriptFile, unwrap } from "./nodes.ts";
import { isRouterFactory, routeOfCall } from "./routes.ts";

export const ENV_OBJECT = /^(?:(?:globalThis\.)?process|import\.meta|Bun)\.env$/;

type Binding = [name: string, local: string];

export function readExpressions(program: Program, file: ScriptFile): void {
  const { facts } = file;
  const uses = new Map<string, number>();
  const moduleMembers: string[] = [];
  const wholeModules = new Set<string>();
  const routers = new Set<string>();
  /** Parents are visited first, and leave word here for the node below. */
  const requireBindings = new Map<Node, Binding[]>();
  const notReads = new Set<Node>();

  const addImport = (node: Node, source: Node | null | undefined, bindings: Binding[] = []): void => {
    const specifier = literalText(source);
    if (specifier === null) return;
    const item: RawImport = { specifier, line: file.lineAt(node.start), names: bindings.map(([name]) => name) };
    if (bindings.some(([name, local]) => name !== local)) item.boundAs = bindings.map(([, local]) => local);
    if (node.type.startsWith("Export")) item.form = "re-export";
    for (const [name, local] of bindings) if (name === "*") wholeModules.add(local);
    facts.imports.push(item);
  };
  const addEnvRead = (name: string | null, node: Node): void => {
    if (isEnvName(name)) facts.env_reads.push({ name, line: file.lineAt(node.start) });
  };
  const readEnvPattern = (pattern: Node, value: Node): void => {
    if (pattern.type !== "ObjectPattern" || !ENV_OBJECT.test(dottedName(value))) return;
    for (const item of pattern.properties)
      if (item.type === "Property") addEnvRead(keyName(item.key, item.computed), item);
  };
  const readCall = (node: NodeOf<"CallExpression" | "NewExpression">): void => {
    const callee = dottedName(node.callee);
    if (callee) facts.calls.push([callee, file.lineAt(node.start)]);
    if (node.type === "NewExpression") return;
    const [first] = node.arguments;
    // `process.env.hasOwnProperty(…)` reads no variable of that name.
    notReads.add(node.callee);
    if (callee === "require") addImport(node, first, requireBindings.get(node));
    else if (callee === "Deno.env.get") addEnvRead(literalText(first), node);
    else {
      const route = routeOfCall(node, callee, routers, file);
      if (route) facts.routes.push(route);
    }
  };

  visitScript(program, (node) => {
    switch (node.type) {
      case "Identifier":
      case "JSXIdentifier":
        uses.set(node.name, (uses.get(node.name) ?? 0) + 1);
        break;
      case "MemberExpression": {
        const object = unwrap(node.object);
        if (object.type === "Identifier" && wholeModules.has(object.name)) {
          moduleMembers.push(keyName(node.property, node.computed) ?? "");
        } else if (object.type === "MemberExpression" && keyName(object.property, object.computed) === "env") {
          if (!notReads.has(node) && ENV_OBJECT.test(dottedName(object))) {
            addEnvRead(keyName(node.property, node.computed), node.property);
          }
        }
        break;
      }
      case "TSQualifiedName":
        if (node.left.type === "Identifier" && wholeModules.has(node.left.name)) moduleMembers.push(node.right.name);
        break;
      case "CallExpression":
      case "NewExpression":
        readCall(node);
        break;
      case "VariableDeclarator":
        if (!node.init) break;
        readEnvPattern(node.id, node.init);
        if (node.init.type === "CallExpression") requireBindings.set(node.init, patternBindings(node.id));
        if (node.id.type === "Identifier" && isRouterFactory(node.init)) routers.add(node.id.name);
        break;
      case "AssignmentExpression":
        if (node.operator === "=") notReads.add(node.left);
        readEnvPattern(node.left, node.right);
        break;
      case "AssignmentPattern":
        readEnvPattern(node.left, node.right);
        break;
      case "UnaryExpression":
        if (node.operator === "delete") notReads.add(node.argument);
        break;
      case "ImportDeclaration":
        addImport(node, node.source, node.specifiers.map(importBinding));
        break;
      case "ExportNamedDeclaration":
        addImport(
          node,
          node.source,
          node.specifiers.map(({ local, exported }) => [keyName(local) ?? "", keyName(exported) ?? ""]),
        );
        break;
      case "ExportAllDeclaration":
        addImport(node, node.source, [["*", (node.exported && keyName(node.exported)) ?? "*"]]);
        break;
      case "ImportExpression":
      case "TSImportType":
        addImport(node, node.source);
        break;
      case "TSImportEqualsDeclaration":
        if (node.moduleReference.type !== "TSExternalModuleReference") break;
        addImport(node, node.moduleReference.expression, [["*", node.id.name]]);
    }
  });

  const imported = facts.imports.flatMap((item) => item.boundAs ?? item.names ?? []);
  facts.mentions = [...new Set([...imported, ...moduleMembers])].map((name) => [name, uses.get(name) ?? 1]);
}

function importBinding(specifier: NodeOf<"ImportDeclaration">["specifiers"][number]): Binding {
  if (specifier.type === "ImportSpecifier") return [keyName(specifier.imported) ?? "", specifier.local.name];
  return [specifier.type === "ImportDefaultSpecifier" ? "default" : "*", specifier.local.name];
}

function patternBindings(pattern: Node): Binding[] {
  if (pattern.type === "Identifier")
    return [
      ["default", pattern.name],
      ["*", pattern.name],
    ];
  if (pattern.type !== "ObjectPattern") return [];
  return pattern.properties.flatMap((item): Binding[] =>
    item.type === "Property" && item.value.type === "Identifier" ? [[keyName(item.key) ?? "", item.value.name]] : [],
  );
}
