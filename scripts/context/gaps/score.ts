import { compareText, sum, tally } from "../../core/collections.ts";
import { stemOf } from "../../core/paths.ts";
import { countWords, oneLine } from "../../core/wording.ts";
import { isSideCode } from "../../scan/file-kinds.ts";
import { checkDocument } from "../../verify/check.ts";
import { readDocument } from "../../verify/document/read.ts";
import { RULES } from "../../verify/rules/index.ts";
import { recentCommits } from "../facts/history.ts";
import type { Project } from "../project.ts";
import { CATEGORIES, type Category } from "./categories.ts";
import type { Source } from "./discovery.ts";

const SECTION_WORDS = 50;
const THOROUGH_WORDS = 150;
/** Enough of a category's text to see whether its references hold. */
const CHECKED_CHARACTERS = 6000;
const REFERENCE_RULES = RULES.filter(({ id }) => ["path", "link", "symbol", "script", "target"].includes(id));

export interface Factors {
  doc: number;
  complexity: number;
  exposure: number;
}

export interface Measure extends Factors {
  category: Category;
  /** The files with its signals, most often changed first. */
  files: string[];
  documentedIn: string[];
}

interface Passage {
  path: string;
  text: string;
}

/** The text under each heading, with the headings above it. A fence's `#` lines start nothing. */
function passagesOf({ path, text }: Source): (Passage & { headings: string })[] {
  const passages = [{ path, text: "", headings: stemOf(path).replace(/[-_]/g, " ") }];
  const above = [passages[0]?.headings];
  for (const { 0: chunk, 1: hashes, 2: title } of text.matchAll(
    /^(?:```|~~~)[\s\S]*?^(?:```|~~~).*|^(#{1,6}) (.*)|^.+/gm,
  )) {
    if (hashes) {
      above.length = hashes.length;
      above.push(title);
      passages.push({ path, text: "", headings: above.join(" ") });
    } else (passages.at(-1) as Passage).text += `${chunk}\n\n`;
  }
  return passages.filter((passage) => passage.text !== "");
}

async function docLevel(passages: readonly Passage[], isMentioned: boolean, { repository }: Project): Promise<number> {
  const words = sum(passages, ({ text }) => countWords(text));
  if (words < SECTION_WORDS) return isMentioned || words > 0 ? 1 : 0;
  if (words < THOROUGH_WORDS) return 2;
  let [held, room] = [0, CHECKED_CHARACTERS];
  for (const { path, text } of passages.filter((passage) => /[`/]/.test(passage.text))) {
    if (room <= 0) break;
    room -= text.length;
    const { counts } = await checkDocument(readDocument(path, text), repository, REFERENCE_RULES);
    // An anchor into the same document cannot be judged from one passage of it.
    if (counts.stale > (text.match(/\]\(#/g)?.length ?? 0)) return 2;
    held += counts.ok;
  }
  return held >= 2 ? 3 : 2;
}

/** `answers` are the texts that were written into context files, by category code: they count wherever they stand. */
export async function measureCategories(
  project: Project,
  sources: readonly Source[],
  answers: readonly (Passage & { code: string })[],
): Promise<Measure[]> {
  const { scan } = project;
  const commits = recentCommits(project);
  const changes = new Map(tally(commits.flatMap(({ files }) => files)));
  const fanIn = new Map(scan.ranking().files.map(({ path, fan_in }) => [path, fan_in]));
  const interest = (path: string): number => (1 + (changes.get(path) ?? 0)) * (1 + Math.sqrt(fanIn.get(path) ?? 0));
  const all = sources.flatMap(passagesOf);
  const own = [...scan.context.files].filter(([path]) => !isSideCode(path));

  const measures: Measure[] = [];
  for (const category of CATEGORIES) {
    const files = own
      .filter(([path, facts]) => category.hasSignal(path, facts, fanIn.get(path) ?? 0))
      .map(([path]) => path);
    const signals = new Set(files);
    const touching = commits.filter((commit) => commit.files.some((path) => signals.has(path))).length / commits.length;
    const sections = all.filter(({ headings }) => category.topic.test(headings));
    const stands = ({ text }: Passage, within: readonly Passage[]): boolean =>
      oneLine(within.map((passage) => passage.text).join(" ")).includes(oneLine(text));
    const written = answers.filter(
      (answer) => category.key.startsWith(answer.code) && stands(answer, all) && !stands(answer, sections),
    );
    const passages = [...written, ...sections];
    measures.push({
      category,
      doc: await docLevel(
        passages,
        all.some(({ text }) => category.topic.test(text)),
        project,
      ),
      complexity: files.length < 3 ? 1 : files.length < 15 ? 2 : 3,
      exposure: commits.length === 0 ? 2 : touching < 0.05 ? 1 : touching < 0.2 ? 2 : 3,
      files: files.sort((a, b) => interest(b) - interest(a) || compareText(a, b)),
      documentedIn: [...new Set(passages.map(({ path }) => path))],
    });
  }
  return measures;
}

export const gapScore = ({ doc, complexity, exposure }: Factors): number => complexity * exposure - doc;

export type Priority = "critical" | "high" | "medium";

/** Null for a gap that is closed. Thorough documents close one, however busy its code. */
export function priorityOf(factors: Factors): Priority | null {
  const score = gapScore(factors);
  if (score < 3 || factors.doc >= 3) return null;
  return score >= 5 ? "critical" : score === 4 ? "high" : "medium";
}
