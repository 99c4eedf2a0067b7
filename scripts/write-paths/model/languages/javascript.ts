import type * as Oxc from "oxc-parser";
import { lazy } from "../../../core/collections.ts";
import {
  block,
  branch,
  type ClassNode,
  callNode,
  declare,
  type FunctionNode,
  list,
  literal,
  memberNode,
  NOTHING,
  type Node,
  named,
  newClass,
  newUnit,
  operator,
  type Parameter,
  type Property,
  switchOf,
  type Unit,
  visitNodes,
} from "../ir.ts";
import { commonSign } from "../tree.ts";

type Source = Oxc.Node | null | undefined;

const hasServerDirective = (body: readonly Oxc.Node[]): boolean =>
  body.some((node) => "directive" in node && node.directive === "use server");
const nameOf = (node: Source): string =>
  node && "name" in node ? String(node.name) : node && "value" in node ? String(node.value) : "";

export class ScriptLowering {
  private readonly unit = newUnit();

  constructor(private readonly lineAt: (offset: number) => number) {}

  program({ body }: Oxc.Program): Unit {
    this.unit.body = body.map((node) => this.topLevel(node));
    this.unit.isServerActions = hasServerDirective(body);
    return this.unit;
  }

  private topLevel(node: Oxc.Node): Node {
    const { exports, wildcards } = this.unit;
    const line = this.lineAt(node.start);
    switch (node.type) {
      case "ImportDeclaration":
        return block(
          node.specifiers.map((part) => {
            const name =
              part.type === "ImportSpecifier"
                ? nameOf(part.imported)
                : part.type === "ImportDefaultSpecifier"
                  ? "default"
                  : null;
            return declare(part.local.name, { kind: "import", specifier: node.source.value, name }, line);
          }),
        );
      case "ExportAllDeclaration":
        if (node.exported)
          exports.set(nameOf(node.exported), { kind: "import", specifier: node.source.value, name: null });
        else wildcards.push(node.source.value);
        return NOTHING;
      case "ExportDefaultDeclaration": {
        const value = this.lower(node.declaration);
        const isDeclared = value.kind === "assign" && value.declares;
        exports.set("default", isDeclared ? value.target : named("default", line));
        return isDeclared ? value : declare("default", value, line);
      }
      case "ExportNamedDeclaration": {
        for (const { local, exported } of node.specifiers)
          exports.set(
            nameOf(exported),
            node.source
              ? { kind: "import", specifier: node.source.value, name: nameOf(local) }
              : named(nameOf(local), line),
          );
        const lowered = this.lower(node.declaration);
        for (const part of lowered.kind === "block" ? lowered.body : [lowered]) {
          if (part.kind !== "assign") continue;
          visitNodes(part.target, (target) => target.kind === "name" && exports.set(target.name, target));
        }
        return lowered;
      }
      default:
        return this.lower(node);
    }
  }

  private all(nodes: readonly Source[] | null | undefined): Node[] {
    return nodes?.map((node) => this.lower(node)) ?? [];
  }

  private typeOf(node: object): Node | undefined {
    const { typeAnnotation } = node as { typeAnnotation?: Oxc.TSTypeAnnotation | null };
    return typeAnnotation ? this.type(typeAnnotation.typeAnnotation) : undefined;
  }

  private type(node: Source): Node {
    const line = this.lineAt(node?.start ?? 0);
    switch (node?.type) {
      case "TSTypeReference":
        return this.generic(this.lower(node.typeName), node.typeArguments);
      case "TSArrayType":
        return this.type(node.elementType);
      case "TSUnionType":
      case "TSIntersectionType":
        return operator("|", ...node.types.map((part) => this.type(part)));
      case "TSTypeQuery":
        return { kind: "index", of: named("typeof"), keys: [this.lower(node.exprName)], line };
      case "TSTypeLiteral":
        return this.shape("", line, node.members, []);
      case "TSNumberKeyword":
        return named("number");
      default:
        return NOTHING;
    }
  }

  private generic(of: Node, types: Oxc.TSTypeParameterInstantiation | null | undefined): Node {
    return types ? { kind: "index", of, keys: types.params.map((part) => this.type(part)), line: 0 } : of;
  }

  private shape(name: string, line: number, members: readonly Oxc.Node[], bases: Node[]): ClassNode {
    const fields = members.flatMap((part) =>
      part.type === "TSPropertySignature"
        ? { name: nameOf(part.key), type: this.typeOf(part), line, decorators: [] }
        : [],
    );
    return newClass(name, line, { isInterface: true, fields, bases });
  }

  private parameter(node: Oxc.Node): Parameter {
    const decorators = this.all((node as { decorators?: Oxc.Decorator[] }).decorators);
    if (node.type === "TSParameterProperty") return { ...this.parameter(node.parameter), decorators, isField: true };
    if (node.type === "AssignmentPattern")
      return { ...this.parameter(node.left), decorators, fallback: this.lower(node.right) };
    if (node.type === "RestElement") return { name: nameOf(node.argument), collects: "positional" };
    return {
      name: nameOf(node),
      pattern: node.type === "Identifier" ? undefined : this.lower(node),
      type: this.typeOf(node),
      decorators,
    };
  }

