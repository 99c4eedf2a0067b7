// What the TypeScript compiler says of a folder: an account of it that shares no code with the scan.
import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript5";

const KINDS = new Map([
  [ts.SyntaxKind.FunctionDeclaration, "function"],
  [ts.SyntaxKind.ClassDeclaration, "class"],
  [ts.SyntaxKind.InterfaceDeclaration, "interface"],
  [ts.SyntaxKind.TypeAliasDeclaration, "type"],
  [ts.SyntaxKind.EnumDeclaration, "enum"],
  [ts.SyntaxKind.ModuleDeclaration, "module"],
]);

function* bound(name) {
  if (ts.isIdentifier(name)) yield name;
  else for (const element of name.elements) if (element.name) yield* bound(element.name);
}

function holdsFunction(value) {
  let inner = value;
  while (
    inner &&
    (ts.isParenthesizedExpression(inner) || ts.isAssertionExpression(inner) || ts.isSatisfiesExpression(inner))
  ) {
    inner = inner.expression;
  }
  return inner !== undefined && (ts.isArrowFunction(inner) || ts.isFunctionExpression(inner));
}

function* declarations(statements, parent) {
  for (const node of statements) {
    if (ts.isVariableStatement(node)) {
      for (const { name, initializer } of node.declarationList.declarations) {
        for (const id of bound(name)) yield [id, holdsFunction(initializer) ? "function" : "variable", parent];
      }
    }
    if (!KINDS.has(node.kind) || !node.name) continue;
    yield [node.name, KINDS.get(node.kind), parent];
    if (ts.isModuleDeclaration(node) && node.body)
      yield* declarations(node.body.statements ?? [node.body], node.name.text);
    if (!ts.isClassDeclaration(node)) continue;
    for (const member of node.members) {
      if (ts.isMethodDeclaration(member) || ts.isAccessor(member)) yield [member.name, "method", node.name.text];
    }
  }
}

function specifiers(node, found = []) {
  const isLoad = ts.isCallExpression(node) && /^(?:import|require)$/.test(node.expression.getText());
  const inType = ts.isImportTypeNode(node)
    ? node.argument.literal
    : ts.isExternalModuleReference(node) && node.expression;
  const literal = node.moduleSpecifier ?? (isLoad ? node.arguments[0] : inType);
  if (literal && ts.isStringLiteralLike(literal)) found.push(literal.text);
  ts.forEachChild(node, (child) => void specifiers(child, found));
  return found;
}

/** Symbols as "file name kind parent line", and edges as "file target". */
export function typescriptOracle(root, paths) {
  const [symbols, edges, scanned] = [new Map(), new Set(), new Set(paths)];
  const optionsByConfig = new Map();
  const optionsFor = (file) => {
    const config = ts.findConfigFile(dirname(file), ts.sys.fileExists);
    if (!optionsByConfig.has(config)) {
      const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
      const own = config?.startsWith(root) ? ts.getParsedCommandLineOfConfigFile(config, {}, host)?.options : {};
      const lenient = { allowJs: true, resolveJsonModule: true, module: ts.ModuleKind.Preserve };
      optionsByConfig.set(config, { ...own, ...lenient, moduleResolution: ts.ModuleResolutionKind.Bundler });
    }
    return optionsByConfig.get(config);
  };
  for (const path of paths.filter((name) => /\.[cm]?[jt]sx?$/.test(name))) {
    const file = join(root, path);
    const text = readFileSync(file, "utf8");
    const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
    for (const [id, kind, parent] of declarations(source.statements, null)) {
      const key = `${path} ${id.text ?? id.getText()} ${kind} ${parent}`;
      if (!symbols.has(key)) symbols.set(key, source.getLineAndCharacterOfPosition(id.getStart()).line + 1);
    }
    for (const fileName of specifiers(source)) {
      const found = ts.resolveModuleName(fileName, file, optionsFor(file), ts.sys).resolvedModule;
      const target = found && relative(root, found.resolvedFileName);
      if (scanned.has(target) && target !== path) edges.add(`${path} ${target}`);
    }
  }
  return { symbols: [...symbols].map(([key, line]) => `${key} ${line}`), edges: [...edges] };
}
