import { tally } from "../../core/collections.ts";
import { flowchart } from "../../core/mermaid/flowchart.ts";
import { MERMAID_LIMITS } from "../../core/mermaid/text.ts";
import { plural, truncate } from "../../core/wording.ts";
import { isIndexOrLog, isLintReport } from "../layout.ts";
import type { WikiModel } from "../model.ts";
import { inProject } from "../wiki.ts";
import { buildGraph } from "./graph.ts";

export interface GraphResult {
  /** `is_listing` marks the index, the log and saved lint reports, which diagrams leave out: the index links to everything. */
  nodes: { path: string; slug: string; title: string; type: string | null; inbound: number; is_listing: boolean }[];
  edges: { source: string; target: string }[];
  orphans: string[];
  hubs: string[];
  dead_ends: string[];
}

const FILLS = { hub: "#bfdbfe", orphan: "#fecaca" };
const LABEL_CHARACTERS = 60;

export function describeGraph({ wiki, pages }: WikiModel): GraphResult {
  const graph = buildGraph(wiki.config, pages);
  const shown = (path: string): string => inProject(wiki, path);
  return {
    nodes: pages.map(({ path, slug, title, type }) => ({
      path: shown(path),
      slug,
      title,
      type,
      inbound: graph.inbound.get(path)?.length ?? 0,
      is_listing: isIndexOrLog(wiki.config, path) || isLintReport(path),
    })),
    edges: graph.edges.map(({ source, target }) => ({ source: shown(source), target: shown(target) })),
    orphans: graph.orphans.map(shown),
    hubs: graph.hubs.map(shown),
    dead_ends: graph.deadEnds.map(shown),
  };
}

/** The `count` pages with most links, and the links among them. */
function drawnPart(graph: GraphResult, count: number): Pick<GraphResult, "nodes" | "edges"> {
  const degree = new Map(tally(graph.edges.flatMap(({ source, target }) => [source, target])));
  const nodes = graph.nodes
    .filter((node) => !node.is_listing)
    .sort((a, b) => (degree.get(b.path) ?? 0) - (degree.get(a.path) ?? 0))
    .slice(0, count);
  const kept = new Set(nodes.map(({ path }) => path));
  return { nodes, edges: graph.edges.filter(({ source, target }) => kept.has(source) && kept.has(target)) };
}

/** The counts of what a diagram draws, and of what it leaves out. */
export function sizeLines(graph: GraphResult): string[] {
  const { nodes, edges } = drawnPart(graph, graph.nodes.length);
  const size = (pages: number, links: number): string => `${plural(pages, "page")}, ${plural(links, "link")}`;
  const rest = size(graph.nodes.length - nodes.length, graph.edges.length - edges.length);
  return [size(nodes.length, edges.length), `Not counted or drawn: the index, the log and any lint reports (${rest})`];
}

function fillOf(graph: GraphResult): (path: string) => string | undefined {
  const [hubs, orphans] = [new Set(graph.hubs), new Set(graph.orphans)];
  return (path) => (hubs.has(path) ? FILLS.hub : orphans.has(path) ? FILLS.orphan : undefined);
}

/** A wiki too large for Mermaid is cut to its best-linked pages, and the diagram says so. */
export function asMermaid(graph: GraphResult): string {
  const total = graph.nodes.filter((node) => !node.is_listing).length;
  const fill = fillOf(graph);
  for (let count = Math.min(total, MERMAID_LIMITS.edges); ; count = Math.floor(count * 0.9)) {
    const { nodes, edges } = drawnPart(graph, count);
    const boxes = nodes.map(({ path, title }) => ({
      key: path,
      label: truncate(title, LABEL_CHARACTERS),
      fill: fill(path),
    }));
    const note = count < total ? [{ key: "", label: `${count} of ${total} pages shown; --format dot has all` }] : [];
    const source = flowchart(
      "LR",
      [...boxes, ...note],
      edges.map(({ source, target }) => ({ from: source, to: target })),
    );
    if (edges.length < MERMAID_LIMITS.edges && source.length < MERMAID_LIMITS.characters) return source;
  }
}

export function asDot(graph: GraphResult): string {
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;
  const { nodes, edges } = drawnPart(graph, graph.nodes.length);
  const fill = fillOf(graph);
  const statements = [
    "rankdir=LR",
    'node [shape=box, style=filled, fillcolor="#ffffff"]',
    ...nodes.map(
      ({ path, title }) => `${quoted(path)} [label=${quoted(title)}${fill(path) ? `, fillcolor="${fill(path)}"` : ""}]`,
    ),
    ...edges.map(({ source, target }) => `${quoted(source)} -> ${quoted(target)}`),
  ];
  return ["digraph wiki {", ...statements.map((statement) => `  ${statement};`), "}"].join("\n");
}
