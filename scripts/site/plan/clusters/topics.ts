import { tally, unique } from "../../../core/collections.ts";
import { slugWords } from "../../naming.ts";
import { byAuthority, type SitePage, type Vector } from "../model.ts";
import { SimilarPages } from "./similarity.ts";
import { addInto, dot, subjectWords, vectorsOf } from "./terms.ts";

export const LARGEST_CLUSTER = 50;
const SMALLEST_TOPIC = 3;
/** The mean cosine between the pages of two groups, at which they are one topic. */
const SAME_TOPIC = 0.17;
const NEIGHBOURS = 12;
const OVERVIEW_BONUS = 1;

interface Group {
  pages: SitePage[];
  total: Vector;
}

/** Joins the closest pages first, by average linkage. Pages that fit no topic are left out. */
export function topicsAmong(pages: readonly SitePage[], brand: string | null): SitePage[][] {
  const vectors = vectorsOf(pages, brand);
  const similar = new SimilarPages(pages, vectors);
  const pairs = pages
    .flatMap((page) => similar.near(page, NEIGHBOURS, SAME_TOPIC).map((other) => ({ from: page, ...other })))
    .sort((a, b) => b.similarity - a.similarity);
  const groups = new Map<SitePage, Group>(
    pages.map((page) => [page, { pages: [page], total: new Map(vectors.get(page)) }]),
  );
  for (const { from, page } of pairs) {
    const [one, other] = [groups.get(from), groups.get(page)];
    if (!one || !other || one === other || one.pages.length + other.pages.length > LARGEST_CLUSTER) continue;
    if (dot(one.total, other.total) / (one.pages.length * other.pages.length) < SAME_TOPIC) continue;
    const [larger, smaller] = one.pages.length >= other.pages.length ? [one, other] : [other, one];
    addInto(larger.total, smaller.total);
    larger.pages.push(...smaller.pages);
    for (const moved of smaller.pages) groups.set(moved, larger);
  }
  return unique(groups.values())
    .map((group) => group.pages)
    .filter((members) => members.length >= SMALLEST_TOPIC);
}

/** The page with most authority. One that calls itself an overview is the broader, and wins if it comes close. */
export function topicHub(pages: readonly SitePage[]): SitePage | undefined {
  const score = ({ authority, name, url }: SitePage): number =>
    (authority ?? 0) +
    (/\b(?:overview|introduction|guide|basics)\b/i.test(`${name} ${slugWords(url)}`) ? OVERVIEW_BONUS : 0);
  return pages.toSorted((a, b) => score(b) - score(a) || byAuthority(a, b))[0];
}

/** The words that most of a topic's pages have in their names. */
export function topicLabel(pages: readonly SitePage[]): string | null {
  const wordsOf = (text: (page: SitePage) => string): string[] => {
    const all = pages.flatMap((page) => unique(subjectWords(text(page))));
    const common = tally(all)
      .filter(([, count]) => count > pages.length / 2)
      .slice(0, 3)
      .map(([word]) => word);
    return unique(all).filter((word) => common.includes(word));
  };
  return wordsOf(({ name }) => name).join(" ") || wordsOf(({ url }) => slugWords(url)).join(" ") || null;
}
