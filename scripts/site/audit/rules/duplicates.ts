import { plural } from "../../../core/wording.ts";
import { pathAndQuery } from "../../url.ts";
import { type Check, reading } from "../check.ts";
import { subjectOf } from "../drafts.ts";

export const duplicates: Check = (page, { sharing, brand, crawl }) =>
  (["title", "description"] as const).flatMap((tag) => {
    const text = page.facts[tag];
    const { count, examples } = sharing(page, tag);
    if (text === null || count === 0) return [];
    const others = `${plural(count, "other page")}, such as ${examples.map(pathAndQuery).join(" and ")}`;
    const twin = examples.find((url) => {
      const other = crawl.find(url)?.facts;
      return other?.wordCount === page.facts.wordCount && other.passages[0]?.text === page.facts.passages[0]?.text;
    });
    const subject = subjectOf(page, brand);
    const apart = text.includes(subject)
      ? `its section or audience, going by ${pathAndQuery(page.url)}`
      : `"${subject}"`;
    const fix = twin
      ? `Its text matches ${pathAndQuery(twin)} too. If they are one page, give both the same canonical link. Otherwise write a ${tag} for each.`
      : `Write a ${tag} for this page alone, which names ${apart}.`;
    const message = `The ${tag} is the same on ${others}.`;
    const issue = { rule: `${tag}-duplicate`, severity: "medium", evidence: text, message, fix } as const;
    return [reading(`Unique ${tag}`, `shared with ${plural(count, "page")}`, "used once", issue)];
  });
