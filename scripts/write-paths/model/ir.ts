// The one model of code. Each language is lowered to it, and the tracer knows no other syntax.

export type Language = "javascript" | "python" | "go" | "java" | "php" | "ruby" | "rust";
export type Scalar = string | number | boolean | null;

export interface Parameter {
  name: string;
  /** Where the parameter is taken apart. */
  pattern?: Node;
  type?: Node;
  fallback?: Node;
  decorators?: Node[];
  collects?: "positional" | "named" | "block";
  /** It also declares a field, as in a TypeScript or PHP constructor. */
  isField?: boolean;
}

export interface FunctionNode {
  kind: "function";
  name: string;
  line: number;
  parameters: Parameter[];
  /** Lowered on first use. Null for an abstract method. */
  body: (() => Node) | null;
  decorators: Node[];
  returns?: Node;
  /** The name that the body has for its object, where that is not `this`. */
  receiver?: string;
  isStatic?: boolean;
  isPrivate?: boolean;
  /** A Ruby block. */
  isBlock?: boolean;
  /** It starts with `"use server"`. */
  isServerAction?: boolean;
}

export interface Field {
  name: string;
  line: number;
  type?: Node;
  value?: Node;
  decorators: Node[];
  /** A Go struct tag. */
  tag?: string;
}

export interface ClassNode {
  kind: "class";
  name: string;
  line: number;
  bases: Node[];
  decorators: Node[];
  methods: FunctionNode[];
  fields: Field[];
  /** Other statements of the body, such as `has_many` in Ruby or `use` of a trait. */
  statements: Node[];
  isInterface?: boolean;
}

export interface CallNode {
  kind: "call";
  callee: Node;
  args: Node[];
  line: number;
  isNew?: boolean;
  types?: Node[];
}

export interface AssignNode {
  kind: "assign";
  target: Node;
  value: Node | null;
  line: number;
  type?: Node;
  declares?: boolean;
}

/** A null key spreads the value. */
export type Property = [key: Node | null, value: Node];

export type Node =
  | { kind: "literal"; value: Scalar }
  | { kind: "text"; parts: Node[] }
  | { kind: "name"; name: string; line: number }
  | { kind: "member"; of: Node; name: string; line: number }
  /** A subscript, or a type with its arguments. */
  | { kind: "index"; of: Node; keys: Node[]; line: number }
  /** Named arguments travel as one last object with `isNamed`. */
  | { kind: "object"; properties: Property[]; type?: Node; isNamed?: boolean }
  | { kind: "list"; items: Node[] }
  | { kind: "spread"; of: Node }
  | { kind: "operator"; operator: string; operands: Node[] }
  /** A null name is the module itself. */
  | { kind: "import"; specifier: string; name: string | null }
  | { kind: "block"; body: Node[] }
  | { kind: "if"; test: Node; yes: Node; no: Node | null }
  | { kind: "loop"; target: Node | null; over: Node; body: Node }
  | { kind: "with"; value: Node; target: Node | null; body: Node }
  | { kind: "try"; body: Node; handlers: Node[]; last: Node | null }
  | { kind: "exit"; how: "return" | "throw"; value: Node | null; line: number }
  | AssignNode
  | CallNode
  | FunctionNode
  | ClassNode;

export interface Unit {
  body: Node[];
  /** JavaScript's exports. In other languages every top-level name is one. */
  exports: Map<string, Node>;
  /** Modules whose every name is taken in, or passed on. */
  wildcards: string[];
  isServerActions?: boolean;
  /** The line of the first syntax error. */
  errorLine?: number;
}

export const NOTHING: Node = { kind: "block", body: [] };

export const newUnit = (): Unit => ({ body: [], exports: new Map(), wildcards: [] });
export const literal = (value: Scalar): Node => ({ kind: "literal", value });
export const named = (name: string, line = 0): Node => ({ kind: "name", name, line });
export const memberNode = (of: Node, name: string, line: number): Node => ({ kind: "member", of, name, line });
export const callNode = (callee: Node, args: Node[], line: number): CallNode => ({ kind: "call", callee, args, line });
export const block = (body: Node[]): Node => ({ kind: "block", body });
export const list = (items: Node[]): Node => ({ kind: "list", items });
export const operator = (sign: string, ...operands: Node[]): Node => ({ kind: "operator", operator: sign, operands });
export const branch = (test: Node, yes: Node, no: Node | null = null): Node => ({ kind: "if", test, yes, no });

export function declare(name: string, value: Node | null, line: number, type?: Node): AssignNode {
  return { kind: "assign", target: named(name, line), value, line, type, declares: true };
}

export function newClass(name: string, line: number, parts: Partial<ClassNode> = {}): ClassNode {
  return { kind: "class", name, line, bases: [], decorators: [], methods: [], fields: [], statements: [], ...parts };
}

export function withNamed(args: Node[], properties: Property[]): Node[] {
  return properties.length > 0 ? [...args, { kind: "object", properties, isNamed: true }] : args;
}

export interface Case {
  /** None for the default. */
  tests: Node[];
  body: Node[];
}

/** A switch as a chain of conditions. A case with no body shares the next one's. */
export function switchOf(subject: Node | null, cases: readonly Case[]): Node {
  const held = named("switch subject");
  let chain: Node | null = null;
  let body = NOTHING;
  for (const { tests, body: own } of cases.toSorted((a, b) => Number(!a.tests[0]) - Number(!b.tests[0])).reverse()) {
    if (own.length > 0) body = block(own);
    const test = tests.map((each) => (subject ? operator("==", held, each) : each));
    if (test.length === 0) chain = body;
    else if (own.length === 0 && chain?.kind === "if") chain.test = operator("||", ...test, chain.test);
    else chain = branch(operator("||", ...test), body, chain);
  }
  return block([declare("switch subject", subject, 0), chain ?? NOTHING]);
}

/** `a.b.c` for a name, a member, a call of one or a generic type. Empty for anything else. */
export function dottedName(node: Node | null | undefined): string {
  if (node?.kind === "name") return node.name.replace(/^\$/, "");
  if (node?.kind === "member") return `${dottedName(node.of)}.${node.name}`.replace(/^\./, "");
  if (node?.kind === "call") return dottedName(node.callee);
  if (node?.kind === "function" || node?.kind === "class") return node.name;
  return node?.kind === "index" ? dottedName(node.of) : "";
}

/** The value that an object literal gives the name. */
export function propertyOf(node: Node | undefined, name: string): Node | undefined {
  const properties = node?.kind === "object" ? node.properties : [];
  return properties.find(([key]) => key?.kind === "literal" && key.value === name)?.[1];
}

export const lastName = (name: string): string => /[^.\\:/]*$/.exec(name)?.[0] ?? "";

/** Visits the node and all below it, function bodies included. */
export function visitNodes(root: Node, visit: (node: Node) => void): void {
  const pending: unknown[] = [root];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== "object" || next === null) continue;
    const node = next as Node;
    if (node.kind) visit(node);
    if (node.kind === "function") pending.push(node.body?.());
    else for (const child of Object.values(next).reverse()) pending.push(child);
  }
}
