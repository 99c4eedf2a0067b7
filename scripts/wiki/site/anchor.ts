import approximateMatches from "approx-string-match";

// Finds an annotation's words again in a page that may have changed. Offsets count in the article's text.

export const CONTEXT_CHARACTERS = 32;

/** The weights that Hypothesis gives to a candidate's likeness. */
const WEIGHTS = { quote: 50, prefix: 20, suffix: 20, nearness: 2 };
/** A note on the wrong words is worse than an orphan, so at most a quarter of the quote may differ. */
const ERROR_SHARE = 0.25;
/** An inexact match beats an exact one only where its surroundings fit clearly better. */
const INEXACT_PENALTY = 6;
const MOST_ERRORS = 256;
/** A shorter quote, or a looser match, may turn up by chance, so the words beside it must agree too. */
const SHORT_QUOTE = 32;
const LOOSE_SHARE = 0.12;
const AGREEING_CONTEXT = 0.6;
/** Where only one side agrees, this much of it, next to the quote, must be the same. */
const TOUCHING_CHARACTERS = 4;
const MOST_CANDIDATES = 2000;

export interface Quote {
  exact: string;
  prefix: string;
  suffix: string;
  start?: number;
}

export interface Span {
  start: number;
  end: number;
}

export function quoteAt(text: string, { start, end }: Span): Quote {
  // Half of a surrogate pair cannot be stored.
  const prefix = text.slice(Math.max(0, start - CONTEXT_CHARACTERS), start).replace(/^[\udc00-\udfff]/, "");
  const suffix = text.slice(end, end + CONTEXT_CHARACTERS).replace(/[\ud800-\udbff]$/, "");
  return { exact: text.slice(start, end), prefix, suffix, start };
}

/** From 0 to 1, or null where the quote has no context on this side. Renderers differ in their white space. */
function likeness(found: string, wanted: string): number | null {
  const [text, pattern] = [found.replace(/\s+/g, " "), wanted.replace(/\s+/g, " ").trim()];
  if (!pattern) return null;
  return 1 - (approximateMatches(text, pattern, pattern.length)[0]?.errors ?? pattern.length) / pattern.length;
}

function exactMatches(text: string, exact: string): Match[] {
  const matches = [];
  for (let at = text.indexOf(exact); at >= 0 && matches.length < MOST_CANDIDATES; at = text.indexOf(exact, at + 1)) {
    matches.push({ start: at, end: at + exact.length, errors: 0 });
  }
  return matches;
}

type Match = Span & { errors: number };

/** Null for a doubtful match in the wrong company. */
function scoreOf(text: string, { exact, prefix, suffix, start }: Quote, match: Match): number | null {
  const before = text.slice(Math.max(0, match.start - prefix.length), match.start);
  const after = text.slice(match.end, match.end + suffix.length);
  const [left, right] = [likeness(before, prefix), likeness(after, suffix)];
  const agrees =
    left === null && right === null
      ? match.errors === 0
      : ((left ?? 0) >= AGREEING_CONTEXT && before.trimEnd().endsWith(prefix.trimEnd().slice(-TOUCHING_CHARACTERS))) ||
        ((right ?? 0) >= AGREEING_CONTEXT &&
          after.trimStart().startsWith(suffix.trimStart().slice(0, TOUCHING_CHARACTERS))) ||
        Math.min(left ?? 0, right ?? 0) >= AGREEING_CONTEXT;
  const needsContext = exact.length < SHORT_QUOTE || match.errors > exact.length * LOOSE_SHARE;
  if (needsContext && !agrees) return null;
  return (
    WEIGHTS.quote * (1 - match.errors / exact.length) +
    WEIGHTS.prefix * (left ?? 1) +
    WEIGHTS.suffix * (right ?? 1) +
    WEIGHTS.nearness * (1 - Math.abs(match.start - (start ?? match.start)) / text.length) -
    (match.errors > 0 ? INEXACT_PENALTY : 0)
  );
}

/** Null if the words are gone. */
export function anchor(text: string, quote: Quote): Span | null {
  const { exact, prefix, suffix, start } = quote;
  if (!exact) return null;
  if (
    start !== undefined &&
    start >= prefix.length &&
    text.startsWith(prefix + exact + suffix, start - prefix.length)
  ) {
    return { start, end: start + exact.length };
  }
  const same = exactMatches(text, exact);
  // The search gives only its closest matches, so a copy elsewhere would hide the passage that was edited.
  const rest = same.length > 0 ? text.replaceAll(exact, "\0".repeat(exact.length)) : text;
  const allowed = Math.min(MOST_ERRORS, Math.floor(exact.length * ERROR_SHARE));
  const [best] = [...same, ...approximateMatches(rest, exact, allowed).slice(0, MOST_CANDIDATES)]
    .map((match) => ({ match, score: scoreOf(text, quote, match) ?? -1 }))
    .filter(({ score }) => score >= 0)
    .sort((a, b) => b.score - a.score);
  return best ? { start: best.match.start, end: best.match.end } : null;
}
