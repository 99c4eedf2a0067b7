// Types for the packages that ship none, as far as the site uses them.

declare module "markdown-it-footnote" {
  export default function footnotes(markdown: import("markdown-it").MarkdownIt): void;
}

declare module "d3-force-3d" {
  export interface Force {
    strength<Node>(value: number | ((node: Node) => number)): this;
  }
  export interface LinkForce<Link> {
    distance(value: number | ((link: Link) => number)): this;
  }
  export interface Simulation {
    force(name: string, force: object): this;
    alpha(): number;
    alpha(value: number): this;
    alphaDecay(value: number): this;
    tick(times?: number): this;
    stop(): this;
  }
  export function forceSimulation(nodes: object[], dimensions: number): Simulation;
  export function forceLink<Link>(links: Link[]): LinkForce<Link>;
  export function forceManyBody(): Force & { theta(coarseness: number): Force };
  export function forceX(): Force;
  export function forceY(): Force;
  export function forceZ(): Force;
}
