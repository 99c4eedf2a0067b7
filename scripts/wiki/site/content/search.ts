import { joinPath } from "../../../core/paths.ts";
import { documentOf, isSearchable } from "../../search/documents.ts";
import { PostingsBuilder, type Segment } from "../../search/postings.ts";
import { queryTerms, rank } from "../../search/rank.ts";
import { hitOf, type SearchHit, type SearchResult } from "../../search/search.ts";
import type { SitePage } from "./page.ts";
import { derived, listedPages, type Site } from "./site.ts";

/** Pages that may change before the index is built anew. */
const OVERLAY_PAGES = 200;

export interface SiteHit {
  page: SitePage;
  hit: SearchHit;
}

/** The site's pages differ from the wiki's by `contentRoot` and `ignorePatterns`, so it has an index of its own. */
export const searchablePages = derived(
  (site: Site) =>
    new Map(
      listedPages(site).flatMap((page) => (isSearchable(site.wiki.config, page.path) ? [[page.path, page]] : [])),
    ),
);

export function indexPages(pages: Iterable<SitePage>): PostingsBuilder {
  const builder = new PostingsBuilder();
  for (const page of pages) {
    const document = documentOf(page);
    if (document) builder.add(document);
  }
  return builder;
}

/** Searches a site that keeps changing: one index, and a small one for the pages changed since. */
export class SiteSearch {
  private base = { pages: new Map<string, SitePage>(), index: new PostingsBuilder() };

  private readonly segmentsOf = derived((site: Site): Segment[] => {
    const pages = searchablePages(site);
    const changed = [...pages.values()].filter((page) => this.base.pages.get(page.path) !== page);
    if (changed.length > OVERLAY_PAGES) {
      this.base = { pages, index: indexPages(pages.values()) };
      return [this.base.index];
    }
    const { index, pages: indexed } = this.base;
    const superseded = new Set(
      index.catalogue.paths.flatMap((path, id) => (pages.get(path) === indexed.get(path) ? [] : id)),
    );
    return [
      { catalogue: index.catalogue, superseded, postingsOf: (term) => index.postingsOf(term) },
      indexPages(changed),
    ];
  });

  async find(site: Site, query: string, limit: number): Promise<{ engine: SearchResult["engine"]; hits: SiteHit[] }> {
    const { wiki, settings } = site;
    const terms = queryTerms(query);
    const described = (ranked: readonly { path: string; score: number }[]): SiteHit[] =>
      ranked.slice(0, limit).flatMap(({ path, score }) => {
        const page = searchablePages(site).get(path);
        if (!page) return [];
        return { page, hit: { ...hitOf(wiki, page, score, terms), path: joinPath(settings.contentRoot, page.file) } };
      });
    if (terms.length === 0) return { engine: "bm25", hits: [] };
    if (wiki.config.search.engine === "qmd") {
      const hits = described((await import("../../search/qmd.ts")).askQmd(wiki, query, limit));
      if (hits.length > 0) return { engine: "qmd", hits };
    }
    return { engine: "bm25", hits: described(rank(this.segmentsOf(site), terms)) };
  }
}
