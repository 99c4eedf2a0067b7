import { memoize, unique } from "../../core/collections.ts";
import { detached } from "../../core/text.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import type { Reply } from "../fetch/reply.ts";
import { normaliseUrl, originOf, pathOf, withoutFragment } from "../url.ts";
import { headerCanonicals, instantRefresh, robotsDirectives } from "./directives.ts";
import type { PageFacts, PageLink } from "./facts.ts";
import { meantAddress } from "./mistyped-href.ts";
import { readJsonLd, shortTypeName } from "./schema.ts";
import { type ElementVisitor, labelOf, ownText, PageWalk } from "./walk.ts";

/** What single elements say, as written. */
interface Declared {
  title?: string;
  description?: string;
  language?: string;
  base?: string;
  refresh?: string;
  canonicals: string[];
  robots: string[];
  schemaTypes: string[];
  schemaErrors: string[];
  socialTags: string[];
  images: PageFacts["images"];
  hasScripts: boolean;
}

const tokensOf = (value: string | undefined): string[] => value?.toLowerCase().split(/[\s,]+/) ?? [];

function visitorFor(declared: Declared): ElementVisitor {
  return (name, attributes, place, node) => {
    const types = attributes.itemtype ?? attributes.typeof;
    if (types) for (const type of types.split(/\s+/)) declared.schemaTypes.push(shortTypeName(type));
    if (name === "title" && !place.inSvg) declared.title ??= ownText(node);
    else if (name === "html") declared.language ??= attributes.lang ?? attributes["xml:lang"];
    else if (name === "base") declared.base ??= attributes.href;
    else if (name === "link" && tokensOf(attributes.rel).includes("canonical")) {
      declared.canonicals.push(attributes.href?.trim() ?? "");
    } else if (name === "meta") {
      const content = attributes.content ?? "";
      const key = attributes.name?.trim().toLowerCase();
      if (key === "description" && content.trim()) declared.description ??= content;
      if (key === "robots" || key === "googlebot") declared.robots.push(content);
      for (const tag of [key, ...tokensOf(attributes.property)]) {
        if (tag && /^(?:og|twitter):/.test(tag) && content.trim()) declared.socialTags.push(tag);
      }
      // A refresh in <noscript> is for visitors without scripts, and search engines run scripts.
      if (attributes["http-equiv"]?.trim().toLowerCase() === "refresh" && !place.isHidden) declared.refresh ??= content;
    } else if (name === "img") {
      declared.images.total++;
      const isDecorative =
        /^(?:presentation|none)$/i.test(attributes.role?.trim() ?? "") ||
        attributes["aria-hidden"]?.toLowerCase() === "true";
      if (attributes.alt === undefined && !isDecorative) {
        declared.images.missingAlt.push(truncate(attributes["data-src"] ?? attributes.src ?? "(no src)", 120));
      }
    } else if (name === "script") {
      const type = attributes.type?.trim().toLowerCase() ?? "";
      if (type.startsWith("application/ld+json")) {
        const { types: found, error } = readJsonLd(ownText(node));
        for (const one of found) declared.schemaTypes.push(one);
        if (error) declared.schemaErrors.push(error);
      } else if (/^$|^module$|script/.test(type)) declared.hasScripts = true;
    }
  };
}

/** A browser would resolve these too, to an address that nobody meant. */
function canonicalUrl(written: string, base: string): string | null {
  const isMalformed = /^$|^www\.|^https?(?::(?!\/\/)|\/\/)|^https?:\/\/(?:[^/]*\/)?https?:\/\/|\{\{|<%/i.test(written);
  return isMalformed ? null : normaliseUrl(written, base);
}

/** Pages of one folder share most of their links, so the last folder's are remembered. */
let lastFolder = { url: "", resolve: (_reference: string): string | null => null };

function resolverFor(base: string): (reference: string) => string | null {
  const url = originOf(base) + pathOf(base).replace(/[^/]*$/, "");
  if (lastFolder.url !== url)
    lastFolder = { url, resolve: memoize((reference: string) => normaliseUrl(reference, url)) };
  const { resolve } = lastFolder;
  // An empty reference, a bare query and a user name all depend on more of the base than its folder.
  const needsWholeBase = (reference: string): boolean =>
    /^\s*(?:https?:)?(?:\?|\s*$)/i.test(reference) || !base.startsWith(url);
  return (reference) =>
    reference === "" ? base : needsWholeBase(reference) ? normaliseUrl(reference, base) : resolve(detached(reference));
}

function linksOf(walk: PageWalk, base: string, isPageNofollow: boolean): PageLink[] {
  const resolve = resolverFor(base);
  const links: PageLink[] = [];
  for (const link of walk.links) {
    const { href = "", rel, "aria-label": label = "" } = link.attributes;
    const url = resolve(withoutFragment(href));
    if (url === null) continue;
    const meant = meantAddress(href);
    links.push({
      url,
      anchor: labelOf(link) || detached(oneLine(label)),
      nofollow: isPageNofollow || tokensOf(rel).some((token) => ["nofollow", "ugc", "sponsored"].includes(token)),
      inContent: walk.isContent(link.place),
      isListed: link.isListed,
      ...(meant && { meant: detached(meant) }),
    });
  }
  return links;
}

/** Reads a page. `url` is where it was found, after redirects. */
export function extractPage(
  markup: string,
  url: string,
  headers: Reply["headers"] = {},
  keepsPassages = false,
): PageFacts {
  const found: Declared = {
    canonicals: [],
    robots: [...(headers["x-robots-tag"] ?? [])],
    schemaTypes: [],
    schemaErrors: [],
    socialTags: [],
    images: { total: 0, missingAlt: [] },
    hasScripts: false,
  };
  const walk = new PageWalk(markup, keepsPassages, visitorFor(found));
  // The copy lets go of the markup that these strings were cut from.
  const declared = structuredClone(found);
  const base = (declared.base !== undefined && normaliseUrl(declared.base, url)) || url;
  const saying = (directive: string): string | undefined =>
    declared.robots.find((value) => robotsDirectives(value).some((one) => one === directive || one === "none"));
  const refresh = instantRefresh(declared.refresh ?? "");
  return {
    title: oneLine(declared.title ?? "") || null,
    description: oneLine(declared.description ?? "") || null,
    language: declared.language?.trim().toLowerCase() || null,
    headings: walk.headings.map((heading) => ({
      level: heading.level,
      text: labelOf(heading),
      inContent: walk.isContent(heading.place),
    })),
    canonicals: [
      ...declared.canonicals.map((written) => ({ written, url: canonicalUrl(written, base) })),
      ...headerCanonicals(headers.link ?? []).map((written) => ({ written, url: canonicalUrl(written, url) })),
    ],
    noindex: saying("noindex") ?? null,
    wordCount: walk.mainText.words,
    schemaTypes: unique(declared.schemaTypes).filter(Boolean),
    schemaErrors: declared.schemaErrors,
    socialTags: unique(declared.socialTags),
    images: declared.images,
    links: linksOf(walk, base, saying("nofollow") !== undefined),
    hasScripts: declared.hasScripts,
    refresh: refresh && normaliseUrl(refresh, base),
    passages: walk.mainText.passages,
  };
}
