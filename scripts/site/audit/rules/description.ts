import { sentenceSpans } from "../../sentences.ts";
import { type Check, reading } from "../check.ts";
import { asAttribute, openingOf, subjectOf } from "../drafts.ts";
import { BANDS, changeNeeded, describeBand, lengthOf, lengthSeverity, startOf } from "../length.ts";

const BAND = BANDS.description;

function lengthFix(text: string, length: number): string {
  const change = changeNeeded(length, BAND);
  if (length < BAND.pass[0]) return `${change}: a specific fact from the page, or what the reader can do there.`;
  const whole = sentenceSpans(text)
    .map(([, end]) => text.slice(0, end))
    .findLast((start) => lengthOf(start) <= BAND.pass[1]);
  if (whole && lengthOf(whole) >= BAND.pass[0] - 30) return `End it early: "${whole}" (${lengthOf(whole)} characters).`;
  return `${change}. Search results will stop after "…${startOf(text, BAND.pass[1]).split(" ").slice(-5).join(" ")}".`;
}

export const description: Check = (page, { brand }) => {
  const text = page.facts.description;
  const expected = describeBand(BAND);
  if (text === null) {
    const opening = openingOf(page.facts);
    const fix = opening
      ? `Add one of ${expected}. From the page's opening: <meta name="description" content="${asAttribute(opening)}">`
      : `Add <meta name="description" content="…"> with ${expected} on "${subjectOf(page, brand)}".`;
    const message = "The page has no meta description.";
    return [
      reading("Meta description", "none", expected, { rule: "description-missing", severity: "high", message, fix }),
    ];
  }
  const length = lengthOf(text);
  const severity = lengthSeverity(length, BAND);
  return [
    reading(
      "Meta description",
      `${length} characters`,
      expected,
      severity && {
        rule: "description-length",
        severity,
        evidence: text,
        message: `The meta description has ${length} characters, where ${expected} are expected.`,
        fix: lengthFix(text, length),
      },
    ),
  ];
};
