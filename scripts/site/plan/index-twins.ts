import type { PageFacts } from "../extract/facts.ts";
import type { SitePage } from "./model.ts";

const INDEX_FILE = /\/(?:index|default)\.(?:html?|php|aspx?)$/i;

/** Without the links' addresses, since a jump within the page resolves to the page's own. */
const contentOf = ({ title, wordCount, headings, passages, links, canonicals, noindex }: PageFacts): string =>
  JSON.stringify([title, wordCount, headings, passages, links.map(({ anchor }) => anchor), canonicals, noindex]);

/** For `x/index.html`, the page `x/` if the server gives the same content at both. */
export function folderTwin(
  { url, facts }: SitePage,
  pageAt: (url: string) => SitePage | undefined,
): SitePage | undefined {
  const twin = INDEX_FILE.test(url) ? pageAt(url.replace(INDEX_FILE, "/")) : undefined;
  return facts && twin?.facts && contentOf(facts) === contentOf(twin.facts) ? twin : undefined;
}
