import type { Place, Source, Text } from "../source.ts";

export type ScalarStyle = "plain" | "single" | "double" | "block";

const ESCAPE = /\\(?:x\w{2}|u\w{4}|U\w{8}|[\s\S])/y;
const BLANK_ESCAPE = /^\\(?:[\snrtvf_LP]|x(?:20|0[9aAdD])|u00(?:20|0[9aAdD]))/;

export class Scalar implements Text {
  readonly kind = "scalar";
  /** Inside `[…]` or `{…}`, where no comment or new line can be spliced in. */
  isInFlow = false;
  private offsets: number[] | undefined;

  constructor(
    readonly source: Source,
    readonly offset: number,
    readonly end: number,
    /** As written, so `3.10` stays `3.10`. Empty for null. */
    readonly text: string,
    readonly value: unknown,
    readonly style: ScalarStyle,
  ) {}

  offsetOf(index: number): number {
    this.offsets ??= this.align();
    return this.offsets[index] ?? this.offset;
  }

  /** Folding and indentation change white space only, so the other characters pair off in order. */
  private align(): number[] {
    const written = this.source.text;
    let at = this.offset + (this.style === "plain" ? 0 : 1);
    if (this.style === "block") at += written.slice(at, this.end).search(/[\r\n]|$/);
    const nextVisible = (): number => {
      while (at < this.end) {
        const start = at;
        ESCAPE.lastIndex = at;
        const escaped = this.style === "double" ? ESCAPE.exec(written)?.[0] : undefined;
        at += escaped?.length ?? (this.style === "single" && written[at] === "'" ? 2 : 1);
        if (!(escaped ? BLANK_ESCAPE.test(escaped) : /\s/.test(written.charAt(start)))) return start;
      }
      return Math.max(this.offset, this.end - 1);
    };
    return this.text.split("").map((character) => (/\s/.test(character) ? at : nextVisible()));
  }
}

export interface Pair {
  key: Scalar;
  value: Node;
}

export interface Mapping extends Place {
  kind: "mapping";
  /** In source order, with merged keys and any repeats. */
  pairs: Pair[];
  isFlow: boolean;
  /** Has an anchor, so an edit here may reach other places. */
  isShared: boolean;
}

export interface List extends Place {
  kind: "list";
  items: Node[];
  /** GitLab's `!reference [a, b]`. */
  isReference: boolean;
}

/** An alias is the very node that it names, so what it reaches is found where it is written. */
export type Node = Scalar | Mapping | List;
export type MaybeNode = Node | null | undefined;

export function pairsOf(node: MaybeNode): Pair[] {
  return node?.kind === "mapping" ? node.pairs : [];
}

export function pairOf(node: MaybeNode, key: string): Pair | undefined {
  const pairs = pairsOf(node);
  // The hottest path of an audit, hence the plain loop.
  for (let at = pairs.length - 1; at >= 0; at--) if (pairs[at]?.key.text === key) return pairs[at];
  return undefined;
}

export function isNull(node: MaybeNode): boolean {
  return !node || (node.kind === "scalar" && node.value === null);
}

/** The value at a path of keys. A null counts as absent. */
export function get(node: MaybeNode, ...keys: string[]): Node | undefined {
  let found = node ?? undefined;
  for (const key of keys) found = pairOf(found, key)?.value;
  return isNull(found) ? undefined : found;
}

export function scalarAt(node: MaybeNode, ...keys: string[]): Scalar | undefined {
  const found = get(node, ...keys);
  return found?.kind === "scalar" ? found : undefined;
}

/** Empty if there is no scalar there. */
export function textAt(node: MaybeNode, ...keys: string[]): string {
  return scalarAt(node, ...keys)?.text ?? "";
}

/** A lone value is a list of one. */
export function itemsAt(node: MaybeNode, ...keys: string[]): Node[] {
  const found = get(node, ...keys);
  if (!found) return [];
  return found.kind === "list" ? found.items : [found];
}

/** The scalars of a value, a list, or lists within lists. */
export function scalarsAt(node: MaybeNode, ...keys: string[]): Scalar[] {
  const found = get(node, ...keys);
  if (found?.kind === "list") return found.isReference ? [] : found.items.flatMap((item) => scalarsAt(item));
  return found?.kind === "scalar" ? [found] : [];
}

/** For the many settings that are a string or `{name: string}`. */
export function nameAt(node: MaybeNode, field = "name"): Scalar | undefined {
  return scalarAt(node) ?? scalarAt(node, field);
}

export function isTrue(text: string): boolean {
  return /^(?:true|yes|on|1)$/i.test(text);
}

/** Every node below `root`, once, however many aliases name it. */
export function descendants(root: MaybeNode): Node[] {
  const seen = new Set<Node>(root ? [root] : []);
  for (const node of seen) {
    if (node.kind === "list") for (const item of node.items) seen.add(item);
    else for (const { value } of pairsOf(node)) seen.add(value);
  }
  return [...seen];
}

/** As JSON would hold it, with numbers as they were written. */
export function plainValue(node: MaybeNode): unknown {
  if (!node) return null;
  if (node.kind === "list") return node.items.map(plainValue);
  if (node.kind === "scalar") return typeof node.value === "number" ? node.text : node.value;
  return Object.fromEntries(node.pairs.map(({ key, value }) => [key.text, plainValue(value)]));
}
