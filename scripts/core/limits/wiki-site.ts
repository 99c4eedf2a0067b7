export const WIKI_SITE_LIMITS = {
  /** The body of one request. A larger one gets 413. */
  requestBytes: 1024 * 1024,
  /** A comment, an annotation's note, or the text that it quotes. */
  noteCharacters: 8000,
  /** The body of a submitted question or rule. */
  submissionCharacters: 100_000,
  /** A title, a name or another one-line field. */
  fieldCharacters: 500,
  /** The results of one search. */
  searchResults: 200,
  /** Entries of one folder in the sidebar. The folder's own page lists them all. */
  sidebarEntries: 40,
  /** Entries on one page of a listing. */
  listingEntries: 300,
  /** Backlinks shown beside a page. */
  backlinks: 100,
  /** Pages in the graph beside a page. */
  localGraphNodes: 30,
  /** Comments in the list of the latest. */
  latestComments: 50,
  /** Pages in the list of the latest. */
  recentPages: 25,
  /** A larger block of code is shown without colours. */
  highlightCharacters: 20_000,
  /** How much of a page an export keeps for search snippets. All of it is indexed. */
  exportedSnippetCharacters: 10_000,
} as const;
