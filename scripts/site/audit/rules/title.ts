import type { Page } from "../../crawl/types.ts";
import { plainHeading, titleSegments, withoutBrand } from "../../naming.ts";
import { type Check, reading } from "../check.ts";
import { asAttribute, subjectOf } from "../drafts.ts";
import { BANDS, changeNeeded, describeBand, lengthOf, lengthSeverity, startOf } from "../length.ts";

const BAND = BANDS.title;
const [LEAST, MOST] = BAND.pass;

function shorteningFix(title: string, brand: string | null): string {
  const bare = withoutBrand(title, brand);
  const shorter = [bare, plainHeading(bare), titleSegments(bare)[0] ?? bare].find(
    (text) => lengthOf(text) <= MOST && lengthOf(text) >= BAND.near[0],
  );
  if (shorter) {
    const how = shorter === bare ? "Drop the site's name" : "Shorten it";
    return `${how}: "${shorter}" (${lengthOf(shorter)} characters).`;
  }
  const shown = startOf(title, MOST);
  return `${changeNeeded(lengthOf(title), BAND)}. Search results will cut off "${title.slice(shown.length).trim()}".`;
}

function lengtheningFix(page: Page, title: string, brand: string | null): string {
  const subject = subjectOf(page, brand);
  const bare = plainHeading(withoutBrand(title, brand));
  const suffix = brand && brand !== bare ? ` | ${brand}` : "";
  const fitting = [subject + suffix, `${bare}: ${subject}${suffix}`, bare + suffix]
    .filter((_, at) => at !== 1 || !subject.toLowerCase().includes(bare.toLowerCase()))
    .find((text) => lengthOf(text) >= LEAST && lengthOf(text) <= MOST);
  if (fitting) return `Use "${fitting}" (${lengthOf(fitting)} characters).`;
  const what = brand && title.includes(brand) ? "what the page offers" : "what the page offers, then the site's name";
  return `${changeNeeded(lengthOf(title), BAND)}: after "${bare}", say ${what}.`;
}

export const title: Check = (page, { brand }) => {
  const text = page.facts.title;
  if (text === null) {
    const fix = `Add <title>${asAttribute(subjectOf(page, brand))}</title> to <head>, and bring it to ${describeBand(BAND)}.`;
    return [
      reading("Title", "none", describeBand(BAND), {
        rule: "title-missing",
        severity: "critical",
        message: "The page has no title.",
        fix,
      }),
    ];
  }
  const length = lengthOf(text);
  const severity = lengthSeverity(length, BAND);
  return [
    reading(
      "Title",
      `${length} characters`,
      describeBand(BAND),
      severity && {
        rule: "title-length",
        severity,
        evidence: text,
        message: `The title has ${length} characters, where ${describeBand(BAND)} are expected.`,
        fix: length > MOST ? shorteningFix(text, brand) : lengtheningFix(page, text, brand),
      },
    ),
  ];
};