  private function(node: Oxc.Function | Oxc.ArrowFunctionExpression, name = nameOf(node.id)): FunctionNode {
    const { body } = node;
    const line = this.lineAt(node.start);
    return {
      kind: "function",
      name,
      line,
      parameters: node.params.map((part) => this.parameter(part)).filter((part) => part.name !== "this"),
      body:
        body &&
        lazy(
          (): Node =>
            body.type === "BlockStatement"
              ? this.lower(body)
              : { kind: "exit", how: "return", value: this.lower(body), line },
        ),
      decorators: [],
      returns: node.returnType ? this.type(node.returnType.typeAnnotation) : undefined,
      receiver: node.type === "ArrowFunctionExpression" ? "lexical this" : undefined,
      isServerAction: body?.type === "BlockStatement" && hasServerDirective(body.body),
    };
  }

  private class(node: Oxc.Class): ClassNode {
    const bases = [
      ...(node.superClass ? [this.generic(this.lower(node.superClass), node.superTypeArguments)] : []),
      ...(node.implements ?? []).map(({ expression }) => operator("implements", this.lower(expression))),
    ];
    const made = newClass(nameOf(node.id), this.lineAt((node.id ?? node).start), {
      bases,
      decorators: this.all(node.decorators),
    });
    for (const part of node.body.body) {
      if (!("key" in part)) continue;
      const [name, line, decorators] = [nameOf(part.key), this.lineAt(part.key.start), this.all(part.decorators)];
      if (!("kind" in part))
        made.fields.push({
          name,
          line,
          decorators,
          type: this.typeOf(part),
          value: part.value ? this.valueNamed(part.value, name) : undefined,
        });
      else if (part.kind !== "set" && (part.value.body || part.type !== "MethodDefinition")) {
        if (part.kind === "get") decorators.push(named("property"));
        made.methods.push({ ...this.function(part.value, name), line, decorators, isStatic: part.static });
      }
    }
    return made;
  }

  private valueNamed(node: Source, name: string): Node {
    const value = this.lower(node);
    if (value.kind === "function" || value.kind === "class") value.name ||= name;
    return value;
  }

  private template({ quasis, expressions }: Oxc.TemplateLiteral): Node {
    const parts = quasis.flatMap(({ value }, at) => [
      literal(value.cooked ?? value.raw),
      ...this.all(expressions.slice(at, at + 1)),
    ]);
    return { kind: "text", parts };
  }

  private call(node: Oxc.CallExpression | Oxc.NewExpression, line: number): Node {
    const [callee, args] = [this.lower(node.callee), this.all(node.arguments)];
    if (callee.kind === "name" && callee.name === "require" && args[0]?.kind === "literal")
      return { kind: "import", specifier: String(args[0].value), name: "module.exports" };
    const types = node.typeArguments?.params.map((part) => this.type(part));
    return {
      ...callNode(callee, args, callee.kind === "member" ? callee.line : line),
      isNew: node.type === "NewExpression",
      types,
    };
  }

