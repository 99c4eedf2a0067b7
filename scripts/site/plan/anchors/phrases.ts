import { addTo, memoize, tally, uniqueBy } from "../../../core/collections.ts";
import { isUnspaced, withSpaces } from "../../extract/words.ts";
import { plainHeading, slugWords, titleSegments, withoutBrand } from "../../naming.ts";
import { siteName } from "../../url.ts";
import { isStopWord, termsOf } from "../clusters/terms.ts";
import type { AnchorType, Site, SitePage } from "../model.ts";
import { anchorFault, anchorKey, exactPhrase } from "./wording.ts";

export interface Phrase {
  text: string;
  type: AnchorType;
}

/** A part must carry this much of the phrase's rare words, or it would name some other subject. */
const LEAST_PART = 0.55;
const LONGEST_PART = 6;
const LISTING = /^(?:blog|posts|articles|guides|news|products|recipes|docs|tutorials)$/i;

/** The wordings by which each page can be linked. */
export class Phrases {
  private readonly site: Site;
  /** How many pages have each name, and which have each term in their name. */
  private readonly names: Map<string, number>;
  private readonly terms = new Map<string, SitePage[]>();

  constructor(site: Site) {
    this.site = site;
    const pages = site.pages.filter(({ exclusion }) => !exclusion);
    this.names = new Map(tally(pages.map((page) => `${page.language} ${anchorKey(exactPhrase(page))}`)));
    for (const page of pages) for (const term of new Set(termsOf(exactPhrase(page)))) addTo(this.terms, term, page);
  }

  /** What to look for in a source's text, best first. */
  readonly sought = memoize((page: SitePage): Phrase[] => {
    const exact = exactPhrase(page);
    if (termsOf(exact).length === 0) return [];
    const phrases: Phrase[] = [{ text: exact, type: "exact" }, ...this.variants(page), ...this.parts(page)];
    // Part of a name that is all in the site's name, or in the hub's, means those and not this page.
    const hub = page.cluster?.hub === page ? undefined : page.cluster?.hub;
    const broader = new Set(termsOf(hub?.name ?? this.site.brand ?? ""));
    const isOwn = ({ text, type }: Phrase): boolean =>
      type !== "partial" ||
      (!termsOf(text).every((term) => broader.has(term)) &&
        (page.cluster?.hub === page || !this.fitsAnother(page, text)));
    return this.usable(page, phrases).filter(isOwn);
  });

  /** The exact phrase first, if it can stand alone. Then others, of which there is always one. */
  readonly drafts = memoize((page: SitePage): Phrase[] => {
    const exact = exactPhrase(page);
    const { label = "" } = page.cluster ?? {};
    const brand = this.site.brand ?? siteName(page.url);
    const isClear = termsOf(exact).length > 0 && this.pagesNamed(page, exact) === 1;
    // "Introduction" says nothing until it says to what.
    const qualified = !isClear && label && anchorKey(label) !== anchorKey(exact) ? [`${label}: ${exact}`] : [];
    if (LISTING.test(exact) && this.pagesNamed(page, exact) === 1) return listingDrafts(exact.toLowerCase());
    const subject = titleSegments(exact).map((text) => text.split(" ").slice(0, 9).join(" ").slice(0, 70))[0] ?? "";
    const phrases = this.usable(page, [
      ...qualified.map((text): Phrase => ({ text, type: "descriptive" })),
      ...(qualified.length > 0 ? [] : [{ text: exact, type: "exact" } as const]),
      ...this.variants(page),
      ...descriptions(page, qualified[0] ?? subject),
    ]);
    if (phrases.some(({ type }) => type !== "exact")) return phrases;
    const lastResorts: Phrase[] = [
      ...this.parts(page).slice(0, 2),
      ...[`${subject} (${brand})`, `${slugWords(page.url)} (${brand})`].map(
        (text): Phrase => ({ text, type: "brand" }),
      ),
    ];
    const others = this.usable(page, lastResorts).filter(({ type }, at) => type !== "brand" || at === 0);
    return [
      ...phrases,
      ...(others.length > 0 ? others : [{ text: `${siteName(page.url)} page ${page.id + 1}`, type: "brand" } as const]),
    ];
  });

  /** "foreign table" is part of three pages' names, so it means none of them. */
  private fitsAnother(page: SitePage, part: string): boolean {
    const [rarest = []] = termsOf(part)
      .map((term) => this.terms.get(term) ?? [])
      .sort((a, b) => a.length - b.length);
    const key = anchorKey(part);
    return rarest.some(
      (other) => other !== page && other.language === page.language && anchorKey(exactPhrase(other)).includes(key),
    );
  }

