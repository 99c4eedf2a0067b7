import { groupBy } from "../../../core/collections.ts";
import { plainHeading } from "../../naming.ts";
import { termsOf } from "../clusters/terms.ts";
import type { Anchor, AnchoredLink, PlannedLink, Site, SitePage } from "../model.ts";
import { type Mention, Mentions } from "./find.ts";
import { type Phrase, Phrases } from "./phrases.ts";
import { anchorKey } from "./wording.ts";

/** Chooses the words of each link: from the source's own sentences where it can, else a draft. */
export class Anchors {
  readonly mentions = new Mentions();
  private readonly phrases: Phrases;

  constructor(site: Site) {
    this.phrases = new Phrases(site);
  }

  /** Whether the source's text already speaks of the target. */
  isMentioned(source: SitePage, target: SitePage): boolean {
    return this.firstMention(source, target, () => true) !== null;
  }

  /** Whether it does so beyond doubt: one everyday word, such as "table", is no reason for a link. */
  isNamed(source: SitePage, target: SitePage): boolean {
    return (
      this.firstMention(source, target, ({ text }) => termsOf(text).length > 1 || /\p{L}[\p{Lu}\d]/u.test(text)) !==
      null
    );
  }

  /** `fixed` holds a model's anchors, which the others work around. */
  assign(links: readonly PlannedLink[], fixed: ReadonlyMap<PlannedLink, Anchor>): AnchoredLink[] {
    const chosen = new Map(fixed);
    for (const [target, inbound] of groupBy(links, (link) => link.target)) {
      let isExactUsed = inbound.some((link) => chosen.get(link)?.type === "exact");
      // The exact phrase goes to a sentence that has it, before any other link can take words from that sentence.
      for (const wantsExact of [true, false]) {
        for (const link of inbound) {
          if (chosen.has(link) || (wantsExact && isExactUsed)) continue;
          const found = this.firstMention(link.source, target, ({ type }) => (type === "exact") === wantsExact);
          if (!found) continue;
          this.mentions.claim(found);
          chosen.set(link, {
            text: found.text,
            type: found.type,
            sentence: found.sentence,
            placement: found.passage.heading,
          });
          isExactUsed ||= wantsExact;
        }
      }
      const waiting = inbound.filter((link) => !chosen.has(link));
      const drafts = waiting.length > 0 ? this.phrases.drafts(target) : [];
      const exact = isExactUsed ? [] : drafts.filter(({ type }) => type === "exact");
      const others = drafts.filter(({ type }) => type !== "exact");
      for (const [at, link] of waiting.entries()) {
        const draft = exact[at] ?? others[(at - exact.length) % others.length];
        if (draft) chosen.set(link, { ...draft, sentence: null, placement: fittingHeading(link) });
      }
    }
    return links.flatMap((link) => {
      const anchor = chosen.get(link);
      return anchor ? [{ ...link, anchor }] : [];
    });
  }

  private firstMention(
    source: SitePage,
    target: SitePage,
    accepts: (phrase: Phrase) => boolean,
  ): (Mention & Phrase) | null {
    if (!source.facts) return null;
    const ownTerms = new Set(termsOf(source.name));
    for (const phrase of this.phrases.sought(target).filter(accepts)) {
      // Words from the source's own name mean the source, unless the target is the broader page on that subject.
      const meansSource = target.cluster?.hub !== target && termsOf(phrase.text).every((term) => ownTerms.has(term));
      if (meansSource || anchorKey(phrase.text) === anchorKey(source.name)) continue;
      const mention = this.mentions.find(source, phrase.text);
      if (mention) return { ...mention, type: phrase.type };
    }
    return null;
  }
}

/** The source's subheading that shares most words with the target's name, if one shares any. */
function fittingHeading({ source, target }: PlannedLink): string | null {
  const headings = source.facts?.headings.filter(({ level, inContent }) => inContent && level > 1).slice(0, 100) ?? [];
  if (headings.length === 0) return null;
  const own = new Set(termsOf(source.name));
  const wanted = new Set(termsOf(target.name).filter((term) => !own.has(term)));
  const scored = headings.map(({ text }) => ({
    text,
    shared: termsOf(plainHeading(text)).filter((term) => wanted.has(term)).length,
  }));
  const best = scored.reduce((first, other) => (other.shared > first.shared ? other : first));
  return best.shared > 0 ? best.text : null;
}
