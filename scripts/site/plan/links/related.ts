import { uniqueBy } from "../../../core/collections.ts";
import { listed, truncate } from "../../../core/wording.ts";
import { SimilarPages } from "../clusters/similarity.ts";
import { addInto, normalised, subjectWords, termsOf } from "../clusters/terms.ts";
import { LARGEST_CLUSTER } from "../clusters/topics.ts";
import { isThin, roleOf, type SitePage, type Vector } from "../model.ts";
import type { Planning } from "./context.ts";

const ADJACENT_CLUSTERS = 0.25;
/** A link that the source's own words invite needs less likeness than one that needs a new sentence. */
const RELATED_PAGES = { mentioned: 0.1, unmentioned: 0.45 };
const PER_PAGE = 2;
const ENOUGH_LINKS = 3;

/** The words that two groups of pages have in their names, as evidence for a rationale. */
function sharedWords(these: readonly SitePage[], those: readonly SitePage[], brand: string | null): string {
  const namesOf = (pages: readonly SitePage[]): string =>
    pages
      .slice(0, 50)
      .map(({ name }) => name)
      .join(" ");
  const theirs = new Set(termsOf(namesOf(those)));
  for (const term of termsOf(brand ?? "")) theirs.delete(term);
  const words = subjectWords(namesOf(these)).filter((word) => theirs.has(termsOf(word)[0] ?? ""));
  return listed([...new Set(words)].slice(0, 3).map((word) => `"${truncate(word, 40)}"`));
}

export function linkAdjacentHubs({ clusters, plan, vectors, site }: Planning): void {
  const centres = new Map(
    clusters.map(({ hub, spokes }) => {
      const total = [hub, ...spokes].reduce<Vector>(
        (all, page) => addInto(all, vectors.get(page) ?? new Map()),
        new Map(),
      );
      return [hub, normalised(total)];
    }),
  );
  const similar = new SimilarPages([...centres.keys()], centres);
  for (const { hub: source, label, spokes } of clusters) {
    for (const { page: target } of similar.near(source, PER_PAGE, ADJACENT_CLUSTERS)) {
      if (!target.cluster || !plan.canLink(source, target)) continue;
      const shared = sharedWords([target], [source, ...spokes], site.brand);
      if (!shared) continue;
      const rationale = `The clusters "${label}" and "${target.cluster.label}" are adjacent: both cover ${shared}.`;
      plan.add({ source, target, kind: "hub-to-hub", priority: 2, rationale });
    }
  }
}

/** Between spokes of one cluster. On a flat site, also between pages that have none. */
export function linkRelatedPages({ pages, plan, anchors, similar, site }: Planning, isFlat: boolean): void {
  const takesPart = (page: SitePage): boolean =>
    page !== site.home && (roleOf(page) === "spoke" || (isFlat && !page.cluster));
  for (const source of pages) {
    if (!takesPart(source) || isThin(source) || !plan.hasRoom(source)) continue;
    const least = source.facts ? RELATED_PAGES.mentioned : RELATED_PAGES.unmentioned;
    // A page that leads on to others already is not worth a new sentence.
    const inText = new Set(source.facts?.links.flatMap(({ url, inContent }) => (inContent && site.find(url)) || []));
    inText.delete(source);
    const wantsDrafts = inText.size < ENOUGH_LINKS;
    // In a cluster of modest size any page may be named in the text, however little the titles share.
    const others =
      source.facts && source.cluster && source.cluster.spokes.length <= LARGEST_CLUSTER ? source.cluster.spokes : [];
    const neighbours = [...similar.near(source, 12, least), ...others.map((page) => ({ page, similarity: 0 }))];
    const chosen = uniqueBy(neighbours, ({ page }) => page)
      .filter(({ page }) => page.cluster === source.cluster && takesPart(page) && plan.canLink(source, page))
      .map((neighbour) => ({ ...neighbour, isMentioned: anchors.isNamed(source, neighbour.page) }))
      .filter(({ isMentioned, similarity }) => isMentioned || (wantsDrafts && similarity >= RELATED_PAGES.unmentioned))
      .sort((a, b) => Number(b.isMentioned) - Number(a.isMentioned));
    for (const { page: target, isMentioned } of chosen.slice(0, PER_PAGE)) {
      const rationale = isMentioned
        ? "The page speaks of the target's subject without linking to it."
        : `Both pages cover ${sharedWords([source], [target], site.brand) || "the same subject"}.`;
      plan.add({ source, target, kind: "related", priority: 3, rationale });
    }
  }
}
