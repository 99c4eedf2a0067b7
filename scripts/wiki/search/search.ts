import { splitLines } from "../../core/lines.ts";
import { oneLine } from "../../core/wording.ts";
import { bodyOf, isPrivate, isScaffolded, type Page, proseLines, tryReadPage } from "../pages.ts";
import { inProject, type Wiki } from "../wiki.ts";
import { isEveryday } from "./common-words.ts";
import { isSearchable } from "./documents.ts";
import { queryTerms, type Ranked, rank } from "./rank.ts";
import { snippetOf } from "./snippet.ts";
import { withIndex } from "./store.ts";

/** An unasked page must score at least this share of the best one. */
const UNASKED_SHARE = 0.3;

export interface SearchHit {
  path: string;
  slug: string;
  title: string;
  type: string | null;
  updated: string | null;
  score: number;
  snippet: string;
  /** The page explains the wiki itself. */
  is_guide?: true;
}

export interface SearchResult {
  query: string;
  engine: "bm25" | "qmd";
  results: SearchHit[];
}

export interface SearchOptions {
  limit: number;
  /** For a prompt: only pages that match on a telling word, and no look for changes that hooks did not see. */
  isUnasked?: boolean;
}

export function hitOf(wiki: Wiki, page: Page, score: number, terms: readonly string[]): SearchHit {
  const { path, slug, title, type, updated } = page;
  const otherLines = (): string[] =>
    splitLines(bodyOf(page))
      .filter((line) => line[0] !== "#")
      .map(oneLine);
  const snippet = snippetOf(proseLines(page), terms, otherLines);
  const hit = { path: inProject(wiki, path), slug, title, type, updated, score: Number(score.toPrecision(4)), snippet };
  return isScaffolded(page) ? { ...hit, is_guide: true } : hit;
}

/** Each hit is read from its file, so a page that has gone or turned private is never shown. */
async function describe(wiki: Wiki, ranked: readonly Ranked[], terms: string[], limit: number): Promise<SearchHit[]> {
  const hits: SearchHit[] = [];
  for (const { path, score } of ranked) {
    if (hits.length >= limit) break;
    const page = isSearchable(wiki.config, path) && !path.startsWith("../") ? await tryReadPage(wiki, path) : null;
    if (page && !isPrivate(page)) hits.push(hitOf(wiki, page, score, terms));
  }
  return hits;
}

export async function searchWiki(wiki: Wiki, query: string, options: SearchOptions): Promise<SearchResult> {
  const { limit, isUnasked = false } = options;
  const terms = queryTerms(query);
  if (isUnasked && terms.every(isEveryday)) return { query, engine: "bm25", results: [] };
  if (wiki.config.search.engine === "qmd") {
    const { askQmd } = await import("./qmd.ts");
    const results = await describe(wiki, askQmd(wiki, query, limit), terms, limit);
    if (results.length > 0) return { query, engine: "qmd", results };
  }
  let ranked = await withIndex(wiki, !isUnasked, (segments) => rank(segments, terms));
  if (isUnasked) {
    const telling = ranked.filter(({ isTelling }) => isTelling);
    ranked = telling.filter(({ score }) => score >= UNASKED_SHARE * (telling[0]?.score ?? 0));
  }
  return { query, engine: "bm25", results: await describe(wiki, ranked, terms, limit) };
}
