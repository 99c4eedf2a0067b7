import { isAtLeast, placeOf } from "../../core/findings.ts";
import { applyEdits, splitLines } from "../../core/lines.ts";
import type { Entry } from "../findings.ts";
import { editsOf, type Repair } from "../fixes/repair.ts";
import type { Masker } from "../masking.ts";
import type { Source } from "../source.ts";

const HEADER = [
  "Suggested changes for each finding of medium severity or worse.",
  "Every line is a comment: read a block, adapt it, and copy it into the pipeline yourself.",
];

/** All comments, so that the file is valid YAML and can never run. */
export function suggestedFixes(entries: readonly Entry[], masker: Masker): string {
  const blocks = entries
    .filter(({ finding }) => isAtLeast(finding.severity, "medium"))
    .map((entry) => blockOf(entry, masker));
  const commented = (lines: string[]): string =>
    lines
      .flatMap((line) => line.split(/\r\n|[\n\r\x85\u2028\u2029]/))
      .map((line) => `# ${line.replace(/[^\P{Cc}\t]/gu, "")}`.trimEnd())
      .join("\n");
  return `${[HEADER, ...blocks].map(commented).join("\n\n")}\n`;
}

function blockOf({ finding, source, repair, example }: Entry, masker: Masker): string[] {
  const indented = (text: string): string[] => splitLines(masker.mask(text)).map((line) => `    ${line}`);
  const exact = source && repair && beforeAndAfter(source, repair);
  const suggestion = exact
    ? ["Becomes:", ...indented(exact.after)]
    : example
      ? ["For example:", ...indented(example)]
      : [];
  return [
    `--- ${finding.id} ${finding.severity} ${finding.category}.${finding.rule}${finding.origin === "model" ? " (model review)" : ""}`,
    placeOf(finding),
    finding.message,
    finding.fix,
    ...(finding.destructive ? ["Destructive: this removes or disables something."] : []),
    ...(finding.evidence ? ["Now:", ...indented(exact?.before ?? finding.evidence)] : []),
    ...suggestion,
  ];
}

/** The whole lines that a repair touches. */
function beforeAndAfter(source: Source, repair: Repair): { before: string; after: string } {
  const edits = editsOf(repair);
  const from = source.startOf(source.lineAt(Math.min(...edits.map(({ start }) => start))));
  const before = source.text.slice(from, source.startOf(source.lineAt(Math.max(...edits.map(({ end }) => end))) + 1));
  const after = applyEdits(
    before,
    edits.map((edit) => ({ ...edit, start: edit.start - from, end: edit.end - from })),
  );
  return { before: before.trimEnd(), after: after.trimEnd() };
}
