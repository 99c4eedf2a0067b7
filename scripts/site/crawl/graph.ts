/** For each node, the distinct other nodes that it links to. */
export type Edges = number[][];

export function inDegrees(edges: Edges): Int32Array {
  const degrees = new Int32Array(edges.length);
  for (const targets of edges) for (const target of targets) degrees[target] = (degrees[target] ?? 0) + 1;
  return degrees;
}

/** Lowers the depths below `node`, now that it lies at `depth`. Unreachable nodes have an infinite depth. */
export function spreadDepth(edges: Edges, depths: Float64Array, node: number, depth: number): void {
  if (depth >= (depths[node] ?? 0)) return;
  depths[node] = depth;
  const queue = [node];
  for (const source of queue) {
    const next = (depths[source] ?? 0) + 1;
    for (const target of edges[source] ?? []) {
      if (next >= (depths[target] ?? 0)) continue;
      depths[target] = next;
      queue.push(target);
    }
  }
}

export function clickDepths(edges: Edges, start: number | undefined): Float64Array {
  const depths = new Float64Array(edges.length).fill(Number.POSITIVE_INFINITY);
  if (start !== undefined) spreadDepth(edges, depths, start, 0);
  return depths;
}

export function finiteOrNull(depth: number | undefined): number | null {
  return depth !== undefined && Number.isFinite(depth) ? depth : null;
}
