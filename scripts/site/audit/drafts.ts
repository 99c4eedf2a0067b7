import type { Page } from "../crawl/types.ts";
import { h1Texts, type PageFacts } from "../extract/facts.ts";
import { wordCount } from "../extract/words.ts";
import { plainHeading, slugWords, withoutBrand } from "../naming.ts";
import { endsLikeSentence, sentenceSpans } from "../sentences.ts";
import { BANDS, lengthOf, startOf } from "./length.ts";

// Fixes quote the page's own words, so that most can be pasted in as they are.

export function subjectOf({ facts, url }: Page, brand: string | null): string {
  const title = facts.title && withoutBrand(facts.title, brand);
  return plainHeading(h1Texts(facts).find(Boolean) || title || "") || slugWords(url) || "the page's subject";
}

/** The first real paragraph: as many whole sentences as fit a description, else its start. */
export function openingOf({ passages }: PageFacts): string | null {
  const isProse = ({ text, taken }: PageFacts["passages"][number]): boolean =>
    taken[0] === 0 && (taken[1] ?? 0) > text.length / 2
      ? false
      : wordCount(text) >= 10 && endsLikeSentence(text.replace(/:$/, "."));
  const text = passages.slice(0, 60).find(isProse)?.text.slice(0, 600).replace(/:$/, ".");
  if (!text) return null;
  const { pass, near } = BANDS.description;
  const whole = sentenceSpans(text)
    .map(([, end]) => text.slice(0, end))
    .findLast((start) => lengthOf(start) <= pass[1]);
  return whole && lengthOf(whole) >= near[0]
    ? whole
    : lengthOf(text) <= pass[1]
      ? text
      : `${startOf(text, pass[1] - 1).replace(/[,;:]$/, "")}…`;
}

export function asAttribute(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll('"', "&quot;").replaceAll("<", "&lt;");
}
