import { parseMarkdown, plainText } from "../../core/formats/markdown.ts";
import { parentOf } from "../../core/paths.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import { languageById } from "../../scan/languages/catalog.ts";
import { type ProjectFacts, projectFacts } from "../../scan/project/facts.ts";
import type { Scan } from "../../scan/scan.ts";

const README_CHARACTERS = 6000;

/** A sentence may start in lower case, as many projects' names do. */
const SENTENCE_END =
  /(?<=[.!?])(?<!\b(?:\p{L}\.\p{L}|vs|incl|approx|cf|resp)\.|\.\.) (?=\p{Lu}|(?<!\b(?:etc|Inc|Ltd)\. )\p{Ll})/u;

/** Cuts inside a word only where the text has no spaces to cut at. */
export function cutAtWord(text: string, characters: number): string {
  if (text.length <= characters) return text;
  const end = text.lastIndexOf(" ", characters - 1);
  return end > characters / 2 ? `${text.slice(0, end).replace(/[,;:]$/, "")}…` : truncate(text, characters);
}

export function factsOf(scan: Scan, folder: string): ProjectFacts {
  return folder === "" ? scan.project() : projectFacts(scan.context, folder);
}

/** Many READMEs centre their tagline in HTML. */
const htmlParagraphs = (markup: string): string[] =>
  [...markup.matchAll(/<p\b[^>]*>([^&]*?)<\/p>/g)].map(([, inner = ""]) => inner.replace(/<[^>]*>/g, " "));

/** Where a logo stands for the title, the first heading is already past the opening. */
const HOW_TO_HEADING =
  /^\W*(?:getting started|quick ?start|install\w*|set ?up|usage|requirements|prerequisites|sponsors?)\W*$/i;

/** The first paragraph that reads as a sentence, before any second heading: not badges, a menu or a notice. */
function readmeOpening({ context: { tree } }: Scan, folder: string): string | undefined {
  const path = tree.matching(/(?:^|\/)readme\.md$/i).find((file) => parentOf(file) === folder);
  const blocks = parseMarkdown(tree.text(path ?? "").slice(0, README_CHARACTERS)).tree.children;
  const end = blocks
    .filter(({ type }) => type === "heading")
    .find((heading, at) => at > 0 || HOW_TO_HEADING.test(plainText(heading)));
  return blocks
    .slice(0, end && blocks.indexOf(end))
    .flatMap((block) =>
      block.type === "html" ? htmlParagraphs(block.value) : block.type === "paragraph" ? [plainText(block)] : [],
    )
    .map(oneLine)
    .find(
      (text) =>
        text.split(" ").length >= 4 &&
        /[.!]/.test(text) &&
        !/[|•·]|^\[!|:$|^(?:Visit|See|Check|Join|Read)\b/.test(text),
    );
}

/** What the project says it is, as plain text: whole sentences within `characters`. Null if it does not say. */
export function describe(
  scan: Scan,
  folder: string,
  facts: ProjectFacts,
  characters: number,
  sentences = 2,
): string | null {
  const text = oneLine(facts.description ?? "") || readmeOpening(scan, folder);
  if (!text) return null;
  const parts = text.split(SENTENCE_END).slice(0, sentences);
  while (parts.length > 1 && parts.join(" ").length > characters) parts.pop();
  return cutAtWord(parts.join(" "), characters).replace(/[\p{L}\p{N})]$/u, "$&.");
}

/** "A TypeScript project", for one that does not describe itself. */
export function describeByLanguage({ languages: [main] }: ProjectFacts, noun = "project"): string {
  const title = languageById(main?.language ?? null)?.title;
  return title ? `A ${noun} written in ${title}.` : `This ${noun} has no source code yet.`;
}
