import { unique } from "../../../core/collections.ts";
import { formatNumber, listed, plural } from "../../../core/wording.ts";
import { type Check, reading } from "../check.ts";

const LONG_PAGE_WORDS = 5000;
const SHELL_WORDS = 50;

export const imageAlt: Check = ({ facts: { images } }) => {
  const { total, missingAlt } = images;
  if (total === 0) return [];
  const covered = total - missingAlt.length;
  const sources = listed(unique(missingAlt), 5);
  return [
    reading(
      "Image alt text",
      `${covered} of ${total} (${Math.floor((covered * 100) / total)}%)`,
      "90% or more",
      covered * 10 < total * 9 && {
        rule: "image-alt",
        severity: covered * 4 >= total * 3 ? "medium" : "high",
        evidence: sources,
        message: `There is no alt attribute on ${missingAlt.length} of ${plural(total, "image")}.`,
        fix: `Add alt text that says what the image shows, or alt="" if it is decoration, to ${sources}.`,
      },
    ),
  ];
};

export const length: Check = ({ facts: { wordCount } }, { medianWords }) => {
  const found = plural(wordCount, "word");
  const least = Math.ceil(((medianWords ?? 0) * 8) / 10);
  if (medianWords && wordCount < least) {
    return [
      reading("Word count", found, `${formatNumber(least)} or more (80% of the median)`, {
        rule: "word-count",
        severity: wordCount * 10 >= medianWords * 7 ? "low" : "medium",
        message: `The page has ${found}, ${Math.floor((wordCount * 100) / medianWords)}% of the median of ${formatNumber(medianWords)}.`,
        fix: `Add ${plural(least - wordCount, "word")} or more, on questions that the competing pages answer and this one does not.`,
      }),
    ];
  }
  if (wordCount <= LONG_PAGE_WORDS)
    return medianWords ? [reading("Word count", found, `${formatNumber(least)} or more`)] : [];
  return [
    reading("Word count", found, "one subject", {
      rule: "word-count",
      severity: "info",
      message: `The page has ${found}. Length is no fault, but it may cover several subjects.`,
      fix: "If its sections answer different searches, give each its own page. Otherwise leave it.",
    }),
  ];
};

export const rendering: Check = ({ facts: { hasScripts, wordCount } }) =>
  hasScripts && wordCount < SHELL_WORDS
    ? [
        reading("Rendering", `${plural(wordCount, "word")}, and scripts`, "the content in the HTML", {
          rule: "js-rendered",
          severity: "info",
          message: `The HTML has scripts and ${wordCount === 0 ? "no text" : `only ${plural(wordCount, "word")}`}. Whatever the scripts add was not audited.`,
          fix: "If the content comes from JavaScript, render it on the server, or audit a pre-rendered build.",
        }),
      ]
    : [];
