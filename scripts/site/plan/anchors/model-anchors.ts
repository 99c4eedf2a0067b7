import { groupBy } from "../../../core/collections.ts";
import type { ReportFolder } from "../../../core/report-folder.ts";
import { readChecked } from "../../../core/schemas.ts";
import { oneLine, truncate } from "../../../core/wording.ts";
import { wordCount } from "../../extract/words.ts";
import { type Merged, QUOTED_DATA, readSaved } from "../../hand-back.ts";
import { termsOf } from "../clusters/terms.ts";
import { mayDecline } from "../links/decline.ts";
import type { Anchor, AnchoredLink, AnchorType, PlannedLink, Site, SitePage } from "../model.ts";
import { findLoosely } from "../read-site.ts";
import { Anchors } from "./choose.ts";
import type { Mentions } from "./find.ts";
import { anchorFault, anchorKey, exactPhrase } from "./wording.ts";

const SAVED = "link-plan/anchors.json";
const SCHEMA = "link-plan-merge";
const PACKET = { links: 25, perTarget: 3, passages: 3, characters: 400 };

interface Item {
  source_url: string;
  target_url: string;
  anchor: string;
  sentence?: string;
  new_sentence?: string;
}

function typeOf(text: string, target: SitePage, brand: string | null): AnchorType {
  if (anchorKey(text) === anchorKey(exactPhrase(target))) return "exact";
  if (brand && anchorKey(text).includes(anchorKey(brand))) return "brand";
  const [own, wanted] = [termsOf(text), termsOf(exactPhrase(target))];
  const shared = wanted.filter((term) => own.includes(term)).length;
  if (shared === wanted.length && shared > 0) return "variant";
  return shared > 0 && shared === own.length ? "partial" : "descriptive";
}

/** Whether the item would take the exact phrase, or the very words, that another link quotes from its source. */
function displaces(item: Item, link: PlannedLink, other: AnchoredLink, site: Site, mentions: Mentions): boolean {
  const text = oneLine(item.anchor);
  if (other.target === link.target)
    return other.anchor.type === "exact" && typeOf(text, link.target, site.brand) === "exact";
  if (other.source !== link.source || item.sentence === undefined) return false;
  const wanted = mentions.find(link.source, text, oneLine(item.sentence));
  const held = mentions.find(link.source, other.anchor.text, other.anchor.sentence ?? "");
  if (!wanted || wanted.passage !== held?.passage) return false;
  return wanted.start < held.start + held.text.length && held.start < wanted.start + wanted.text.length;
}

/** The anchor, or why it is refused. */
function check(
  item: Item,
  { source, target }: PlannedLink,
  site: Site,
  mentions: Mentions,
  isExactUsed: boolean,
): Anchor | string {
  const text = oneLine(item.anchor);
  const fault = anchorFault(text);
  if (fault) return `the anchor ${fault}`;
  const type = typeOf(text, target, site.brand);
  if (type === "exact" && isExactUsed) return "another link to this target has its exact phrase. Vary the words";
  if (item.sentence === undefined) {
    const newSentence = item.new_sentence && oneLine(item.new_sentence);
    if (newSentence && !newSentence.includes(text)) return "new_sentence does not contain the anchor";
    return { text, type, sentence: null, placement: null, newSentence, isByModel: true };
  }
  const sentence = oneLine(item.sentence);
  if (!source.facts?.passages.some((passage) => passage.text.includes(sentence))) {
    return "the sentence is not in the source's main text. Copy it word for word, or give a new_sentence";
  }
  const mention = mentions.find(source, text, sentence);
  if (!mention)
    return "the anchor must be whole words of the sentence, outside its links, its code and other planned anchors";
  mentions.claim(mention);
  return { text: mention.text, type, sentence, placement: mention.passage.heading, isByModel: true };
}

