import { groupBy, sum } from "../../core/collections.ts";
import { type Draft, type Finding, numberFindings, type Severity } from "../../core/findings.ts";
import { listed, plural } from "../../core/wording.ts";
import { converts } from "../page-kind.ts";
import { pathAndQuery } from "../url.ts";
import { isVague } from "./anchors/wording.ts";
import { DEEPEST, depthTarget } from "./links/reach.ts";
import { isThin, type Site, type SitePage } from "./model.ts";

export interface Measured {
  site: Site;
  inDegree: Int32Array;
  depths: Float64Array;
  orphans: ReadonlySet<SitePage>;
  /** The pages that the sitemap lists, if there is one. */
  inSitemap: ReadonlySet<SitePage | undefined> | null;
  isComplete: boolean;
  isOverLinked: boolean;
}

type Remark = [rule: string, severity: Severity, evidence: string, message: string, fix: string];
type Rule = (page: SitePage) => Remark | false | undefined;

const MANY_LINKS = 100;
const REPEATED_ANCHOR = { links: 5, share: 0.8 };

function contentLinks({ facts }: SitePage, site: Site): number {
  return new Set(facts?.links.flatMap(({ url, inContent }) => (inContent && site.find(url)) || [])).size;
}

/** Nearly every page links to nearly every other, or the usual page's text is crowded with links. */
export function isOverLinked(site: Site): boolean {
  const pages = site.pages.filter(({ exclusion }) => !exclusion);
  if (!site.edges || pages.length < 5) return false;
  const among = sum(
    pages,
    ({ id }) => site.edges?.[id]?.filter((target) => !site.pages[target]?.exclusion).length ?? 0,
  );
  const crowded = pages.filter((page) => contentLinks(page, site) > MANY_LINKS).length;
  return among >= 0.8 * pages.length * (pages.length - 1) || crowded > pages.length / 2;
}

function orphanRule({ site, orphans, isComplete }: Measured): Rule {
  const sameness = ({ facts }: SitePage): string | undefined =>
    facts?.title ? `${facts.title} ${facts.wordCount}` : undefined;
  const twins = groupBy(site.pages, sameness);
  const remedy = (page: SitePage): [Severity, string, string] => {
    if (page.backlinks > 0)
      return ["critical", `It has ${plural(page.backlinks, "backlink")}.`, "Add its planned link now."];
    if (converts(page.url, page.kind))
      return ["high", "It is a page that converts.", "Make it a spoke: link it from the hub of its subject, and back."];
    const twin = sameness(page) && twins.get(sameness(page))?.find((other) => other !== page && !orphans.has(other));
    if (twin)
      return [
        "low",
        `It looks like a copy of ${pathAndQuery(twin.url)}.`,
        `Give it a canonical link to ${twin.url}, in place of its planned link.`,
      ];
    if (isThin(page))
      return [
        "medium",
        `It has only ${plural(page.facts?.wordCount ?? 0, "word")}.`,
        "Improve it and add its planned link, or 301 it to a fuller page.",
      ];
    return ["medium", "", "Add its planned link."];
  };
  return (page) => {
    if (!orphans.has(page)) return false;
    const [severity, detail, fix] = remedy(page);
    const message = isComplete
      ? "No page links to it."
      : "Unconfirmed: no page that was read links to it, but not all were read.";
    return ["orphan", severity, "0 links in", `${message} ${detail}`.trim(), fix];
  };
}

function graphRules({ site, inDegree, depths, orphans, inSitemap, isComplete }: Measured): Rule[] {
  const linksIn = ({ id }: SitePage): number => inDegree[id] ?? 0;
  const depthOf = ({ id }: SitePage): number => depths[id] ?? 0;
  const usual = inDegree.toSorted()[inDegree.length >> 1] ?? 0;
  return [
    (page) =>
      site.home &&
      !orphans.has(page) &&
      !Number.isFinite(depthOf(page)) && [
        "island",
        "medium",
        `${plural(linksIn(page), "link")} in`,
        `${isComplete ? "It" : "Unconfirmed: it"} is linked only from pages that cannot be reached from the home page.`,
        "Add the planned links, which give it a path from home.",
      ],
    (page) =>
      Number.isFinite(depthOf(page)) &&
      depthOf(page) > depthTarget(page) && [
        "too-deep",
        page.backlinks > 0 ? "high" : depthTarget(page) <= DEEPEST && depthOf(page) > DEEPEST ? "medium" : "low",
        `depth ${depthOf(page)}`,
        `It is ${depthOf(page)} clicks from home, where a page of its kind should be within ${depthTarget(page)}.`,
        `Link to it from a page at most ${plural(depthTarget(page) - 1, "click")} from home.`,
      ],
    (page) =>
      inSitemap !== null &&
      !inSitemap.has(page) &&
      linksIn(page) > 0 && [
        "not-in-sitemap",
        "low",
        page.url,
        "It is linked and indexable, but the sitemap does not list it.",
        `Add ${page.url} to the sitemap.`,
      ],
    (page) =>
      page !== site.home &&
      page.backlinks > 0 &&
      linksIn(page) > 0 &&
      linksIn(page) < Math.min(usual, 5) && [
        "under-linked",
        "medium",
        `${plural(linksIn(page), "link")} in`,
        `It has ${plural(page.backlinks, "backlink")} but only ${plural(linksIn(page), "internal link")}, where the usual page has ${usual}.`,
        "Link to it from related pages: other sites already find it worth citing.",
      ],
  ];
}