  private lower(node: Source): Node {
    if (!node) return NOTHING;
    const line = this.lineAt(node.start);
    switch (node.type) {
      case "Identifier":
        return node.name === "undefined" ? literal(null) : named(node.name, line);
      case "ThisExpression":
        return named("this");
      case "Super":
        return named("super");
      case "Literal":
        return "regex" in node ? named("RegExp") : typeof node.value === "bigint" ? NOTHING : literal(node.value);
      case "TemplateLiteral":
        return this.template(node);
      case "TaggedTemplateExpression":
        return callNode(this.lower(node.tag), [operator("tagged", this.template(node.quasi))], line);
      case "MemberExpression":
        if (node.computed)
          return { kind: "index", of: this.lower(node.object), keys: [this.lower(node.property)], line };
        return memberNode(this.lower(node.object), nameOf(node.property), this.lineAt(node.property.start));
      case "TSQualifiedName":
        return memberNode(this.lower(node.left), node.right.name, line);
      case "CallExpression":
      case "NewExpression":
        return this.call(node, line);
      case "ImportExpression":
        return node.source.type === "Literal"
          ? { kind: "import", specifier: nameOf(node.source), name: null }
          : NOTHING;
      case "TSImportEqualsDeclaration":
        return node.moduleReference.type === "TSExternalModuleReference"
          ? declare(
              node.id.name,
              { kind: "import", specifier: node.moduleReference.expression.value, name: "module.exports" },
              line,
            )
          : NOTHING;
      case "ObjectExpression":
      case "ObjectPattern":
        return {
          kind: "object",
          properties: node.properties.map((part): Property => {
            if (part.type !== "Property") return [null, this.lower(part.argument)];
            return [
              part.computed ? this.lower(part.key) : literal(nameOf(part.key)),
              this.valueNamed(part.value, nameOf(part.key)),
            ];
          }),
        };
      case "ArrayExpression":
      case "ArrayPattern":
        return list(this.all(node.elements));
      case "SpreadElement":
      case "RestElement":
        return { kind: "spread", of: this.lower(node.argument) };
      case "AssignmentPattern":
        return { kind: "assign", target: this.lower(node.left), value: this.lower(node.right), line };
      case "ArrowFunctionExpression":
      case "FunctionExpression":
        return this.function(node);
      case "FunctionDeclaration":
        return declare(nameOf(node.id) || "default", this.function(node), line);
      case "ClassExpression":
        return this.class(node);
      case "ClassDeclaration":
        return declare(nameOf(node.id) || "default", this.class(node), line);
      case "TSInterfaceDeclaration":
        return declare(
          node.id.name,
          this.shape(
            node.id.name,
            line,
            node.body.body,
            node.extends.map((base) => this.generic(this.lower(base.expression), base.typeArguments)),
          ),
          line,
        );
      case "TSTypeAliasDeclaration":
        return declare(node.id.name, operator("type", this.type(node.typeAnnotation)), line);
      case "TSEnumDeclaration":
        return declare(
          node.id.name,
          {
            kind: "object",
            properties: node.body.members.map(({ id, initializer }) => [
              literal(nameOf(id)),
              initializer ? this.lower(initializer) : literal(nameOf(id)),
            ]),
          },
          line,
        );
      case "VariableDeclaration":
        return block(
          node.declarations.map(({ id, init, start }) => ({
            kind: "assign",
            target: this.lower(id),
            value: init && this.valueNamed(init, nameOf(id)),
            type: this.typeOf(id),
            declares: true,
            line: this.lineAt(start),
          })),
        );
      case "AssignmentExpression": {
        const target = this.lower(node.left);
        const value = this.valueNamed(
          node.right,
          target.kind === "member" && target.name !== "exports" ? target.name : "",
        );
        return {
          kind: "assign",
          target,
          value: node.operator === "=" ? value : operator(commonSign(node.operator.slice(0, -1)), target, value),
          line,
        };
      }
      case "BinaryExpression":
      case "LogicalExpression":
        return operator(commonSign(node.operator), this.lower(node.left), this.lower(node.right));
      case "UnaryExpression":
        return node.operator === "void"
          ? this.lower(node.argument)
          : operator(node.operator === "+" ? "-" : node.operator, this.lower(node.argument));
      case "AwaitExpression":
      case "YieldExpression":
        return this.lower(node.argument);
      case "TSAsExpression":
        return declare("cast value", this.lower(node.expression), line, this.type(node.typeAnnotation));
      case "ExpressionStatement":
      case "ChainExpression":
      case "Decorator":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
      case "TSTypeAssertion":
      case "TSInstantiationExpression":
      case "JSXExpressionContainer":
        return this.lower(node.expression);
      case "JSXElement":
        return block(
          this.all([
            ...node.openingElement.attributes.map((part) => (part.type === "JSXAttribute" ? part.value : null)),
            ...node.children,
          ]),
        );
      case "JSXFragment":
        return block(this.all(node.children));
      case "SequenceExpression":
        return block(this.all(node.expressions));
      case "BlockStatement": {
        const isHoisted = ({ type }: Oxc.Node): boolean => type === "FunctionDeclaration";
        return block(this.all([...node.body.filter(isHoisted), ...node.body.filter((part) => !isHoisted(part))]));
      }
      case "IfStatement":
      case "ConditionalExpression":
        return branch(this.lower(node.test), this.lower(node.consequent), node.alternate && this.lower(node.alternate));
      case "SwitchStatement":
        return switchOf(
          this.lower(node.discriminant),
          node.cases.map(({ test, consequent }) => ({
            tests: test ? [this.lower(test)] : [],
            body: this.all(consequent),
          })),
        );
      case "ReturnStatement":
      case "ThrowStatement":
        return {
          kind: "exit",
          how: node.type === "ThrowStatement" ? "throw" : "return",
          value: node.argument && this.lower(node.argument),
          line,
        };
      case "TryStatement":
        return {
          kind: "try",
          body: this.lower(node.block),
          handlers: node.handler ? [this.lower(node.handler.body)] : [],
          last: this.lower(node.finalizer),
        };
      case "ForOfStatement":
      case "ForInStatement": {
        const target = node.left.type === "VariableDeclaration" ? node.left.declarations[0]?.id : node.left;
        return {
          kind: "loop",
          target: node.type === "ForOfStatement" ? this.lower(target) : null,
          over: this.lower(node.right),
          body: this.lower(node.body),
        };
      }
      case "ForStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        return {
          kind: "loop",
          target: null,
          over: block([this.lower(node.test), NOTHING]),
          body: this.lower(node.body),
        };
      case "LabeledStatement":
        return this.lower(node.body);
      default:
        return NOTHING;
    }
  }
}
