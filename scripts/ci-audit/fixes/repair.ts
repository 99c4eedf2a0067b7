import { groupBy, uniqueBy } from "../../core/collections.ts";
import { type Edit, lineEnding } from "../../core/lines.ts";
import { lineOf, type Source } from "../source.ts";
import { type Mapping, type MaybeNode, type Pair, pairOf } from "../yaml/nodes.ts";

/** `name: value` under a step's `env` or `with`, which is made if it is not there. */
export interface Addition {
  step: Mapping;
  section: "env" | "with";
  name: string;
  /** As YAML. */
  value: string;
}

/** Additions stay apart from edits, because several repairs may share one new `env:`. */
export interface Repair {
  edits: Edit[];
  additions: Addition[];
}

export function replacing(start: number, end: number, text: string): Repair {
  return { edits: [{ start, end, text }], additions: [] };
}

function isBlockMapping(node: MaybeNode): node is Mapping {
  return node?.kind === "mapping" && !node.isFlow && node.pairs.length > 0;
}

/** Undefined where there is no block of its own to add a line to. */
export function adding(step: MaybeNode, section: Addition["section"], name: string, value: string): Repair | undefined {
  if (!isBlockMapping(step)) return undefined;
  const existing = pairOf(step, section)?.value;
  if (existing && (!isBlockMapping(existing) || existing.isShared)) return undefined;
  return { edits: [], additions: [{ step, section, name, value }] };
}

/** A first entry for the block under `key`. */
export function addingUnder({ key, value }: Pair, entry: string): Repair | undefined {
  if (!isBlockMapping(value) || value.offset < key.offset) return undefined;
  return { edits: [linesAfter(key.source, lineOf(key), [indentOf(value) + entry])], additions: [] };
}

export function joinRepairs(repairs: readonly Repair[]): Repair {
  return { edits: repairs.flatMap(({ edits }) => edits), additions: repairs.flatMap(({ additions }) => additions) };
}

/** The splices of one file's repairs, each once. */
export function editsOf({ edits, additions }: Repair): Edit[] {
  const sectionOf = ({ step, section }: Addition): string => `${step.offset} ${section}`;
  const distinct = uniqueBy(additions, (addition) => `${sectionOf(addition)} ${addition.name}`);
  const added = [...groupBy(distinct, sectionOf).values()].flatMap(sectionEdit);
  return [...uniqueBy(edits, (edit) => JSON.stringify(edit)), ...added];
}

function sectionEdit(additions: Addition[]): Edit[] {
  const [first] = additions;
  if (!first) return [];
  const { step, section } = first;
  const entries = additions.map(({ name, value }) => `${name}: ${value}`);
  const existing = pairOf(step, section);
  if (existing)
    return [
      linesAfter(
        step.source,
        lineOf(existing.key),
        entries.map((entry) => indentOf(existing.value) + entry),
      ),
    ];
  const indent = indentOf(step);
  return [
    linesAfter(step.source, lineForSection(step, section), [
      `${indent}${section}:`,
      ...entries.map((entry) => `${indent}  ${entry}`),
    ]),
  ];
}

/** The line that a new section follows: `env` goes above `run` where it can, anything else at the step's end. */
function lineForSection(step: Mapping, section: Addition["section"]): number {
  const { source } = step;
  const run = section === "env" ? pairOf(step, "run")?.key : undefined;
  if (run && run.offset > step.offset) {
    let above = lineOf(run) - 1;
    // A comment on `run` stays with it.
    while (source.lineText(above).startsWith(`${indentOf(step)}#`)) above--;
    return above;
  }
  const value = step.pairs.at(-1)?.value;
  // A `|+` block owns the blank lines after it.
  if (value?.kind === "scalar" && value.style === "block" && value.offset > step.offset)
    return source.lineAt(value.end - 1);
  const indent = indentOf(step).length;
  let last = lineOf(step.pairs.at(-1)?.key ?? step);
  for (let line = last + 1; source.startOf(line) < source.text.length; line++) {
    const depth = source.lineText(line).search(/\S/);
    if (depth > indent) last = line;
    else if (depth >= 0 && source.lineText(line)[depth] !== "#") break;
  }
  return last;
}

function indentOf({ source, offset }: { source: Source; offset: number }): string {
  return " ".repeat(source.columnAt(offset));
}

/** Goes in before the line's own ending, so a file with no final newline stays that way. */
function linesAfter(source: Source, line: number, lines: readonly string[]): Edit {
  const at = source.startOf(line) + source.lineText(line).length;
  const ending = source.text.slice(at, source.startOf(line + 1)) || lineEnding(source.text);
  return { start: at, end: at, text: lines.map((text) => ending + text).join("") };
}
