import { stemmer } from "stemmer";
import { memoize } from "../../../core/collections.ts";
import { folded, withSpaces } from "../../extract/words.ts";
import { slugWords } from "../../naming.ts";
import type { SitePage, Vector } from "../model.ts";

/** Function words of English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const STOP_WORDS = new Set(
  (
    "a about after all also an and any are as at be before between but by can do does for from has have how i if in into is it its " +
    "my no not of on or our s should so than that the their this to up use using via vs was we what when where which who why will with " +
    "without you your am auf das dem den der die ein eine fur im ist mit und von wie zu zum zur au aux avec ce comment d dans de des du " +
    "en est et l la le les pour sur un une como con del el las los para por que una y da di e gli il per em o os um uma een het van voor " +
    "の に は を と が で 的 和"
  ).split(" "),
);

/** Words that say what sort of text a page is, and nothing about its subject. */
const FILLER_WORDS = new Set(
  (
    "best top new complete ultimate guide guides tips introduction intro overview basics summary description example examples note notes " +
    "see usage other more miscellaneous general further reading related contents index html page part chapter conclusion faq " +
    "post posts blog articles news archive archives citation references appendix"
  ).split(" "),
);

const FIELD_WEIGHTS = { name: 3, slug: 2, heading: 0.7 };
const HEADINGS_READ = 30;
/** A term that only one page has can join it to nothing, and should not drown those that can. */
const LONE_TERM_WEIGHT = 0.4;

const stem = memoize((word: string): string => (/^[a-z]+$/.test(word) ? stemmer(word) : word));

export function isStopWord(word: string): boolean {
  return STOP_WORDS.has(folded(word));
}

/** The words of a text that name a subject, as written but for case and accents. */
export function subjectWords(text: string): string[] {
  const words = folded(withSpaces(text)).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  return words.filter((word) => /\p{L}/u.test(word) && !STOP_WORDS.has(word) && !FILLER_WORDS.has(word));
}

export function termsOf(text: string): string[] {
  return subjectWords(text).map(stem);
}

function termCounts({ name, keyword, url, facts }: SitePage, brand: string | null): Vector {
  const counts: Vector = new Map();
  const add = (text: string, weight: number): void => {
    for (const term of new Set(termsOf(text))) counts.set(term, (counts.get(term) ?? 0) + weight);
  };
  const headings =
    facts?.headings.filter(({ inContent, text }) => inContent && !text.includes(name)).slice(0, HEADINGS_READ) ?? [];
  add(
    `${name} ${keyword ?? ""} ${(facts?.title ?? "").replace(brand ?? "", "").replace(/^\w+ \w+\. /, "")}`,
    FIELD_WEIGHTS.name,
  );
  add(slugWords(url), FIELD_WEIGHTS.slug);
  add(headings.map(({ text }) => text).join(" "), FIELD_WEIGHTS.heading);
  return counts;
}

export function normalised(vector: Vector): Vector {
  let squares = 0;
  for (const weight of vector.values()) squares += weight * weight;
  for (const [term, weight] of vector) vector.set(term, weight / Math.sqrt(squares));
  return vector;
}

/** TF-IDF of title, headings and slug, with rarity measured among these pages. */
export function vectorsOf(pages: readonly SitePage[], brand: string | null): Map<SitePage, Vector> {
  const vectors = new Map(pages.map((page) => [page, termCounts(page, brand)]));
  const frequency = new Map<string, number>();
  for (const vector of vectors.values())
    for (const term of vector.keys()) frequency.set(term, (frequency.get(term) ?? 0) + 1);
  for (const vector of vectors.values()) {
    for (const [term, count] of vector) {
      const pagesWith = frequency.get(term) ?? 1;
      if (pagesWith > Math.max(4, pages.length * 0.8)) vector.delete(term);
      else vector.set(term, count * Math.log(1 + pages.length / pagesWith) * (pagesWith === 1 ? LONE_TERM_WEIGHT : 1));
    }
    normalised(vector);
  }
  return vectors;
}

export function dot(a: Vector, b: Vector): number {
  if (a.size > b.size) return dot(b, a);
  let total = 0;
  for (const [term, weight] of a) total += weight * (b.get(term) ?? 0);
  return total;
}

export function addInto(total: Vector, other: Vector): Vector {
  for (const [term, weight] of other) total.set(term, (total.get(term) ?? 0) + weight);
  return total;
}
