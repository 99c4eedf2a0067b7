// `--apply`: a model's prose goes under its heading, outside our blocks, once it has passed the checks.

import { UserError } from "../../core/errors.ts";
import type { Draft } from "../../core/findings.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { applyEdits, type Edit, lineEnding, splitLines, withLineEnding } from "../../core/lines.ts";
import { paragraphs } from "../../core/reporters/markdown.ts";
import { readChecked } from "../../core/schemas.ts";
import { asList } from "../../core/values.ts";
import { listed, oneLine } from "../../core/wording.ts";
import type { Repository } from "../../verify/repository/repository.ts";
import type { DocumentPlan, SectionPlan } from "./plan.ts";
import { type Fault, proseFaults } from "./prose-check.ts";
import { insertion, type Layout, layoutOf, placeFor } from "./splice.ts";

/** The key for the text between the title and the first section. */
const PREAMBLE = "Preamble";

const USER_NOTE = /<!--\s*USER:[\s\S]*?-->/g;

export interface Cut {
  /** The line, or its start. */
  text: string;
  reason: string;
}

export interface HandBack {
  file: string;
  /** Section title to Markdown. */
  sections: [title: string, prose: string][];
  cuts: Cut[];
  /** Further text that a count may be taken from. */
  evidence?: string;
}

export interface DroppedLine {
  file: string;
  section: string;
  text: string;
  reason: string | null;
}

export interface Applied {
  text: string;
  rejected: Draft[];
  dropped: DroppedLine[];
}

export function readHandBack(file: string): HandBack {
  const { cuts, sections, ...rest } = readChecked<Record<string, unknown>>(file, "prose-apply");
  const entries = Object.entries({ ...rest, ...(sections as object) }) as [string, string][];
  const tidy = (prose: string): string =>
    splitLines(prose)
      .join("\n")
      .replace(/^\s*\n|\s+$/g, "");
  return { file, sections: entries.map(([title, prose]) => [title, tidy(prose)]), cuts: asList(cuts) as Cut[] };
}

