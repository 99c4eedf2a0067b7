import { scanProject } from "../../../scripts/scan/scan.ts";

function compare(ours, theirs) {
  const [found, wanted] = [new Set(ours), new Set(theirs)];
  const extra = [...found].filter((item) => !wanted.has(item));
  const missed = [...wanted].filter((item) => !found.has(item));
  return {
    count: wanted.size,
    precision: 1 - extra.length / found.size,
    recall: 1 - missed.length / wanted.size,
    extra,
    missed,
  };
}

/** How the scan's symbols (name, kind, parent and line) and import edges agree with an oracle's. */
export async function agreement(root, oracle, pattern) {
  const scan = await scanProject(root, { cache: "off" });
  const files = scan.files.filter(({ path }) => pattern.test(path));
  const truth = oracle(
    root,
    scan.files.map(({ path }) => path),
  );
  const symbols = files.flatMap(({ path, symbols }) =>
    symbols.map((s) => `${path} ${s.name} ${s.kind} ${s.parent} ${s.line}`),
  );
  const edges = files.flatMap(({ path, imports }) =>
    imports.flatMap(({ targets }) => targets.map((to) => `${path} ${to}`)),
  );
  return { symbols: compare(symbols, truth.symbols), edges: compare(edges, truth.edges) };
}
