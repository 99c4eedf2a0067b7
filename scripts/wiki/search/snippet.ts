import { maskSecrets } from "../../core/secrets.ts";
import { truncate } from "../../core/wording.ts";
import { termsOf } from "./terms.ts";

// Nothing here needs Node, so an exported site cuts its snippets the same way.

const SNIPPET_CHARACTERS = 200;
const PASSAGES_READ = 400;

/** The passage with most of the query's terms, from near the first of them. */
export function snippetOf(
  passages: readonly string[],
  terms: readonly string[],
  otherLines: () => readonly string[] = () => [],
): string {
  const wanted = new Set(terms);
  const matches = (text: string): Set<string> => new Set(termsOf(text).filter((term) => wanted.has(term)));
  const bestOf = (candidates: readonly string[]): { passage: string; count: number } =>
    candidates
      .slice(0, PASSAGES_READ)
      .map((passage) => ({ passage, count: matches(passage).size }))
      .reduce((best, next) => (next.count > best.count ? next : best), { passage: "", count: -1 });
  const prose = bestOf(passages);
  // The words may stand only in code.
  const other = prose.count > 0 ? prose : bestOf(otherLines());
  const best = other.count > 0 ? other : prose;
  const pieces = best.passage.length > SNIPPET_CHARACTERS ? best.passage.split(/(?<=[ 。、，])/) : [];
  const first = pieces.findIndex((piece) => matches(piece).size > 0);
  const isLate = first > 4 && pieces.slice(0, first).join("").length > SNIPPET_CHARACTERS / 2;
  return truncate(maskSecrets(isLate ? `…${pieces.slice(first - 4).join("")}` : best.passage), SNIPPET_CHARACTERS);
}