/** "## 4. Conventions", "4. Conventions" and "conventions" name one section. */
export const titleKey = (title: string): string =>
  oneLine(title)
    .replace(/^#+ |^[\d.]+ /, "")
    .replace(/^[\d.]+ /, "")
    .toLowerCase();

interface Body {
  heading: string;
  /** Where the heading starts, and the range below it. Null for a section that the document lacks so far. */
  range: { headingStart: number; start: number; end: number } | null;
  planned: SectionPlan | undefined;
}

function findBody(title: string, text: string, layout: Layout, plan: DocumentPlan, file: string): Body {
  if (titleKey(title) === titleKey(PREAMBLE)) {
    const start = /^(?:---\r?\n[\s\S]*?\n---\r?\n)?(?:\s*# .*)?/.exec(text)?.[0].length ?? 0;
    return {
      heading: PREAMBLE,
      range: { headingStart: start, start, end: layout.sections[0]?.start ?? text.length },
      planned: undefined,
    };
  }
  const exact = layout.sections.find((section) => section.title === `## ${oneLine(title).replace(/^## /, "")}`);
  const planned = plan.sections.find(
    ({ heading }) => heading && (exact ? heading === exact.title : titleKey(heading) === titleKey(title)),
  );
  const section =
    exact ??
    layout.sections.find((found) =>
      planned ? found.title === planned.heading : titleKey(found.title) === titleKey(title),
    );
  const heading = section?.title ?? planned?.heading;
  if (!heading) {
    const titles = new Set([
      ...plan.sections.flatMap((known) => known.heading ?? []),
      ...layout.sections.map((known) => known.title),
    ]);
    const remedy = `Choose from ${listed([...titles].map((known) => `"${known.slice(3)}"`))}`;
    throw new UserError(`${plan.path} has no section "${title}"`, { file, remedy });
  }
  return {
    heading,
    planned,
    range: section ? { headingStart: section.start, start: section.headingEnd, end: section.end } : null,
  };
}

/** The section's text outside our blocks, and the blocks. */
export function splitBody(
  text: string,
  range: { start: number; end: number },
  { blocks }: Layout,
): { prose: string; blocks: string[] } {
  const inside = blocks.filter(({ start }) => start >= range.start && start < range.end);
  const prose = applyEdits(
    text.slice(0, range.end),
    inside.map(({ start, end }) => ({ start, end, text: "" })),
  ).slice(range.start);
  return { prose, blocks: inside.map(({ start, end }) => text.slice(start, end)) };
}

/** What stands under a heading outside our blocks. */
export function proseUnder(text: string, file: string, heading: string | null): string {
  const layout = layoutOf(text, file);
  const section = layout.sections.find(({ title }) => title === heading);
  return section
    ? splitLines(splitBody(text, { start: section.headingEnd, end: section.end }, layout).prose)
        .join("\n")
        .trim()
    : "";
}

/** The characters that a section has left for prose. */
export function proseBudget(section: SectionPlan | undefined): number {
  if (section?.budget === undefined) return CONTEXT_LIMITS.proseCharacters;
  return Math.max(section.budget - (section.heading?.length ?? 0) - section.facts.length - 100, 0);
}

export type ExtraCheck = (prose: string, section: SectionPlan | undefined) => Fault[] | Promise<Fault[]>;

/** Each section's prose is replaced whole. Lines that were already there are the user's, and are not judged again. */
export async function applyProse(
  original: string,
  plan: DocumentPlan,
  handBack: HandBack,
  repository: Repository,
  extraCheck?: ExtraCheck,
): Promise<Applied> {
  const applied: Applied = { text: original, rejected: [], dropped: [] };
  const facts = [...plan.sections.map((section) => section.facts), handBack.evidence].join("\n");
  const eol = lineEnding(original);
  const lost: Omit<DroppedLine, "reason">[] = [];

  for (const [title, given] of handBack.sections) {
    const { text } = applied;
    const layout = layoutOf(text, plan.path);
    const { heading, range, planned } = findBody(title, text, layout, plan, handBack.file);
    const old = range ? splitBody(text, range, layout) : { prose: "", blocks: [] };
    // The user's notes to the model stay, whether or not it sends them back.
    const notes = old.prose.match(USER_NOTE)?.map((note) => splitLines(note).join("\n")) ?? [];
    const prose = paragraphs(given, ...notes.filter((note) => !given.includes(note)));
    const oldLines = new Set(splitLines(original).map((line) => line.trim()));
    const lines = prose.split("\n");

    const found = [
      ...(await proseFaults(prose, plan.path, facts, repository)),
      ...((await extraCheck?.(prose, planned)) ?? []),
    ];
    const faults = found.filter(
      ({ rule, line }) => rule === "structure" || !oldLines.has(lines[line - 1]?.trim() || "\0"),
    );
    const budget = Math.max(proseBudget(planned), old.prose.trim().length);
    if (prose.length > budget) {
      const message = `The prose has ${prose.length} characters, and the section has room for ${budget}.`;
      faults.push({
        rule: "budget",
        line: 1,
        evidence: lines[0] ?? "",
        message,
        fix: "Keep the lines that prevent the worst mistakes.",
      });
    }
    for (const { rule, evidence, message, fix, line } of faults) {
      const place = `In "${heading.replace("## ", "")}", line ${line}`;
      applied.rejected.push({
        rule,
        severity: "high",
        file: plan.path,
        line: null,
        evidence,
        message: `${place}: ${message}`,
        fix,
      });
    }
    if (faults.length > 0 || splitLines(old.prose).join("\n").trim() === prose.trim()) continue;

    lost.push(
      ...splitLines(old.prose)
        .filter((line) => line.trim())
        .map((line) => ({ file: plan.path, section: heading, text: line })),
    );
    const edit = range
      ? replacement(
          text,
          range,
          paragraphs(...old.blocks, prose),
          heading === PREAMBLE || Boolean(planned?.isRequired),
          eol,
        )
      : planned && insertion(text, placeFor(planned, plan, layout, text.length), paragraphs(heading, prose), eol);
    if (edit) applied.text = applyEdits(text, [edit]);
  }

  // A line that only moved to another section is not lost.
  const remaining = new Set(splitLines(applied.text).map((line) => line.trim()));
  applied.dropped = lost
    .filter(({ text }) => !remaining.has(text.trim()))
    .map((line) => ({
      ...line,
      reason: handBack.cuts.find(({ text }) => line.text.includes(text.trim()))?.reason ?? null,
    }));
  return applied;
}

/** A section that ends up empty goes, heading and all, unless it must stand. */
function replacement(
  text: string,
  range: NonNullable<Body["range"]>,
  body: string,
  mustStand: boolean,
  eol: string,
): Edit {
  if (body === "" && !mustStand) return { start: range.headingStart, end: range.end, text: "" };
  const opening = range.start === 0 || body === "" ? "" : "\n\n";
  const closing = range.end === text.length ? "\n" : "\n\n";
  return { start: range.start, end: range.end, text: withLineEnding(opening + body + closing, eol) };
}
