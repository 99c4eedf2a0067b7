import { compareText, sum, unique } from "../../core/collections.ts";
import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { isEveryday, isGrammar, isOrdinary } from "./common-words.ts";
import type { Segment } from "./postings.ts";
import { termsOf } from "./terms.ts";

/** BM25's usual saturation and length normalisation. */
const K1 = 1.2;
const B = 0.75;
/** What a word of the title, slug or aliases counts for, however long the page is. */
const NAME_WEIGHT = 5;
/** A page tells with a rare word, with an ordinary one in its name, or with two ordinary ones that are rare here. */
const EVIDENCE = { enough: 2, ordinary: 1 };

export interface Ranked {
  path: string;
  score: number;
  /** It matches on a word that says something about the subject. */
  isTelling: boolean;
}

/** The terms to look up. Grammar words count only where the query has no others. */
export function queryTerms(query: string): string[] {
  const terms = unique(termsOf(query.slice(0, WIKI_LIMITS.queryCharacters), true));
  const meaningful = terms.filter((term) => !isGrammar(term));
  return (meaningful.length > 0 ? meaningful : terms).slice(0, WIKI_LIMITS.queryTerms);
}

/** The most pages that a rare word is in: three of ten, thirty of a hundred, 283 of 5,000. */
const rareLimit = (pages: number): number => Math.max(3, Math.min(0.3 * pages, 4 * Math.sqrt(pages)));

/** The matching documents by BM25, best first. */
export function rank(segments: readonly Segment[], terms: readonly string[]): Ranked[] {
  const stored = sum(segments, ({ catalogue }) => catalogue.paths.length);
  const total = stored - sum(segments, ({ superseded }) => superseded?.size ?? 0);
  const meanLength = sum(segments, ({ catalogue }) => sum(catalogue.lengths, Number)) / stored || 1;
  const tallies = segments.map((segment) => ({
    segment,
    scores: new Float64Array(segment.catalogue.paths.length),
    evidence: new Map<number, number>(),
    guides: new Set(segment.catalogue.guides),
  }));
  for (const term of terms) {
    const lists = segments.map((segment) => segment.postingsOf(term));
    let [pages, names] = [0, 0];
    forEachPosting(segments, lists, (_, __, count) => {
      pages++;
      names += count % 2;
    });
    const rarity = Math.log(1 + (total - pages + 0.5) / (pages + 0.5));
    const isRare = !isEveryday(term) && pages <= rareLimit(total);
    // A subject that many pages mention still tells, for the few that are named after it.
    const isRareName = !isEveryday(term) && names <= rareLimit(total);
    const inBody = isRare && isOrdinary(term) ? EVIDENCE.ordinary : EVIDENCE.enough;
    forEachPosting(segments, lists, (at, id, count) => {
      const tally = tallies[at];
      if (!tally) return;
      const length = (tally.segment.catalogue.lengths[id] ?? 0) / meanLength;
      const weight = (count >> 1) / (1 - B + B * length) + (count % 2) * NAME_WEIGHT;
      tally.scores[id] = (tally.scores[id] ?? 0) + (rarity * weight * (K1 + 1)) / (weight + K1);
      if (count % 2 ? isRareName : isRare && !tally.guides.has(id)) {
        tally.evidence.set(id, (tally.evidence.get(id) ?? 0) + (count % 2 ? EVIDENCE.enough : inBody));
      }
    });
  }
  const ranked: Ranked[] = [];
  for (const { segment, scores, evidence } of tallies) {
    const { paths, standings } = segment.catalogue;
    scores.forEach((score, id) => {
      const isTelling = (evidence.get(id) ?? 0) >= EVIDENCE.enough;
      if (score > 0) ranked.push({ path: paths[id] ?? "", score: score * (standings[id] ?? 1), isTelling });
    });
  }
  return ranked.sort((a, b) => b.score - a.score || compareText(a.path, b.path));
}

function forEachPosting(
  segments: readonly Segment[],
  lists: readonly (readonly number[])[],
  visit: (segment: number, id: number, count: number) => void,
): void {
  for (const [segment, list] of lists.entries()) {
    const superseded = segments[segment]?.superseded;
    for (let at = 0; at < list.length; at += 2) {
      const id = list[at] ?? 0;
      if (!superseded?.has(id)) visit(segment, id, list[at + 1] ?? 0);
    }
  }
}
