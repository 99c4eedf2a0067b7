// Small readers of libpg-query's syntax tree, and of the text that it came from.

import type { Node } from "libpg-query";
import { lazy } from "../../core/collections.ts";
import { oneLine } from "../../core/wording.ts";
import { Cursor } from "../sql/cursor.ts";
import { tokenize } from "../sql/tokens.ts";

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
export type NodeKind = KeysOf<Node>;
export type NodeOf<Kind extends NodeKind> = Extract<Node, Record<Kind, unknown>>[Kind];

export function nodeAs<Kind extends NodeKind>(node: Node | undefined, kind: Kind): NodeOf<Kind> | undefined {
  return (node as Record<string, NodeOf<Kind>> | undefined)?.[kind];
}

export function nodesAs<Kind extends NodeKind>(nodes: readonly Node[] | undefined, kind: Kind): NodeOf<Kind>[] {
  return (nodes ?? []).map((node) => nodeAs(node, kind)).filter((node) => node !== undefined);
}

/** Every node of one kind in a tree. */
export function findNodes<Kind extends NodeKind>(tree: unknown, kind: Kind): NodeOf<Kind>[] {
  const found: NodeOf<Kind>[] = [];
  visit(tree, (key, value) => key === kind && found.push(value as NodeOf<Kind>));
  return found;
}

function visit(tree: unknown, onEntry: (key: string, value: unknown) => unknown): void {
  if (typeof tree !== "object" || tree === null) return;
  for (const [key, value] of Object.entries(tree)) {
    onEntry(key, value);
    visit(value, onEntry);
  }
}

export const strings = (nodes: readonly Node[] | undefined): string[] =>
  nodesAs(nodes, "String").map(({ sval }) => sval ?? "");

/** The parts of a dotted name, in whichever node a statement wraps it. */
export function nameParts(node: Node | undefined): string[] {
  if (node && "String" in node) return strings([node]);
  return strings(
    nodeAs(node, "List")?.items ?? nodeAs(node, "TypeName")?.names ?? nodeAs(node, "ObjectWithArgs")?.objname,
  );
}

export function columnNamesIn(tree: unknown): string[] {
  return [...new Set(findNodes(tree, "ColumnRef").flatMap(({ fields }) => strings(fields).slice(-1)))];
}

/** A statement's text. The tree says where an expression starts but not where it ends, so tokens tell that. */
export class StatementText {
  readonly text: string;
  readonly remark: string | null;
  private readonly tokens = lazy(() => tokenize(this.text, "postgres"));
  private readonly bytes = lazy(() => Buffer.from(this.text));

  constructor(text: string, remark: string | null) {
    this.text = text;
    this.remark = remark;
  }

  /** The tree's locations count UTF-8 bytes. */
  offsetOf(location = 0): number {
    return this.bytes().length === this.text.length ? location : this.bytes().toString("utf8", 0, location).length;
  }

  cursorAt(location = 0): Cursor {
    const offset = this.offsetOf(location);
    const cursor = new Cursor(this.text, this.tokens());
    let high = cursor.tokens.length;
    while (cursor.at < high) {
      const middle = (cursor.at + high) >> 1;
      if ((cursor.tokens[middle]?.start ?? 0) < offset) cursor.at = middle + 1;
      else high = middle;
    }
    return cursor;
  }

  /** The expression that follows `keyword`, up to a comma, a closing bracket or the location `before`. */
  after(keyword: string, expression: Node, before?: number): string {
    const cursor = this.cursorAfter(keyword, expression);
    const from = cursor.at;
    const limit = before === undefined ? cursor.tokens.length : this.cursorAt(before).at;
    while (cursor.at < limit && cursor.peek() !== "," && cursor.peek() !== ")") cursor.skip();
    return cursor.text(from, cursor.at);
  }

  /** The expression in the brackets that follow `keyword`. */
  within(keyword: string, expression: Node): string {
    return oneLine(this.cursorAfter(keyword, expression).group().text());
  }

  private cursorAfter(keyword: string, expression: Node): Cursor {
    let first = Number.POSITIVE_INFINITY;
    visit(expression, (key, value) => {
      if (key === "location" && typeof value === "number" && value >= 0) first = Math.min(first, value);
    });
    const cursor = this.cursorAt(first);
    while (cursor.at > 0 && cursor.peek(-1) !== keyword) cursor.at--;
    return cursor;
  }
}
