// What the tree-sitter languages share.

import { type Grammar, type SyntaxNode, treeParser } from "../parsers/tree-sitter.ts";
import type { SourceFacts } from "../types.ts";
import { emptyFacts, isEnvName } from "./facts.ts";

const CALLEE_CHARACTERS = 100;
const IDENTIFIER = /[\p{L}_][\p{L}\p{N}_]*/gu;

export interface TreeRules {
  grammar: Grammar;
  /** Reads declarations from the top of the tree. */
  declarations(root: SyntaxNode, facts: SourceFacts): void;
  /** Called for each node of these types, at any depth. One pass over the tree finds them all. */
  anywhere: Record<string, (node: SyntaxNode, facts: SourceFacts) => void>;
  /** Comments and strings, where a name is no mention. */
  prose: string[];
  /** Given the file's facts, says which names another file might define. `qualifier` is the `a` of `a.name`. */
  mentionFilter(facts: SourceFacts): (name: string, qualifier: string | null) => boolean;
}

/** Reads what it can from a tree that holds errors, too. */
export async function readTree(text: string, rules: TreeRules): Promise<SourceFacts> {
  const parse = await treeParser(rules.grammar);
  const facts = parse(text, (root) => {
    const found = emptyFacts();
    rules.declarations(root, found);
    const code: string[] = [];
    let codeStart = 0;
    for (const node of root.descendantsOfType([...Object.keys(rules.anywhere), ...rules.prose])) {
      const visit = rules.anywhere[node.type];
      if (visit) visit(node, found);
      else if (node.startIndex >= codeStart) {
        code.push(text.slice(codeStart, node.startIndex));
        codeStart = node.endIndex;
      }
    }
    found.mentions = countMentions([...code, text.slice(codeStart)].join(" "), rules.mentionFilter(found));
    found.imports.sort((a, b) => a.line - b.line);
    if (root.hasError) found.parse_error = `syntax error near line ${firstErrorLine(root)}`;
    return found;
  });
  return facts ?? { ...emptyFacts(), parse_error: "the parse timed out" };
}

function firstErrorLine(root: SyntaxNode): number {
  let node = root;
  for (let inner: SyntaxNode | undefined = root; inner; inner = node.children.find((child) => child.hasError)) {
    node = inner;
  }
  return lineOf(node);
}

function countMentions(code: string, keep: (name: string, qualifier: string | null) => boolean): [string, number][] {
  const counts = new Map<string, number>();
  let previous = "";
  IDENTIFIER.lastIndex = 0;
  for (let match = IDENTIFIER.exec(code); match; match = IDENTIFIER.exec(code)) {
    const [name] = match;
    const isMember = code[match.index - 1] === "." || code.startsWith("::", match.index - 2);
    if (keep(name, isMember ? previous : null)) counts.set(name, (counts.get(name) ?? 0) + 1);
    previous = name;
  }
  return [...counts];
}

export const isCapitalised = (name: string): boolean => /^\p{Lu}/u.test(name);

export const lineOf = (node: SyntaxNode): number => node.startPosition.row + 1;

export function field(node: SyntaxNode | null | undefined, name: string): SyntaxNode | null {
  return node?.childForFieldName(name) ?? null;
}

export function childrenOfType(node: SyntaxNode | null | undefined, ...types: string[]): SyntaxNode[] {
  return node?.namedChildren.filter((child) => types.includes(child.type)) ?? [];
}

/** The named children, with those of error nodes in their place: one bad line must not hide its neighbours. */
export function statementsOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  return node?.namedChildren.flatMap((child) => (child.type === "ERROR" ? child.namedChildren : [child])) ?? [];
}

export function argumentsOf(call: SyntaxNode | null | undefined): SyntaxNode[] {
  return field(call, "arguments")?.namedChildren.filter((child) => !child.type.endsWith("comment")) ?? [];
}

/** The value of a plain string literal. Null for anything else, a string with interpolation included. */
export function stringValue(node: SyntaxNode | null | undefined): string | null {
  if (!node) return null;
  if (node.type === "argument") return stringValue(node.lastNamedChild);
  if (!/^(?:(?:encapsed_)?string|(?:\w+_)?string_literal)$/.test(node.type)) return null;
  const isPlain = node.namedChildren.every(({ type }) => /^string_|_content$|^escape_sequence$/.test(type));
  return isPlain ? (/^[a-zA-Z@]*#*("""|'''|["'`])([\s\S]*)\1#*$/.exec(node.text)?.[2] ?? null) : null;
}

export function addEnvRead(facts: SourceFacts, nameNode: SyntaxNode | null | undefined): void {
  const name = stringValue(nameNode);
  if (nameNode && isEnvName(name)) facts.env_reads.push({ name, line: lineOf(nameNode) });
}

/** Records a call site and returns its callee. A chain such as `a(b).c` is shortened to `.c`. */
export function addCall(facts: SourceFacts, call: SyntaxNode, calleeText: string): string {
  const isPlain = calleeText.length <= CALLEE_CHARACTERS && !/[\s("'[]/.test(calleeText);
  const callee = isPlain ? calleeText : `.${/\w*$/.exec(calleeText.slice(-CALLEE_CHARACTERS))?.[0]}`;
  facts.calls.push([callee, lineOf(call)]);
  return callee;
}

/** The source from where `first` starts to where `next` does, or to the end of `whole`. */
export function textBetween(whole: SyntaxNode, first: SyntaxNode | null, next: SyntaxNode | null): string {
  const start = (first ?? whole).startIndex - whole.startIndex;
  return whole.text.slice(start, next ? next.startIndex - whole.startIndex : undefined);
}

/** A route's handler, if it is given by name. */
export function handlerName(node: SyntaxNode | null | undefined): string | null {
  return /^[\w.:$\\]{1,100}(?=\(\)$|$)/.exec(node?.text ?? "")?.[0] ?? null;
}
