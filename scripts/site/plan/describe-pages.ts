import { tally } from "../../core/collections.ts";
import { h1Texts, type PageFacts } from "../extract/facts.ts";
import { plainHeading, slugWords, withoutBrand } from "../naming.ts";
import { pageKind } from "../page-kind.ts";
import { pathOf, siteName } from "../url.ts";
import type { SitePage } from "./model.ts";

/** Codes that are seldom anything else at the start of a path. */
const LANGUAGE_FOLDER =
  /^\/((?:ar|bg|cs|da|de|el|en|es|et|fa|fi|fr|he|hi|hu|id|it|ja|ko|lt|lv|nb|nl|no|pl|pt|ro|ru|sk|sl|sr|sv|th|tr|uk|vi|zh)(?:[-_](?:[a-z]{2}|han[st]))?)(?:\/|$)/i;

const PLACEHOLDER_TITLE = /^<?(?:no title|untitled(?: document| page)?|document)>?$/i;

export interface RawPage {
  url: string;
  file: string | null;
  facts: PageFacts | null;
}

/** Gives each page its name, kind and language. `home` is the site's root, under which language folders lie. */
export function describePages(raw: readonly RawPage[], brand: string | null, home: string): SitePage[] {
  const firstH1 = ({ facts }: RawPage): string =>
    plainHeading((facts && h1Texts(facts).find((text) => text && text !== brand)) ?? "");
  const h1Counts = new Map(tally(raw.map(firstH1)));
  const declared = ({ facts }: RawPage): string | undefined => facts?.language?.split(/[-_]/)[0];
  const usualLanguage = tally(raw.flatMap((page) => declared(page) ?? []))[0]?.[0] ?? "";
  const root = pathOf(home).replace(/[^/]*$/, "");
  return raw.map((page, id) => {
    const { url, facts } = page;
    // An H1 that is on most pages is the site's logo.
    const h1 = (h1Counts.get(firstH1(page)) ?? 0) > Math.max(2, raw.length / 2) ? "" : firstH1(page);
    const title = plainHeading(withoutBrand(facts?.title ?? "", brand));
    const path = pathOf(url);
    const folder = LANGUAGE_FOLDER.exec(path)?.[1] ?? LANGUAGE_FOLDER.exec(path.slice(root.length - 1))?.[1];
    return {
      id,
      ...page,
      kind: pageKind(url, facts, home),
      name: (h1 || title.replace(PLACEHOLDER_TITLE, "") || slugWords(url) || siteName(url)).slice(0, 200),
      keyword: null,
      language: folder?.toLowerCase() ?? declared(page) ?? usualLanguage,
      exclusion: null,
      backlinks: 0,
      authority: null,
      cluster: null,
    };
  });
}
