import { forceLink, forceManyBody, forceSimulation, forceX, forceY, forceZ, type Simulation } from "d3-force-3d";

export type Dimensions = 2 | 3;

export interface Dot {
  slug: string;
  title: string;
  type: string | null;
  neighbours: Set<Dot>;
  /** Its place in the layout. `fx` and `fy` hold it still while it is dragged. */
  x: number;
  y: number;
  z: number;
  fx?: number | null;
  fy?: number | null;
}

export interface Line {
  source: Dot;
  target: Dot;
}

export interface Layout {
  /** Most linked first. */
  dots: Dot[];
  lines: Line[];
  dimensions: Dimensions;
  simulation: Simulation;
}

const LARGE = 1000;

/** The simulation is stopped: whoever draws it steps it. */
export function layOut(
  nodes: readonly Pick<Dot, "slug" | "title" | "type">[],
  edges: readonly { source: string; target: string }[],
  dimensions: Dimensions,
): Layout {
  const unplaced = { x: Number.NaN, y: Number.NaN, z: dimensions === 3 ? Number.NaN : 0 };
  const bySlug = new Map(
    nodes.map(({ slug, title, type }): [string, Dot] => [
      slug,
      { slug, title, type, neighbours: new Set(), ...unplaced },
    ]),
  );
  const lines = edges.flatMap((edge) => {
    const [source, target] = [bySlug.get(edge.source), bySlug.get(edge.target)];
    if (!source || !target || source.neighbours.has(target)) return [];
    source.neighbours.add(target);
    target.neighbours.add(source);
    return { source, target };
  });
  const dots = [...bySlug.values()].sort((a, b) => b.neighbours.size - a.neighbours.size);
  // The pull to the middle keeps pages that link nowhere in sight.
  const pull = ({ neighbours }: Dot): number => (neighbours.size > 0 ? 0.05 : 0.16);
  const simulation = forceSimulation(dots, dimensions)
    .stop()
    .alphaDecay(dots.length > LARGE ? 0.06 : 0.025)
    .force("link", forceLink(lines).distance(55))
    .force(
      "charge",
      forceManyBody()
        .strength(-190)
        .theta(dots.length > LARGE ? 1.5 : 0.9),
    )
    .force("x", forceX().strength(pull))
    .force("y", forceY().strength(pull))
    .force("z", forceZ().strength(pull));
  return { dots, lines, dimensions, simulation };
}
