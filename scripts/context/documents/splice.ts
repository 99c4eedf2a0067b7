// Puts a plan's facts into a document. Outside our blocks it only ever inserts.

import { UserError } from "../../core/errors.ts";
import { parseMarkdown } from "../../core/formats/markdown.ts";
import { applyEdits, type Edit, lineEnding, withLineEnding } from "../../core/lines.ts";
import { paragraphs } from "../../core/reporters/markdown.ts";
import { type Section, sectionsOf } from "../sections/headings.ts";
import { type Block, blockContent, blocksOf, blockText } from "./blocks.ts";
import type { DocumentPlan, SectionPlan } from "./plan.ts";

export interface Layout {
  blocks: Block[];
  /** Headings inside a block belong to its facts, and start no section. */
  sections: Section[];
}

let latest: { text: string; layout: Layout } | undefined;

/** Callers go through one text section by section, so the last answer is kept. */
export function layoutOf(text: string, file: string): Layout {
  if (latest?.text !== text) latest = { text, layout: readLayout(text, file) };
  return latest.layout;
}

function readLayout(text: string, file: string): Layout {
  const document = parseMarkdown(text);
  const blocks = blocksOf(document, file);
  const outside = sectionsOf(document).filter(
    ({ start }) => !blocks.some((block) => start > block.start && start < block.end),
  );
  return {
    blocks,
    sections: outside.map((section, at) => ({ ...section, end: outside[at + 1]?.start ?? text.length })),
  };
}

const isWanted = ({ facts, isRequired }: SectionPlan): boolean => facts !== "" || Boolean(isRequired);

const sectionText = ({ id, heading, facts }: SectionPlan): string => paragraphs(heading, facts && blockText(id, facts));

/** `before` is null for a document that does not exist yet. */
export function splice(before: string | null, plan: DocumentPlan): string {
  const wanted = plan.sections.filter(isWanted);
  if (before === null || before === "") return `${paragraphs(plan.opening, ...wanted.map(sectionText))}\n`;

  const { text, isOursAtTop } = withoutRetired(before, plan);
  const layout = layoutOf(text, plan.path);
  const eol = lineEnding(text);
  const edits: Edit[] = [];
  const additions = new Map<number, string[]>();
  const add = (offset: number, addition: string): void =>
    void additions.set(offset, [...(additions.get(offset) ?? []), addition]);

  for (const section of plan.sections) {
    const block = layout.blocks.find(({ id }) => id === section.id);
    const home = layout.sections.find(({ title }) => title === section.heading);
    if (block) {
      edits.push({
        start: block.contentStart,
        end: block.contentEnd,
        text: withLineEnding(blockContent(section.facts), eol),
      });
    } else if (home) {
      if (section.facts) add(nextLineStart(text, home.headingEnd), blockText(section.id, section.facts));
    } else if (section.heading === null) {
      // The opening of a document that the user wrote is theirs.
      if (section.facts && isOursAtTop) add(layout.sections[0]?.start ?? text.length, sectionText(section));
    } else if (isWanted(section)) add(placeFor(section, plan, layout, text.length), sectionText(section));
  }
  for (const [offset, parts] of additions) edits.push(insertion(text, offset, paragraphs(...parts), eol));

  const after = applyEdits(text, edits);
  const partsIn = ({ sections, blocks }: Layout): number => sections.length + blocks.length;
  const added =
    [...additions.values()]
      .flat()
      .join("\n")
      .match(/^(?:## |<!-- bearings:begin )/gm)?.length ?? 0;
  // An open comment would end at our first marker, and leave its twin unpaired.
  const isLeftOpen =
    additions.has(text.length) && layoutOf(`${text}\n\n## End\n`, plan.path).sections.length === layout.sections.length;
  if (added > 0 && (isLeftOpen || partsIn(layoutOf(after, plan.path)) < partsIn(layout) + added)) {
    const remedy = "Close it; nothing was written";
    throw new UserError("ends inside a code fence or a comment, where new sections would be hidden", {
      file: plan.path,
      remedy,
    });
  }
  return after;
}

function nextLineStart(text: string, offset: number): number {
  return offset + (/^[^\r\n]*(?:\r\n?|\n)?/.exec(text.slice(offset))?.[0].length ?? 0);
}

/** After the nearest earlier section of the plan that the document has, else before the nearest later one, else at the end. */
export function placeFor(section: SectionPlan, plan: DocumentPlan, { sections, blocks }: Layout, end: number): number {
  const homeOf = ({ id, heading }: SectionPlan): Section | undefined => {
    const block = blocks.find((known) => known.id === id);
    return sections.find(({ title, start, end: stop }) =>
      block ? block.start > start && block.start < stop : title === heading,
    );
  };
  const at = plan.sections.indexOf(section);
  const earlier = plan.sections.slice(0, at).map(homeOf).findLast(Boolean);
  return (
    earlier?.end ??
    plan.sections
      .slice(at + 1)
      .map(homeOf)
      .find(Boolean)?.start ??
    end
  );
}

/** Inserts at the start of a line or the end of the text, with a blank line on each side. */
export function insertion(text: string, offset: number, addition: string, eol: string): Edit {
  const breaksBefore =
    /(?:(?:\r\n?|\n)[ \t]*){0,2}$/.exec(text.slice(Math.max(offset - 200, 0), offset))?.[0].match(/\r\n?|\n/g)
      ?.length ?? 0;
  const opening = text.slice(0, offset).trim() === "" ? "" : "\n".repeat(2 - breaksBefore);
  const closing = offset === text.length || /^[ \t]*[\r\n]/.test(text.slice(offset, offset + 200)) ? "\n" : "\n\n";
  return { start: offset, end: offset, text: withLineEnding(opening + addition + closing, eol) };
}

/** Takes out the blocks of another style, and the headings that we made for them where nothing else stands below. */
function withoutRetired(
  text: string,
  { retired = [], sections: kept, path }: DocumentPlan,
): { text: string; isOursAtTop: boolean } {
  const { blocks, sections } = layoutOf(text, path);
  const isRetired = (block: Block): boolean => retired.some(({ id }) => id === block.id);
  const going = blocks.filter(isRetired);
  const blankLinesAfter = (offset: number): number => /^(?:\r\n?|\n){0,2}/.exec(text.slice(offset))?.[0].length ?? 0;
  const removals = going.map(({ start, end }): Edit => ({ start, end: end + blankLinesAfter(end), text: "" }));
  const emptied = sections.filter(({ title, headingEnd, end }) => {
    const isOurs =
      going.length > 0 &&
      retired.some(({ heading }) => heading === title) &&
      !kept.some(({ heading }) => heading === title);
    const inside = removals.filter(({ start }) => start > headingEnd && start < end);
    return isOurs && applyEdits(text.slice(0, end), inside).slice(headingEnd).trim() === "";
  });
  const edits = [
    ...removals.filter((edit) => !emptied.some(({ start, end }) => edit.start > start && edit.start < end)),
    ...emptied.map(({ start, end }) => ({ start, end, text: "" })),
  ];
  const rest = applyEdits(text, edits);
  return { text: rest, isOursAtTop: going.length > 0 && /^\s*(?:# .*\s*)?(?:## |$)/.test(rest) };
}
