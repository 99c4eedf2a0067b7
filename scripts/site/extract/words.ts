import { lazy } from "../../core/collections.ts";

const UNSPACED = String.raw`\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}ー`;
const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, "u");
/** The segmenter's time is near quadratic in the length of its input. */
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]{1,200}`, "gu");
const WORD = /[\p{L}\p{N}]\S*/gu;

const segmenter = lazy(() => new Intl.Segmenter("und", { granularity: "word" }));

export function isUnspaced(text: string): boolean {
  return /[\u0e00-\uffff]/.test(text) && HAS_UNSPACED.test(text);
}

/** Puts spaces between the words of Chinese, Japanese and Thai. */
export function withSpaces(text: string): string {
  if (!isUnspaced(text)) return text;
  return text.replace(
    UNSPACED_RUN,
    (run) => ` ${Array.from(segmenter().segment(run), (word) => word.segment).join(" ")} `,
  );
}

/** Marks that stand alone are no words. */
export function wordCount(text: string): number {
  let count = 0;
  // Every page's whole text comes through here, and a loop over plain ASCII is much quicker than the pattern.
  for (let at = 0, inWord = false; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) return withSpaces(text).match(WORD)?.length ?? 0;
    if (code <= 32) inWord = false;
    else if (!inWord && ((code >= 48 && code <= 57) || ((code | 32) >= 97 && (code | 32) <= 122))) {
      inWord = true;
      count++;
    }
  }
  return count;
}

/** For comparing without case or accents. */
export function folded(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text.toLowerCase();
  const bare = text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "");
  return bare.normalize("NFC").toLowerCase().replaceAll("ß", "ss").replaceAll("’", "'");
}
