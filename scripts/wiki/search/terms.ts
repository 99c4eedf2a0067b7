import { stemmer } from "stemmer";

// Nothing here needs Node, so a browser can cut a query as the index was cut.

const CJK = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}ー";
/** Scripts that put no space between words, and that `Intl.Segmenter` has a dictionary for. */
const UNSPACED = "\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}";
const LONGEST_WORD = 64;
const RUSSIAN_ENDING =
  /(?<=.{3})(?:[иы]ми|[ая]ми|и?ями|ого|его|ому|ему|и[еийюя]|[ая]я|[ое]е|ы[еймх]|[ое][вйм]|[ая][мх]|ую|[аеиоуыьюяй])$/;

let unicode: { runs: RegExp; segmenter: Intl.Segmenter } | undefined;

/** Built on first need: compiling these classes costs a hook more than the search does. */
function unicodeTools(): NonNullable<typeof unicode> {
  unicode ??= {
    runs: new RegExp(`([${CJK}]+)|([${UNSPACED}]+)|(?:(?![${CJK}${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, "gu"),
    segmenter: new Intl.Segmenter("th", { granularity: "word" }),
  };
  return unicode;
}

function stem(word: string): string {
  if (/^[a-z]+$/.test(word)) return stemmer(word);
  if (/^[а-яё]+$/.test(word)) return word.replaceAll("ё", "е").replace(RUSSIAN_ENDING, "");
  const unaccented = word.normalize("NFD").replace(/(?<=[a-z])[\u0300-\u036f]+/g, "");
  return /^[a-z]+$/.test(unaccented) ? stemmer(unaccented) : word;
}

/** The word itself, then the parts of a name such as `maxBodySize` or `HTTP2`. A lone letter is no term. */
function wordTerms(word: string, isQuery: boolean): string[] {
  if (word.length > LONGEST_WORD) return [];
  // "HTTP/2" should find HTTP2, but "UTF8" should not find UTF16.
  const pieces = isQuery ? [word] : word.split(/(?<=^[A-Za-z]+)(?=\d+$)/);
  const parts = pieces.flatMap((piece) => piece.split(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/));
  return (parts.length > 1 ? [word, ...parts] : parts)
    .filter((part) => part.length > 1 || /\d/.test(part))
    .map((part) => stem(part.toLowerCase()));
}

/** Pairs let part of a compound match. Pages also give their single ideographs, for a query of one. */
function cjkTerms(run: string, isQuery: boolean): string[] {
  const characters = [...run];
  if (characters.length === 1) return characters;
  const pairs = characters.slice(1).map((character, at) => characters[at] + character);
  return isQuery ? pairs : [...pairs, ...characters.filter((character) => /[\u3400-\u9fff]/.test(character))];
}

function unicodeTerms(chunk: string, isQuery: boolean): string[] {
  const { runs, segmenter } = unicodeTools();
  return [...chunk.normalize("NFKC").matchAll(runs)].flatMap(([run, cjk, unspaced]) => {
    if (cjk) return cjkTerms(run, isQuery);
    if (!unspaced) return wordTerms(run, isQuery);
    return [...segmenter.segment(run)].filter(({ isWordLike }) => isWordLike).map(({ segment }) => segment);
  });
}

const known = new Map<string, string[]>();
const WORDS_REMEMBERED = 200_000;

/** The searchable terms of a text, in order, with repeats. */
export function termsOf(text: string, isQuery = false): string[] {
  const terms: string[] = [];
  // Dashes, quotes and arrows are set aside here, so that English prose never needs the Unicode classes.
  for (const chunk of text.match(/[A-Za-z0-9\u00aa-\u1fff\u2070-\u218f\u2460-\uffff]+/g) ?? []) {
    let found = isQuery ? undefined : known.get(chunk);
    if (!found) {
      found = /^\w+$/.test(chunk) ? wordTerms(chunk, isQuery) : unicodeTerms(chunk, isQuery);
      if (!isQuery && chunk.length <= LONGEST_WORD && known.size < WORDS_REMEMBERED) known.set(chunk, found);
    }
    for (const term of found) terms.push(term);
  }
  return terms;
}
