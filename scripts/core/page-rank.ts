const DAMPING = 0.85;

/**
 * PageRank of nodes 0 to n-1, where `links[i]` lists the nodes that node i points to.
 * A node with no links spreads its rank evenly. The ranks sum to 1.
 */
export function pageRank(links: readonly (readonly number[])[]): Float64Array {
  const count = links.length;
  let ranks = new Float64Array(count).fill(1 / count);
  for (let round = 0, change = 1; round < 200 && change > 1e-9; round++) {
    const next = new Float64Array(count);
    let stranded = 0;
    for (let node = 0; node < count; node++) {
      const targets = links[node] ?? [];
      const rank = ranks[node] ?? 0;
      if (targets.length === 0) stranded += rank;
      for (const target of targets) next[target] = (next[target] ?? 0) + (DAMPING * rank) / targets.length;
    }
    const share = (1 - DAMPING + DAMPING * stranded) / count;
    change = 0;
    for (let node = 0; node < count; node++) {
      next[node] = (next[node] ?? 0) + share;
      change += Math.abs((next[node] ?? 0) - (ranks[node] ?? 0));
    }
    ranks = next;
  }
  return ranks;
}
