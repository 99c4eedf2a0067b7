import { lazy } from "../../../core/collections.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { proseLines } from "../../pages.ts";
import { SHARD_COUNT } from "../../search/postings.ts";
import { graphOf } from "../content/graph.ts";
import type { SitePage } from "../content/page.ts";
import { indexPages, searchablePages } from "../content/search.ts";
import type { Site } from "../content/site.ts";
import { dataPath, dataScript, type ExportedPage, PAGES_PER_CHUNK } from "../export-data.ts";

function exported(page: SitePage): ExportedPage {
  let room: number = WIKI_SITE_LIMITS.exportedSnippetCharacters;
  const passages = proseLines(page).flatMap((passage) => {
    const kept = passage.slice(0, Math.max(room, 0));
    room -= passage.length;
    return kept || [];
  });
  return { address: page.address, title: page.title, passages };
}

/** The graph and the search index, each file made when it is asked for. A search loads a few of them. */
export function dataFiles(site: Site): [path: string, make: () => string][] {
  const pages = [...searchablePages(site).values()];
  const index = lazy(() => {
    const builder = indexPages(pages);
    return { catalogue: builder.catalogue, shards: builder.shards() };
  });
  const file = (name: string, value: () => unknown): [string, () => string] => [
    dataPath(name),
    () => dataScript(value()),
  ];
  return [
    file("graph", () => graphOf(site).data),
    // A page is known by its number, which also finds its chunk.
    file("catalogue", () => ({ ...index().catalogue, paths: pages.map((_, id) => String(id)) })),
    ...Array.from({ length: SHARD_COUNT }, (_, at) => file(`terms-${at}`, () => index().shards[at])),
    ...Array.from({ length: Math.ceil(pages.length / PAGES_PER_CHUNK) }, (_, at) =>
      file(`pages-${at}`, () => pages.slice(at * PAGES_PER_CHUNK, (at + 1) * PAGES_PER_CHUNK).map(exported)),
    ),
  ];
}
