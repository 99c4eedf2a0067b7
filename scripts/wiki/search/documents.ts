import type { WikiConfig } from "../config.ts";
import { fieldList } from "../fields.ts";
import { isIndexOrLog, isLintReport, isPage, isRaw } from "../layout.ts";
import { bodyOf, isPrivate, isRetired, isScaffolded, type Page } from "../pages.ts";
import type { SearchDocument } from "./postings.ts";
import { termsOf } from "./terms.ts";

/** What one occurrence counts for. A heading is also counted once as body. */
const WEIGHTS = { heading: 2, body: 1 };
const LOWER_STANDING = 0.5;

export const isSearchable = (config: WikiConfig, path: string): boolean =>
  isPage(path) && !isIndexOrLog(config, path) && !isLintReport(path);

/** Null for a private page. */
export function documentOf(page: Page): SearchDocument | null {
  if (isPrivate(page)) return null;
  // A link's address is not what the page says.
  const body = bodyOf(page).replace(/\]\([^()\s]*\)/g, "] ");
  const described = ["summary", "description", "tags"].flatMap((key) => fieldList(page.fields, key));
  const headings = body.replace(/^ *(```|~~~)[\s\S]*?^ *\1/gm, "").match(/^#{1,6} .*/gm) ?? [];
  const counts = new Map<string, number>();
  const add = (terms: Iterable<string>, amount: number): void => {
    for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + amount);
  };
  const bodyTerms = termsOf(body);
  add(bodyTerms, 2 * WEIGHTS.body);
  add(termsOf([...headings, ...described].join("\n")), 2 * WEIGHTS.heading);
  add(new Set(termsOf([page.title, page.slug, ...page.aliases].join("\n"))), 1);
  const isGuide = isScaffolded(page);
  const standing = isRaw(page.path) || isRetired(page) || isGuide ? LOWER_STANDING : 1;
  return { path: page.path, length: bodyTerms.length, standing, isGuide, counts };
}