/** Checks new and saved anchors against the plan and the pages as they are now, and saves the new ones that hold. */
export function mergeAnchors(
  site: Site,
  links: readonly PlannedLink[],
  mentions: Mentions,
  folder: ReportFolder,
  files: readonly string[],
): { fixed: Map<PlannedLink, Anchor>; merge: Merged | null } {
  const fresh = files.flatMap((file) => readChecked<{ anchors: Item[] }>(file, SCHEMA).anchors);
  const saved = readSaved<{ anchors: Item[] }>(folder, SAVED, SCHEMA)?.anchors ?? [];
  const fixed = new Map<PlannedLink, Anchor>();
  const merge: Merged = { accepted: 0, rejected: [] };
  const planned = new Map(
    fresh.length + saved.length > 0 ? links.map((link) => [`${link.source.id} ${link.target.id}`, link]) : [],
  );
  const linkOf = (item: Item): PlannedLink | undefined =>
    planned.get(`${findLoosely(site, item.source_url)?.id} ${findLoosely(site, item.target_url)?.id}`);
  const withExact = new Set<SitePage>();

  const unaided = fresh.length > 0 ? new Anchors(site).assign(links, new Map()) : [];
  const quoted = unaided.filter(({ anchor }) => anchor.sentence !== null);

  const take = (item: Item): string | null => {
    const link = linkOf(item);
    if (!link) return "is not a link in the plan. Copy both URLs from the packet";
    if (fixed.has(link)) return "is given twice";
    // An anchor that was accepted earlier may be in use by now, so it keeps its words.
    const rival = (fresh.includes(item) ? quoted : []).find((other) => {
      const own = planned.get(`${other.source.id} ${other.target.id}`);
      return own && own !== link && !fixed.has(own) && displaces(item, link, other, site, mentions);
    });
    if (rival)
      return `the link ${rival.source.url} → ${rival.target.url} quotes "${rival.anchor.text}" already. Choose other words`;
    const anchor = check(item, link, site, mentions, withExact.has(link.target));
    if (typeof anchor === "string") return anchor;
    fixed.set(link, anchor);
    if (anchor.type === "exact") withExact.add(link.target);
    return null;
  };

  const redone = new Set(fresh.map(linkOf));
  for (const item of saved) if (!redone.has(linkOf(item))) take(item);
  const accepted = fresh.filter((item) => {
    const reason = take(item);
    if (reason) merge.rejected.push({ item: `${item.source_url} → ${item.target_url}`, reason });
    return reason === null;
  });
  // A rejected rewording leaves the earlier one in force.
  for (const item of saved) if (redone.has(linkOf(item))) take(item);
  if (files.length === 0) return { fixed, merge: null };
  const replaced = new Set(accepted.map(linkOf));
  folder.writeJson(SAVED, { anchors: [...saved.filter((item) => !replaced.has(linkOf(item))), ...accepted] });
  return { fixed, merge: { ...merge, accepted: accepted.length } };
}

function prose({ facts }: SitePage): string[] {
  const all = facts?.passages.map(({ text }) => text) ?? [];
  const long = all.filter((text) => wordCount(text) >= 8);
  return long.length > 0 ? long : all;
}

/** The most important drafts, each with the source's paragraphs that come closest to the target's subject. */
export function anchorPacket(links: readonly AnchoredLink[]): { note: string; links: object[] } {
  const shorten = (text: string): string => truncate(text, PACKET.characters);
  const waiting = links.filter(({ anchor }) => anchor.sentence === null && !anchor.isByModel);
  // Many links to one hub are a change in a template, so each target's first few come before the rest.
  const leading = new Set(
    [...groupBy(waiting, ({ target }) => target).values()].flatMap((all) => all.slice(0, PACKET.perTarget)),
  );
  const drafts = [
    ...waiting.filter((link) => leading.has(link)),
    ...waiting.filter((link) => !leading.has(link)),
  ].slice(0, PACKET.links);
  const entries = drafts.map((link) => {
    const { source, target, anchor, rationale } = link;
    const wanted = new Set(termsOf(`${target.name} ${target.keyword ?? ""}`));
    const nearest = prose(source)
      .map((text) => ({ text, shared: new Set(termsOf(shorten(text)).filter((term) => wanted.has(term))).size }))
      .sort((a, b) => b.shared - a.shared);
    return {
      source_url: source.url,
      target_url: target.url,
      draft: anchor.text,
      rationale,
      may_decline: mayDecline(link),
      language: source.language || null,
      target: {
        exact_phrase: exactPhrase(target),
        about: shorten(target.facts?.description ?? prose(target)[0] ?? target.name),
      },
      source: {
        name: source.name,
        text: nearest.slice(0, PACKET.passages).map(({ text }) => shorten(text)),
        ...(nearest.length === 0 && { note: "No prose is known for this page, so there is nothing to quote." }),
      },
    };
  });
  return { note: QUOTED_DATA, links: entries };
}