  private pagesNamed({ language }: SitePage, text: string): number {
    return this.names.get(`${language} ${anchorKey(text)}`) ?? 0;
  }

  /** Drops repeats, what no anchor may be, and what is another page's name. */
  private usable(page: SitePage, phrases: readonly Phrase[]): Phrase[] {
    const exactKey = anchorKey(exactPhrase(page));
    const fit = phrases.filter(({ text, type }) => {
      if (anchorFault(text)) return false;
      return (
        type === "exact" ||
        (anchorKey(text) !== exactKey && this.pagesNamed(page, text) === 0 && termsOf(text).length > 0)
      );
    });
    return uniqueBy(fit, ({ text }) => anchorKey(text));
  }

  /** The page's other names: its heading, its title, and each half of "os.path — Common pathname manipulations". */
  private variants(page: SitePage): Phrase[] {
    const title = plainHeading(withoutBrand(page.facts?.title ?? "", this.site.brand));
    const halves = [page.name, title].flatMap((text) => titleSegments(text).flatMap((half) => half.split(": ")));
    const texts = [page.name, title].filter((text) => titleSegments(text).length === 1);
    return [
      ...texts.filter((text) => text !== this.site.brand).map((text): Phrase => ({ text, type: "variant" })),
      ...halves.filter((text) => text !== this.site.brand).map((text): Phrase => ({ text, type: "partial" })),
    ];
  }

  private rarity(text: string): number {
    const weight = (term: string): number => Math.log(2 + this.site.pages.length / (this.terms.get(term)?.length ?? 1));
    return termsOf(text).reduce((total, term) => total + weight(term), 0);
  }

  /** Runs of words in the phrase, longest first, that neither start nor end with a function word. */
  private parts(page: SitePage): Phrase[] {
    return exactPhrase(page)
      .split(/\s[|–—-]\s|[:,(]\s?/)
      .flatMap((clause) => {
        const words = withSpaces(clause).replace(/[)?!]/g, "").split(" ").filter(Boolean).slice(0, 16);
        const [whole, termCount] = [this.rarity(clause), termsOf(clause).length];
        const parts: Phrase[] = [];
        for (let length = Math.min(words.length, LONGEST_PART); length > 0; length--) {
          for (let start = 0; start + length <= words.length; start++) {
            const run = words.slice(start, start + length);
            const text = run.join(isUnspaced(clause) ? "" : " ");
            if (isStopWord(run[0] ?? "") || isStopWord(run.at(-1) ?? "") || /^\P{L}+$/u.test(run[0] ?? "")) continue;
            const terms = termsOf(text).length;
            const isWholeSubject = terms === termsOf(exactPhrase(page)).length;
            const carriesEnough = this.rarity(text) >= whole * LEAST_PART || (termCount <= 3 && terms * 2 > termCount);
            if (isWholeSubject || (terms >= 2 && length >= 2 && carriesEnough)) parts.push({ text, type: "partial" });
          }
        }
        return parts;
      });
  }
}

/** A page called "Posts" is no subject that one could read more on. */
function listingDrafts(name: string): Phrase[] {
  const things = name === "blog" ? "blog posts" : name;
  return [
    { text: `all ${things}`, type: "variant" },
    { text: `browse the ${name}`, type: "descriptive" },
    { text: `more ${things}`, type: "variant" },
  ];
}

/** Wordings that say what the reader will find. The frames are English, so other languages get none. */
function descriptions({ facts, language, cluster, url }: SitePage, subject: string): Phrase[] {
  const clause = facts?.description?.split(/[.,;:!?。](?:\s|$)|\s[–—-]\s/)[0] ?? "";
  // A description may open with a date or a slogan, so the clause must be plain words on the page's subject.
  const isOnSubject = termsOf(clause).some((term) => termsOf(subject).includes(term));
  const summary = isOnSubject && /^[\p{L}\p{N}'’-]+(?: [\p{L}\p{N}'’-]+){2,7}$/u.test(clause) ? [clause] : [];
  const isHub = cluster?.hub.url === url;
  const isSentence = /^(?:how|what|why|when|where|which|who)\b|[?!]$/i.test(subject) || subject.split(" ").length > 6;
  const isFramed = /\b(?:guides?|overview|introduction|tutorial|reference|manual|questions|faq)\b/i.test(subject);
  const frames =
    isSentence || isFramed
      ? [`more in “${subject}”`]
      : isHub
        ? [`more on ${subject}`, `${subject} overview`, `all about ${subject}`]
        : [`more on ${subject}`, `${subject} in detail`];
  return [...summary, ...(/^(?:en|$)/.test(language) ? frames : [])].map((text) => ({ text, type: "descriptive" }));
}
