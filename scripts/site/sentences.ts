const SENTENCE_END =
  /(?<!\b(?:e\.g|i\.e|etc|vs|cf|Mr|Mrs|Ms|Dr|St|No))[.!?]["”’)]?\s+(?=[\p{Lu}\p{Lo}"“‘(¿¡])|[。！？]\s*/gu;

/** The start and end offsets of each sentence. */
export function sentenceSpans(text: string): [start: number, end: number][] {
  const spans: [number, number][] = [];
  let start = 0;
  for (const { 0: mark, index } of text.matchAll(SENTENCE_END)) {
    spans.push([start, index + mark.trimEnd().length]);
    start = index + mark.length;
  }
  return start < text.length ? [...spans, [start, text.length]] : spans;
}

export function endsLikeSentence(text: string): boolean {
  return /[.!?。！？]["”’)]?$/.test(text);
}
