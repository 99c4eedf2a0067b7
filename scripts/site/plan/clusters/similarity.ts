import { addTo } from "../../../core/collections.ts";
import type { SitePage, Vector } from "../model.ts";
import { dot } from "./terms.ts";

/** Of the pages that share one term, this many are looked at, which keeps a search's cost flat as a site grows. */
const PAGES_PER_TERM = 32;
const TERMS_PER_PAGE = 10;
const NO_TERMS: Vector = new Map();

export interface Neighbour {
  page: SitePage;
  similarity: number;
}

/** Finds the pages most like a given one, among a fixed set. */
export class SimilarPages {
  private readonly vectors: ReadonlyMap<SitePage, Vector>;
  private readonly byTerm = new Map<string, SitePage[]>();

  constructor(members: readonly SitePage[], vectors: ReadonlyMap<SitePage, Vector>) {
    this.vectors = vectors;
    for (const page of members.toSorted((a, b) => a.id - b.id)) {
      for (const term of this.leadingTerms(page)) addTo(this.byTerm, term, page);
    }
  }

  /** Best first, in the same language. */
  near(page: SitePage, most: number, least: number): Neighbour[] {
    const vector = this.vectors.get(page) ?? NO_TERMS;
    const candidates = new Set<SitePage>();
    for (const term of this.leadingTerms(page)) {
      const sharing = this.byTerm.get(term) ?? [];
      // Pages are numbered in the order of their URLs, so those nearby are in the same part of the site.
      const from = Math.max(0, Math.min(placeOf(page, sharing) - PAGES_PER_TERM / 2, sharing.length - PAGES_PER_TERM));
      for (const other of sharing.slice(from, from + PAGES_PER_TERM)) candidates.add(other);
    }
    const found: Neighbour[] = [];
    for (const other of candidates) {
      if (other === page || other.language !== page.language) continue;
      const similarity = dot(vector, this.vectors.get(other) ?? NO_TERMS);
      if (similarity >= least) found.push({ page: other, similarity });
    }
    return found.sort((a, b) => b.similarity - a.similarity || a.page.id - b.page.id).slice(0, most);
  }

  private leadingTerms(page: SitePage): Iterable<string> {
    const vector = this.vectors.get(page) ?? NO_TERMS;
    if (vector.size <= TERMS_PER_PAGE) return vector.keys();
    return [...vector]
      .sort((a, b) => b[1] - a[1])
      .slice(0, TERMS_PER_PAGE)
      .map(([term]) => term);
  }
}

function placeOf({ id }: SitePage, sorted: readonly SitePage[]): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle]?.id ?? 0) < id) low = middle + 1;
    else high = middle;
  }
  return low;
}
