import { uniqueBy } from "../../../core/collections.ts";
import { plural, truncate } from "../../../core/wording.ts";
import { originOf, pathAndQuery } from "../../url.ts";
import { type Check, type Issue, reading } from "../check.ts";

const WORDS_PER_LINK = 250;

export const linkDensity: Check = (page, { crawl }) => {
  const { links, wordCount } = page.facts;
  // A jump within the page leads nowhere.
  const count = links.filter(
    ({ url, inContent }) => inContent && originOf(url) === crawl.origin && crawl.find(url) !== page,
  ).length;
  const wanted = Math.max(1, Math.ceil(wordCount / WORDS_PER_LINK));
  const found = `${plural(count, "link")} in ${plural(wordCount, "word")}`;
  return [
    reading(
      "Internal links",
      found,
      `${wanted} or more (2 per 500 words)`,
      count < wanted && {
        rule: "link-density",
        severity: count === 0 ? "high" : "low",
        message:
          count === 0
            ? "The main text links to no other page of the site."
            : `The main text has ${found} to other pages of the site.`,
        fix: `Add ${plural(wanted - count, "link")} to related pages inside the main text. Menus and footers do not count.`,
      },
    ),
  ];
};

export const brokenLinks: Check = (page, { crawl }) => {
  const checked = uniqueBy(page.facts.links, ({ url }) => url).filter(({ url }) => (crawl.find(url) ?? page) !== page);
  if (checked.length === 0) return [];
  const issues = checked.flatMap(({ url, anchor, meant }): Issue[] => {
    const status = crawl.find(url)?.status ?? 0;
    if (status < 400) return [];
    const link = anchor ? `The link "${truncate(anchor, 80)}"` : "A link";
    const mayBeBrief = status >= 500 || status === 429;
    return [
      {
        rule: "broken-link",
        severity: "high",
        evidence: url,
        message: `${link} leads to ${url}, which answers HTTP ${status}.`,
        fix: meant
          ? `The href does not start with a scheme, so it is read as a path. If it should leave the site, write "${meant}".`
          : mayBeBrief
            ? `Check why ${pathAndQuery(url)} fails on the server. If it is gone, remove the link.`
            : `Point the link at the right page or remove it, or redirect ${pathAndQuery(url)}.`,
      },
    ];
  });
  return [
    {
      check: "Broken links",
      found: `${issues.length} broken of ${checked.length} checked`,
      expected: "none broken",
      issues,
    },
  ];
};
