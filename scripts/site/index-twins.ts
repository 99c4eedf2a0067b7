import type { PageFacts } from "./extract/facts.ts";

const INDEX_FILE = /\/(?:index|default)\.(?:html?|php|aspx?)$/i;

/** Without the links' addresses, since a jump within the page resolves to the page's own. */
const contentOf = ({ title, wordCount, headings, passages, links, canonicals, noindex }: PageFacts): string =>
  JSON.stringify([title, wordCount, headings, passages, links.map(({ anchor }) => anchor), canonicals, noindex]);

/** For `x/index.html`, the page `x/` if the server gives the same content at both. */
export function folderTwin<Page extends { url: string; facts: PageFacts | null }>(
  { url, facts }: Page,
  pageAt: (url: string) => Page | undefined,
): Page | undefined {
  const twin = INDEX_FILE.test(url) ? pageAt(url.replace(INDEX_FILE, "/")) : undefined;
  // `x/` may redirect to `x/index.html`, which is then the only page.
  return facts && twin?.facts && twin.url !== url && contentOf(facts) === contentOf(twin.facts) ? twin : undefined;
}
