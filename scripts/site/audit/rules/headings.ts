import { listed, plural, truncate } from "../../../core/wording.ts";
import { h1Texts } from "../../extract/facts.ts";
import { plainHeading } from "../../naming.ts";
import { type Check, reading } from "../check.ts";
import { asAttribute, subjectOf } from "../drafts.ts";

const quoted = (text: string): string => `"${truncate(plainHeading(text), 80)}"`;

export const h1: Check = (page, { brand }) => {
  const { headings, title } = page.facts;
  const texts = h1Texts(page.facts);
  if (texts.length > 1) {
    const kept = Math.max(
      texts.findIndex((text) => text && text !== brand && title?.includes(plainHeading(text))),
      0,
    );
    const others = texts.filter((_, at) => at !== kept).map(quoted);
    return [
      reading("H1", plural(texts.length, "H1"), "exactly one", {
        rule: "h1-multiple",
        severity: "high",
        evidence: truncate(texts.join(" | "), 500),
        message: `The page has ${texts.length} H1 headings: ${listed(texts.map(quoted), 5)}.`,
        fix: `Keep ${quoted(texts[kept] ?? "")} as the <h1>, and make ${listed(others, 5)} <h2>.`,
      }),
    ];
  }
  if (texts[0]) return [reading("H1", quoted(texts[0]), "exactly one")];
  const first = headings.find(({ inContent, text }) => inContent && text);
  const isPageHeading = first && (!title || title.includes(plainHeading(first.text)));
  return [
    reading("H1", texts.length > 0 ? "empty" : "none", "exactly one", {
      rule: "h1-missing",
      severity: "high",
      message: texts.length > 0 ? "The page's H1 is empty." : "The page has no H1.",
      fix: isPageHeading
        ? `Change ${quoted(first.text)} from <h${first.level}> to <h1>.`
        : `Put <h1>${asAttribute(subjectOf(page, brand))}</h1> at the top of the content.`,
    }),
  ];
};

/** Headings in menus and footers are no part of the page's outline. */
export const headingOrder: Check = ({ facts }) => {
  const outline = facts.headings.filter(({ inContent, level }) => inContent || level === 1);
  const skips = outline.flatMap(({ level, text }, at) => {
    const above = outline[at - 1]?.level ?? level;
    return level > above + 1 ? [{ level, text, above }] : [];
  });
  const steps = skips.map(({ above, level, text }) => `H${above} to H${level} at ${quoted(text)}`);
  return [
    reading(
      "Heading order",
      plural(skips.length, "skipped level"),
      "no skipped level",
      skips.length > 0 && {
        rule: "heading-skip",
        severity: skips.length === 1 ? "low" : "medium",
        evidence: listed(steps, 5),
        message: `The headings jump from ${listed(steps, 3)}.`,
        fix: `Change ${listed(
          skips.map(({ above, level, text }) => `${quoted(text)} from <h${level}> to <h${above + 1}>`),
          5,
        )}.`,
      },
    ),
  ];
};
