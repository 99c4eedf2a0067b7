import { groupBy } from "../../../core/collections.ts";
import type { PageLink } from "../../extract/facts.ts";
import type { Site, SitePage } from "../model.ts";
import { termsOf } from "./terms.ts";

const SHORTEST_LIST = 2;
/** The share of the listed pages that must link back, as a chapter's sections do and a "see also" list's need not. */
const LINKING_BACK = 0.6;

export interface Contents {
  hub: SitePage;
  /** Empty for a page that lists only other hubs. */
  spokes: SitePage[];
}

/** An entry opens its block and gives the page's name, where a pager says "Next" and prose names one thing in it. */
function isEntry({ isListed, inContent, anchor }: PageLink, target: SitePage): boolean {
  if (!isListed || !inContent) return false;
  if (anchor.endsWith(target.name)) return true;
  const [said, name] = [termsOf(anchor), termsOf(target.name)];
  return name.filter((term) => said.includes(term)).length > name.length * 0.7;
}

/**
 * Finds the tables of contents that a flat folder already has: pages that list others, which link back
 * and do not list them in turn. Each page goes to the shortest list that it is on.
 */
export function contentsAmong(pages: readonly SitePage[], { find, edges }: Site): Contents[] {
  const members = new Set(pages);
  const lists = new Map(pages.map((page) => [page, new Set<SitePage>()]));
  for (const [page, list] of lists) {
    for (const link of page.facts?.links ?? []) {
      const target = link.isListed ? find(link.url) : undefined;
      if (target && target !== page && members.has(target) && isEntry(link, target)) list.add(target);
    }
  }
  const parents = new Map<SitePage, SitePage>();
  for (const [hub, list] of [...lists].sort((a, b) => a[1].size - b[1].size)) {
    const children = [...list].filter((page) => edges?.[page.id]?.includes(hub.id) && !lists.get(page)?.has(hub));
    // A part lists its chapters' sections too, and those link back to their chapter.
    const belonging = new Set([...children, ...[...list].filter((page) => list.has(parents.get(page) ?? hub))]);
    if (children.length < SHORTEST_LIST || belonging.size < list.size * LINKING_BACK) continue;
    for (const child of children) if (!parents.has(child)) parents.set(child, hub);
  }
  const families = groupBy(parents.keys(), (child) => parents.get(child));
  return [...families].flatMap(([hub, children]) =>
    hub ? [{ hub, spokes: children.filter((child) => !families.has(child)) }] : [],
  );
}
