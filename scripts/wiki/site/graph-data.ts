// What the server and the browser agree on about the graph. Nothing here needs Node.

export interface GraphNode {
  slug: string;
  title: string;
  type: string | null;
  is_hidden: boolean;
  updated: string | null;
}

export interface GraphData {
  nodes: GraphNode[];
  edges: { source: string; target: string }[];
  summary: { node_count: number; edge_count: number; orphans: string[]; hubs: string[]; dead_ends: string[] };
}

export const HUE_COUNT = 10;

/** A type's colour, for badges and nodes alike: by its place in the profile's list, else by its name. */
export function hueClass(type: string | null, known: readonly string[]): string {
  if (!type) return "hue-none";
  const place = known.includes(type)
    ? known.indexOf(type)
    : [...type].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  return `hue-${place % HUE_COUNT}`;
}
