import { addTo, memoize } from "../../../core/collections.ts";
import type { Passage } from "../../extract/facts.ts";
import { isUnspaced, wordCount } from "../../extract/words.ts";
import { endsLikeSentence, sentenceSpans } from "../../sentences.ts";
import type { SitePage } from "../model.ts";

export interface Mention {
  /** As the source writes it. */
  text: string;
  sentence: string;
  passage: Passage;
  start: number;
}

const LONGEST_SENTENCE = 500;

/** Lower case at the same length, so that offsets hold for the original. */
function lowered(text: string): string {
  return text.replaceAll("İ", "i").toLowerCase().replaceAll("’", "'");
}

/** "tent" is no mention inside "content", "tent-pole" or "tent.py". */
function isWholeWords(text: string, start: number, end: number): boolean {
  const joinsBefore = /[\p{L}\p{N}\p{M}_][-./']?$/u.test(text.slice(Math.max(0, start - 2), start));
  return !joinsBefore && !/^[-./']?[\p{L}\p{N}\p{M}_]/u.test(text.slice(end, end + 2));
}

function overlaps(ranges: readonly number[], start: number, end: number): boolean {
  for (let at = 0; at < ranges.length; at += 2)
    if (start < (ranges[at + 1] ?? 0) && end > (ranges[at] ?? 0)) return true;
  return false;
}

/** Finds words in a page's prose that are free to become a link. */
export class Mentions {
  private readonly claimed = new Map<Passage, number[]>();
  private readonly loweredText = memoize(({ facts }: SitePage) => {
    const passages = facts?.passages.map(({ text }) => lowered(text)) ?? [];
    return { passages, whole: passages.join("\n") };
  });

  /** With `within`, only inside that quotation, which then counts as the sentence. */
  find(source: SitePage, phrase: string, within?: string): Mention | null {
    if (!source.facts) return null;
    const { passages, whole } = this.loweredText(source);
    const sought = lowered(phrase);
    if (!whole.includes(sought)) return null;
    // A command such as SET or COPY is not the everyday word.
    const needsCase = within === undefined && /^[A-Z]+$/.test(phrase);
    for (const [index, passage] of source.facts.passages.entries()) {
      const text = passages[index] ?? "";
      for (let start = text.indexOf(sought); start >= 0; start = text.indexOf(sought, start + 1)) {
        const end = start + sought.length;
        if (!isUnspaced(phrase) && !isWholeWords(text, start, end)) continue;
        if (overlaps(passage.taken, start, end) || overlaps(this.claimed.get(passage) ?? [], start, end)) continue;
        const written = passage.text.slice(start, end);
        const sentence =
          within === undefined
            ? sentenceAround(passage.text, start, end)
            : quotedAround(passage.text, within, start, end);
        if (sentence && (!needsCase || written === phrase)) return { text: written, sentence, passage, start };
      }
    }
    return null;
  }

  /** Two links cannot share words. */
  claim({ passage, start, text }: Mention): void {
    for (const offset of [start, start + text.length]) addTo(this.claimed, passage, offset);
  }
}

/** Null for a label or a table cell, which is no sentence. */
function sentenceAround(text: string, start: number, end: number): string | null {
  const span = sentenceSpans(text).find(([from, to]) => from <= start && to >= end);
  const sentence = span ? text.slice(...span) : "";
  const otherWords = wordCount(sentence) - wordCount(text.slice(start, end));
  return sentence.length <= LONGEST_SENTENCE && otherWords >= (endsLikeSentence(sentence) ? 1 : 5) ? sentence : null;
}

function quotedAround(text: string, quotation: string, start: number, end: number): string | null {
  const from = text.lastIndexOf(quotation, start);
  return from >= 0 && from + quotation.length >= end ? quotation : null;
}
