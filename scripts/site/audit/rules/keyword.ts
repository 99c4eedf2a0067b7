import { oneLine } from "../../../core/wording.ts";
import { h1Texts } from "../../extract/facts.ts";
import { folded, isUnspaced } from "../../extract/words.ts";
import { plainHeading, withoutBrand } from "../../naming.ts";
import { type Check, reading } from "../check.ts";

/** Case, accents and hyphens aside. It must start a word: "tent" is in "tents", and not in "content". */
export function hasKeyword(text: string, keyword: string): boolean {
  const plain = (words: string): string => oneLine(folded(words).replace(/[^\p{L}\p{N}\p{M}+#]+/gu, " "));
  return isUnspaced(keyword) || isUnspaced(text)
    ? plain(text).includes(plain(keyword))
    : ` ${plain(text)}`.includes(` ${plain(keyword)}`);
}

const PLACES = [
  { rule: "keyword-title", severity: "high", name: "title" },
  { rule: "keyword-h1", severity: "medium", name: "H1" },
] as const;

export const keyword: Check = ({ facts }, { keyword: wanted, brand }) =>
  PLACES.flatMap(({ rule, severity, name }) => {
    const texts = (name === "H1" ? h1Texts(facts) : [facts.title ?? ""]).filter(Boolean);
    const [text] = texts;
    if (!wanted || !text) return [];
    const lead = wanted.charAt(0).toUpperCase() + wanted.slice(1);
    return [
      reading(
        `Keyword in ${name}`,
        `"${text}"`,
        `contains "${wanted}"`,
        !texts.some((one) => hasKeyword(one, wanted)) && {
          rule,
          severity,
          evidence: text,
          message: `The ${name} does not contain "${wanted}".`,
          fix: `If this page should rank for it, lead with it: "${lead}: ${plainHeading(withoutBrand(text, brand))}".`,
        },
      ),
    ];
  });