function anchorRules({ site, isOverLinked: isCrowded }: Measured): Rule[] {
  const anchorsTo = (page: SitePage): [string, number][] =>
    [...(site.anchors.get(page) ?? [])].sort((a, b) => b[1] - a[1]);
  const total = (anchors: [string, number][]): number => sum(anchors, ([, count]) => count);
  return [
    (page) => {
      // "Next" and "Up" are a pager's, and say all that they need to.
      const vague = anchorsTo(page).filter(([text]) => isVague(text) && !/next|prev|up|home|back/.test(text));
      const texts = listed(
        vague.map(([text]) => `"${text}"`),
        3,
      );
      return (
        vague.length > 0 && [
          "vague-anchor",
          "low",
          texts,
          `It is linked ${plural(total(vague), "time")} as ${texts}.`,
          `Reword those links to name their target, such as "${page.name}".`,
        ]
      );
    },
    (page) => {
      const anchors = isCrowded ? anchorsTo(page) : [];
      const [text = "", count = 0] = anchors[0] ?? [];
      return (
        text !== "" &&
        count >= REPEATED_ANCHOR.links &&
        count >= total(anchors) * REPEATED_ANCHOR.share && [
          "anchor-repeated",
          "low",
          text,
          `${count} of the ${total(anchors)} links to it from main text say "${text}".`,
          "Vary them: use parts of the phrase, and words that describe the page.",
        ]
      );
    },
    (page) => {
      const [count, words] = [contentLinks(page, site), page.facts?.wordCount ?? 0];
      const inProse = page.facts?.links.filter(({ inContent, isListed }) => inContent && !isListed).length ?? 0;
      // A table of contents is meant to be all links.
      const isDense =
        count > MANY_LINKS
          ? inProse > (page.facts?.links.length ?? 0) / 2 && count * 25 > words
          : isCrowded && count >= 5 && count * 25 > words;
      return (
        isDense && [
          "over-linked",
          "low",
          `${count} pages in ${words} words`,
          `Its main text links to ${count} pages in ${plural(words, "word")}, so each link passes on little.`,
          "Keep the links to its hub and to closely related pages, and remove the rest.",
        ]
      );
    },
    (page) => {
      const count = total(anchorsTo(page));
      const isFavoured = (page.authority ?? 0) >= 8 && count >= 20 && anchorsTo(page).every(([text]) => !isVague(text));
      return (
        isFavoured &&
        isThin(page) &&
        page.kind === "page" &&
        page.cluster?.hub !== page &&
        page.backlinks === 0 && [
          "thin-target",
          "info",
          `${count} links in`,
          `Main text links to it ${count} times, yet it has only ${plural(page.facts?.wordCount ?? 0, "word")}.`,
          "Expand it, or point some of those links at a fuller page.",
        ]
      );
    },
  ];
}

/** Two pages of one name in one cluster compete for the same searches. */
function rivalRule(page: SitePage): ReturnType<Rule> {
  const { cluster } = page;
  if (cluster?.hub !== page || !page.facts) return false;
  const rival = cluster.spokes.find((spoke) => spoke.name.toLowerCase() === page.name.toLowerCase());
  return (
    rival && [
      "rival-hubs",
      "low",
      rival.url,
      `${pathAndQuery(rival.url)} is in the same cluster under the same name, so the two compete.`,
      "Merge them and redirect one, or give each its own subject.",
    ]
  );
}

/** What is wrong with the site's links as they are today. */
export function planFindings(measured: Measured): Finding[] {
  const { site } = measured;
  if (!site.edges) return [];
  const rules = [orphanRule(measured), ...graphRules(measured), ...anchorRules(measured), rivalRule];
  const drafts = site.pages
    .filter(({ exclusion }) => !exclusion)
    .flatMap((page) =>
      rules.flatMap((rule): Draft[] => {
        const remark = rule(page);
        if (!remark) return [];
        const [id, severity, evidence, message, fix] = remark;
        return [{ rule: id, severity, url: page.url, file: page.file, line: null, evidence, message, fix }];
      }),
    );
  return numberFindings("LP", drafts);
}
