// `${{ if }}`, `${{ each }}` and `${{ insert }}` keys wrap maps and lists. These look through all their branches.
import {
  isNull,
  itemsAt,
  type MaybeNode,
  type Node,
  type Pair,
  pairsOf,
  type Scalar,
  scalarAt,
} from "../../yaml/nodes.ts";

const isDirective = ({ key }: Pair): boolean => /^\$\{\{\s*(?:if|else|elseif|each|insert)\b/.test(key.text);

export function branchPairs(node: MaybeNode): Pair[] {
  return pairsOf(node).flatMap((pair) => (isDirective(pair) ? branchPairs(pair.value) : [pair]));
}

/** Every value that the key may take. */
export function branchValues(node: MaybeNode, key: string): Node[] {
  return branchPairs(node).flatMap((pair) => (pair.key.text === key && !isNull(pair.value) ? [pair.value] : []));
}

export function branchScalars(node: MaybeNode, key: string): Scalar[] {
  return branchValues(node, key).flatMap((value) => scalarAt(value) ?? []);
}

export function branchItems(node: MaybeNode): Node[] {
  return itemsAt(node).flatMap((item) => {
    if (item.kind === "list") return branchItems(item);
    const pairs = pairsOf(item);
    return pairs.length > 0 && pairs.every(isDirective) ? pairs.flatMap(({ value }) => branchItems(value)) : [item];
  });
}
