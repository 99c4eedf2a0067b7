import type { WikiConfig } from "../config.ts";
import { belongsInIndex } from "../layout.ts";
import { isScaffolded, type Page } from "../pages.ts";
import type { Resolution } from "./resolver.ts";

const HUB_INBOUND_PAGES = 5;

export interface LinkGraph {
  /** One for each linked pair of pages, none from a page to itself. */
  edges: { source: string; target: string }[];
  /** For each page, the pages that link to it. */
  inbound: Map<string, string[]>;
  orphans: string[];
  /** Most linked first. */
  hubs: string[];
  deadEnds: string[];
}

/** Sources, dot-folders and guides are not expected to be linked or indexed. */
export const isKnowledge = (config: WikiConfig, page: Page): boolean =>
  belongsInIndex(config, page.path) && !isScaffolded(page);

export function buildGraph(
  config: WikiConfig,
  pages: readonly (Page & { links: readonly { to: Resolution }[] })[],
): LinkGraph {
  const inbound = new Map(pages.map(({ path }): [string, string[]] => [path, []]));
  // A mention in the log is history, and leads no reader to the page.
  const edges = pages
    .filter(({ path }) => path !== config.log.path)
    .flatMap(({ path: source, links }) => {
      const targets = new Set(links.flatMap(({ to }) => (to.kind === "page" && inbound.has(to.path) ? to.path : [])));
      return [...targets].filter((target) => target !== source).map((target) => ({ source, target }));
    });
  for (const { source, target } of edges) inbound.get(target)?.push(source);
  const count = (path: string): number => inbound.get(path)?.length ?? 0;
  const linking = new Set(edges.map(({ source }) => source));
  const knowledge = pages.filter((page) => isKnowledge(config, page)).map(({ path }) => path);
  return {
    edges,
    inbound,
    orphans: knowledge.filter((path) => count(path) === 0),
    hubs: [...inbound.keys()].filter((path) => count(path) >= HUB_INBOUND_PAGES).sort((a, b) => count(b) - count(a)),
    deadEnds: knowledge.filter((path) => !linking.has(path)),
  };
}
