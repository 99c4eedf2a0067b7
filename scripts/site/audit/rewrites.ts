import { groupBy } from "../../core/collections.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { readChecked } from "../../core/schemas.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import { type Crawl, isPage, type Page } from "../crawl/types.ts";
import { h1Texts } from "../extract/facts.ts";
import { wordCount } from "../extract/words.ts";
import { type Merged, QUOTED_DATA, readSaved } from "../hand-back.ts";
import { folderTwin } from "../index-twins.ts";
import { normaliseUrl } from "../url.ts";
import { BANDS, changeNeeded, describeBand, lengthOf, lengthSeverity } from "./length.ts";
import type { Audit, Rewrite } from "./result.ts";
import { hasKeyword } from "./rules/keyword.ts";

const SAVED = "page-audit/rewrites.json";
const SCHEMA = "page-audit-merge";
const PACKET = { pages: 25, characters: 1000, headings: 12 };
const QUOTE_WORDS = 4;
const TAGS = ["title", "description"] as const;
type Tag = (typeof TAGS)[number];

/** A field may hold several wordings, since a model cannot count characters. The first that fits is kept. */
interface HandBack {
  rewrites: ({ url: string; quote: string } & Partial<Record<Tag, string | string[]>>)[];
}

export function tagOfRule(rule: string): Tag | undefined {
  return TAGS.find((tag) => rule.split("-").includes(tag));
}

function quoteFault({ facts }: Page, written: string): string | null {
  const quote = oneLine(written);
  const texts = [...facts.passages, ...facts.headings].map(({ text }) => text);
  if (!texts.some((text) => text.includes(quote)))
    return "the quote is not in the page's main text. Copy it word for word from one paragraph or heading";
  const isEnough = wordCount(quote) >= QUOTE_WORDS || (quote !== "" && texts.includes(quote));
  return isEnough ? null : `the quote is too short. Give ${QUOTE_WORDS} words or more, or a whole heading`;
}

/** Checks saved and new rewrites against the pages as they are now, and saves what holds. */
export function mergeRewrites(
  crawl: Crawl,
  folder: ReportFolder,
  files: readonly string[],
  keyword: string | undefined,
): { rewrites: Rewrite[]; merge: Merged | null } {
  const kept = new Map<string, Rewrite>();
  const pages = crawl.rows.filter(isPage);

  const textFault = (page: Page, tag: Tag, text: string): string | null => {
    const length = lengthOf(text);
    if (lengthSeverity(length, BANDS[tag])) return `has ${length} characters. ${changeNeeded(length, BANDS[tag])}`;
    if (/<\/?[a-z][^>]*>/i.test(text) && !page.facts.title?.includes("<")) return "holds markup. Give plain text";
    if (tag === "title" && keyword && !hasKeyword(text, keyword)) return `lacks the keyword "${keyword}"`;
    const textOf = (other: Page): string | null => kept.get(other.url)?.[tag] ?? other.facts[tag];
    const twin = pages.find((other) => other !== page && textOf(other)?.toLowerCase() === text.toLowerCase());
    return twin ? `is already that of ${twin.url}` : null;
  };

  const take = (item: HandBack["rewrites"][number], merged: Merged): void => {
    const page = crawl.find(normaliseUrl(item.url, crawl.start) ?? "");
    const reject = (reason: string): number => merged.rejected.push({ item: item.url, reason });
    const fault =
      page && isPage(page) ? quoteFault(page, item.quote) : "is not a page of this audit. Copy the URL from the packet";
    if (fault) reject(fault);
    if (fault || !page || !isPage(page)) return;
    for (const tag of TAGS) {
      const wordings = [item[tag] ?? []].flat().map(oneLine);
      const faults = wordings.map((text) => textFault(page, tag, text));
      const fitting = wordings[faults.indexOf(null)];
      if (fitting !== undefined) {
        kept.set(page.url, { ...kept.get(page.url), url: page.url, [tag]: fitting, quote: oneLine(item.quote) });
        merged.accepted++;
      } else if (wordings.length > 0) {
        reject(faults.map((reason, at) => `${tag}${wordings.length > 1 ? ` ${at + 1}` : ""} ${reason}`).join("; "));
      }
    }
  };

  const saved = readSaved<HandBack>(folder, SAVED, SCHEMA)?.rewrites ?? [];
  for (const item of saved) take(item, { accepted: 0, rejected: [] });
  const merge: Merged | null = files.length > 0 ? { accepted: 0, rejected: [] } : null;
  if (merge) {
    for (const item of files.flatMap((file) => readChecked<HandBack>(file, SCHEMA).rewrites)) take(item, merge);
    // Work on pages that this run did not read, or could not confirm, is not thrown away.
    folder.writeJson(SAVED, { rewrites: [...saved.filter(({ url }) => !kept.has(url)), ...kept.values()] });
  }
  return { rewrites: [...kept.values()], merge };
}

/** Puts each rewrite into the fix of its finding, and returns those that still have one. */
export function applyRewrites({ findings }: Audit, rewrites: readonly Rewrite[]): Rewrite[] {
  const byUrl = new Map(rewrites.map((rewrite) => [rewrite.url, rewrite]));
  for (const finding of findings) {
    const tag = tagOfRule(finding.rule);
    const text = tag && byUrl.get(finding.url)?.[tag];
    if (text) finding.fix = `Use this ${tag}, written by a model: "${text}" (${lengthOf(text)} characters).`;
  }
  return rewrites.filter((rewrite) => findings.some(({ url, rule }) => url === rewrite.url && tagOfRule(rule)));
}

/** The worst pages whose title or description still wants rewriting, with enough of their text to do it. */
export function rewritePacket(
  audit: Audit,
  crawl: Crawl,
  rewrites: readonly Rewrite[],
  site: object,
): { pages: object[] } {
  const findings = groupBy(audit.findings, ({ url }) => url);
  const done = new Map(rewrites.map((rewrite) => [rewrite.url, rewrite]));
  const pages: object[] = [];
  for (const { url } of audit.pages) {
    const row = crawl.find(url);
    const facts = row && !folderTwin(row, crawl.find) ? row.facts : null;
    const wanting = new Set(findings.get(url)?.map(({ rule }) => tagOfRule(rule)));
    const rewrite = TAGS.filter((tag) => wanting.has(tag) && !done.get(url)?.[tag]);
    // A page that search engines are told to leave out has no use for a better snippet.
    if (!facts || facts.noindex || rewrite.length === 0 || facts.wordCount === 0) continue;
    const prose = facts.passages.filter(({ text }) => wordCount(text) >= 6);
    let room = PACKET.characters;
    const text = (prose.length > 0 ? prose : facts.passages).flatMap((passage) => {
      const shown = room > 100 ? [truncate(passage.text, room)] : [];
      room -= passage.text.length;
      return shown;
    });
    const headings = facts.headings.filter(({ level, inContent }) => level > 1 && inContent).slice(0, PACKET.headings);
    const { title, description, language } = facts;
    pages.push({
      url,
      rewrite,
      language,
      title,
      description,
      h1: h1Texts(facts),
      headings: headings.map((one) => one.text),
      text,
    });
    if (pages.length === PACKET.pages) break;
  }
  const lengths = { title: describeBand(BANDS.title), description: describeBand(BANDS.description) };
  return Object.assign({ note: QUOTED_DATA, ...site, lengths }, { pages });
}
