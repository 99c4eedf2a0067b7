// The quality gate: a profile says what can be checked, and answers four questions.

import { countWords } from "../../core/wording.ts";
import { readDocument } from "../../verify/document/read.ts";
import { isDrawnTree } from "../../verify/document/tree.ts";
import type { Repository } from "../../verify/repository/repository.ts";
import { proseUnder } from "../documents/apply.ts";
import type { SectionPlan } from "../documents/plan.ts";
import type { Fault } from "../documents/prose-check.ts";
import { HEADINGS } from "./headings.ts";

const PRAISE =
  /(?<![\w-])(?:beautifully|best-in-class|carefully crafted|clean|cleverly|cutting-edge|elegant(?:ly)?|impressive|intuitive(?:ly)?|nicely|powerful|robust|seamless(?:ly)?|sophisticated|state-of-the-art|thoughtfully|well-architected|well-designed|well-thought-out)(?![\w-])|優雅|完美|強大|直觀|無縫|精心|巧妙|出色|卓越|先進|高效|靈活|穩健|簡潔/gi;
const VAGUE = /(?<![\w-]|how )(?:approximately|around|roughly|several|many|numerous|a few)(?![\w-])/gi;
const CONCLUSION = /^(?:in (?:conclusion|summary)|overall|to sum up|all in all)\b/im;
const FILE_SYMBOL = /`[^`\s]+\.\w+:[A-Za-z_$][\w$.]*`/;
const FILE = /`[^`\s]*[./][^`\s]*`/;
const SUMMARY_WORDS = 30;
const PURPOSE_WORDS = 15;

export const hasBannedWord = (text: string): boolean => text.search(PRAISE) >= 0 || text.search(VAGUE) >= 0;

type Report = (message: string, fix: string, offset?: number, evidence?: string) => void;

/** Each `###` part must have every label, and something to cite. */
function checkParts(prose: string, report: Report, range: [number, number], labels: string[], citation: RegExp): void {
  const parts = prose.split(/^(?=### )/m).filter((part) => part.startsWith("### "));
  if (parts.length < range[0] || parts.length > range[1]) {
    report(`It has ${parts.length} entries under ### headings.`, `Give from ${range[0]} to ${range[1]}.`);
  }
  for (const part of parts) {
    const missing = labels.filter(
      (label) => !new RegExp(`^\\W*${label.replace("-", "-?")}\\w*[\\w ]*\\**:`, "im").test(part),
    );
    if (missing.length > 0)
      report(`This entry lacks ${missing.join(", ")}.`, `Give it a "- ${missing[0]}: …" line.`, prose.indexOf(part));
    if (!citation.test(part)) report("This entry cites no code.", "Cite it as `file:Name`.", prose.indexOf(part));
  }
}

function checkSequence(source: string, offset: number, report: Report, { files }: Repository): void {
  const [kind, ...lines] = source
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  if (kind !== "sequenceDiagram") report("The helper draws the module graph.", "Add only a sequenceDiagram.", offset);
  const declared = new Set<string>();
  for (const line of kind === "sequenceDiagram" ? lines : []) {
    const [, role, id = "", label = ""] = /^(participant|actor) ([A-Z]\w*) as ([^;#<>]+)$/.exec(line) ?? [];
    const [, from = "", to = ""] = /^(\w+) ?--?>> ?(\w+): ?[^;#<>]+$/.exec(line) ?? [];
    if (
      role &&
      !/^(?:end|loop|alt|opt|par|note|rect|box|title|links?|and|else|break|critical|option|create|destroy)$/i.test(id)
    )
      declared.add(id);
    else if (!declared.has(from) || !declared.has(to)) {
      report(
        `"${line}" may not render.`,
        'Use only "participant A as path", "actor U as name", "A->>B: text" and "A-->>B: text", with no ; # < or >.',
        offset,
      );
    }
    if (role === "participant" && files.endingWith(label.trim().replace(/^\.\/|\/$/g, "")).length === 0) {
      report(
        `The participant "${label}" is no file or folder of the project.`,
        "Name a real one, or make it an actor.",
        offset,
      );
    }
  }
}

const SECTION_CHECKS: Record<string, (prose: string, report: Report) => void> = {
  [HEADINGS.architecture](prose, report) {
    if (!/^\| *Layer *\|/im.test(prose))
      report("It has no table of layers.", "Add one with the columns Layer, Modules and Responsibility.");
    if (!/^\d+\. /m.test(prose) || !FILE_SYMBOL.test(prose))
      report("It has no numbered flow.", "Give the main flow as numbered steps, each with a `file:Name`.");
  },
  [HEADINGS.abstractions](prose, report) {
    for (const { 0: line, index } of prose.matchAll(/^[-*] .*/gm)) {
      if (!FILE_SYMBOL.test(line))
        report("This line names no abstraction.", "Write it as - `file:Name`: purpose.", index);
      else if (countWords(line.replace(FILE_SYMBOL, "")) > PURPOSE_WORDS)
        report(`A purpose has ${PURPOSE_WORDS} words at most.`, "Shorten it.", index);
    }
  },
  [HEADINGS.decisions]: (prose, report) =>
    checkParts(prose, report, [3, 5], ["Problem", "Choice", "Alternative", "Trade-off", "Evidence"], FILE_SYMBOL),
  [HEADINGS.quality](prose, report) {
    if (!FILE.test(prose)) report("It cites no file.", "Show each pattern in one `file:Name`.");
  },
  [HEADINGS.recommendations]: (prose, report) =>
    checkParts(prose, report, [2, 10], ["State", "Problem", "Fix", "Effect"], FILE),
};

/** What keeps one section's prose out of a profile. Words count whole, and only outside code. */
export function gateFaults(
  prose: string,
  section: Pick<SectionPlan, "heading" | "facts"> | undefined,
  repository: Repository,
): Fault[] {
  if (prose === "") return [];
  const faults: Fault[] = [];
  const report: Report = (message, fix, offset = 0, evidence) => {
    const line = prose.slice(0, offset).split("\n").length;
    faults.push({ rule: "quality-gate", line, evidence: evidence ?? prose.split("\n")[line - 1] ?? "", message, fix });
  };
  const { prose: runs, fences } = readDocument("PROFILE.md", prose);
  for (const { bare, offset } of runs) {
    for (const { 0: word, index } of bare.matchAll(PRAISE))
      report(`"${word}" is praise, not a fact.`, "Say what can be checked.", offset + index, word);
    for (const { 0: word, index } of bare.matchAll(VAGUE))
      report(`"${word}" is vague.`, "Name the things, or use a measured number.", offset + index, word);
  }
  for (const fence of fences) {
    const offset = fence.lines[0]?.offset ?? 0;
    if (isDrawnTree(fence)) report("A profile draws no folder tree.", "Leave it out.", offset);
    if (fence.language === "mermaid")
      checkSequence(fence.lines.map(({ text }) => text).join("\n"), offset, report, repository);
  }
  if (CONCLUSION.test(prose)) report("A closing paragraph adds nothing.", "Leave it out.", prose.search(CONCLUSION));
  if (/(?:[ `]\.[a-z]{1,4}\b`?,){3}/.test(prose)) report("It lists file extensions.", "The language shares say that.");

  // Where the helper has facts, they open with the section's summary. The positioning line is the model's all the same.
  const summary = /^(?:>.*\n?)+/.exec(prose)?.[0];
  const needsSummary = section && (section.facts === "" || section.heading === HEADINGS.identity);
  if (needsSummary && !summary)
    report("It does not open with a summary.", `Start with "> " and ${SUMMARY_WORDS} words at most.`);
  if (countWords(summary ?? "") > SUMMARY_WORDS) report(`The summary has over ${SUMMARY_WORDS} words.`, "Shorten it.");
  SECTION_CHECKS[section?.heading ?? ""]?.(prose, report);
  return faults;
}

export interface GateResult {
  passed: boolean;
  /** The four things that a reader should learn within a minute. */
  questions: { question: string; answered: boolean }[];
  faults: { section: string; message: string }[];
}

/** The gate on a whole profile, hand edits included. */
export function runGate(
  text: string,
  file: string,
  sections: readonly SectionPlan[],
  repository: Repository,
): GateResult {
  const prose = new Map(
    sections.map(({ heading }) => [heading, proseUnder(text, file, heading).replace(/\n{3,}/g, "\n\n")]),
  );
  const faults = sections.flatMap((section) =>
    gateFaults(prose.get(section.heading) ?? "", section, repository).map(({ message }) => ({
      section: section.heading?.slice(3) ?? "",
      message,
    })),
  );
  const asked: [string, string][] = [
    ["What are the core abstractions for?", HEADINGS.abstractions],
    ["Which module does a change belong in?", HEADINGS.architecture],
    ["What is the biggest risk?", HEADINGS.recommendations],
    ["When should it be used, and when not?", HEADINGS.identity],
  ];
  const questions = asked.map(([question, heading]) => ({ question, answered: Boolean(prose.get(heading)) }));
  return { passed: faults.length === 0 && questions.every(({ answered }) => answered), questions, faults };
}
