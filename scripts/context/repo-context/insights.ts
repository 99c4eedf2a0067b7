// A model's insights become bullets, each citing something that was really fetched.

import type { Draft } from "../../core/findings.ts";
import { readChecked } from "../../core/schemas.ts";
import { oneLine } from "../../core/wording.ts";
import { type HandBack, proseUnder } from "../documents/apply.ts";
import { type Item, MAINTAINERS } from "./crawl.ts";
import { DOCUMENT, SECTION_TASKS } from "./document.ts";

const RULES_SECTION = "Rules & Conventions";
/** The share of words in common from which two bullets say much the same. */
const NEAR_DUPLICATE = 0.6;

interface Insight {
  section: string;
  text: string;
  sources: (number | string)[];
  /** A part of the one existing line that this supersedes. */
  replaces?: string;
}

const wordsOf = (line: string): Set<string> =>
  new Set(
    line
      .replace(/\([^()]*\)\s*$/, "")
      .toLowerCase()
      .match(/[\p{L}\p{N}_]{3,}/gu),
  );

function likeness(a: string, b: string): number {
  const [ours, theirs] = [wordsOf(a), wordsOf(b)];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return shared / (ours.size + theirs.size - shared || 1);
}

export interface ReadInsights {
  handBack: HandBack;
  rejected: Draft[];
  flagged: Draft[];
}

export function readInsights(file: string, document: string, fetched: readonly Item[]): ReadInsights {
  const { insights } = readChecked<{ insights: Insight[] }>(file, "repo-context-apply");
  const sections = new Map(
    Object.keys(SECTION_TASKS).map((title) => [title, proseUnder(document, DOCUMENT, `## ${title}`).split("\n")]),
  );
  const result: ReadInsights = {
    handBack: { file, sections: [], cuts: [], evidence: JSON.stringify(fetched) },
    rejected: [],
    flagged: [],
  };

  for (const { section, text, sources, replaces } of insights) {
    const finding = (rule: string, message: string, fix: string): Draft => ({
      rule,
      severity: "high",
      file: DOCUMENT,
      line: null,
      evidence: text,
      message: `"${oneLine(text).slice(0, 60)}": ${message}`,
      fix,
    });
    const cited = sources.map((source) =>
      fetched.find((item) => String(item.source) === String(source).replace(/^#/, "")),
    );
    const strange = sources.filter((_, at) => !cited[at]);
    // A commit on the main branch was let in by a maintainer.
    const hasAuthority = cited.some(
      (item) => item?.kind === "commit" || item?.quotes.some((quote) => MAINTAINERS.has(quote.author_association)),
    );
    const all = [...sections.values()].flat();
    const replaced = replaces ? all.filter((line) => line.includes(replaces)) : [];
    const bullet = `- ${oneLine(text).replace(/^- /, "")} (${cited.map((item) => (typeof item?.source === "number" ? `#${item.source}` : item?.source)).join(", ")})`;
    if (all.includes(bullet)) continue;

    if (strange.length > 0)
      result.rejected.push(
        finding(
          "citation",
          `${strange.join(", ")} is not among what was fetched.`,
          "Cite only sources from the packets.",
        ),
      );
    else if (section === RULES_SECTION && !hasAuthority)
      result.rejected.push(
        finding(
          "citation",
          "no maintainer speaks in its sources.",
          "A rule needs a maintainer's word. Leave it out, or file it elsewhere.",
        ),
      );
    else if (replaces && replaced.length !== 1)
      result.rejected.push(
        finding("citation", `${replaced.length} lines hold "${replaces}".`, "Quote the one line that it replaces."),
      );
    else {
      const twin = all.find((line) => !replaced.includes(line) && likeness(line, bullet) >= NEAR_DUPLICATE);
      if (twin)
        result.flagged.push({
          ...finding(
            "near-duplicate",
            `it says much the same as "${twin.slice(2, 80)}".`,
            'Merge the two into one insight, with "replaces".',
          ),
          severity: "low",
        });
      for (const [title, lines] of sections)
        sections.set(title, [
          ...lines.filter((line) => !replaced.includes(line)),
          ...(title === section ? [bullet] : []),
        ]);
      if (replaces) result.handBack.cuts.push({ text: replaces, reason: `Superseded by: ${oneLine(text)}` });
    }
  }
  result.handBack.sections = [...sections].map(([title, lines]) => [title, lines.join("\n").trim()]);
  return result;
}
