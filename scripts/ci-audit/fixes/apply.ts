import { existsSync } from "node:fs";
import { placeOf } from "../../core/findings.ts";
import { pathInside } from "../../core/paths.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { bullets, code, fence, paragraphs } from "../../core/reporters/markdown.ts";
import { quoteArgument } from "../../core/shell-quote.ts";
import { tryReadText } from "../../core/text.ts";
import { writeAtomic } from "../../core/write.ts";
import type { FileChange } from "./plan.ts";

const LOG = "ci-audit/apply-log.md";

export interface ApplyRecord {
  log: string;
  undo_patch: string;
  undo_command: string;
}

/** The way back is saved first, so that no edit is ever without one. */
export function applyChanges(
  root: string,
  changes: readonly FileChange[],
  reports: ReportFolder,
  now: Date,
): ApplyRecord {
  const nameOf = (count: number): string => `ci-audit/undo-${count}.patch`;
  let count = 1;
  while (existsSync(reports.pathOf(nameOf(count)))) count++;
  const undo_patch = reports.write(nameOf(count), Buffer.concat(changes.map(({ undo }) => undo)));
  const flags = changes.some(({ isBare }) => isBare) ? "--unidiff-zero " : "";
  const undo_command = `git apply --whitespace=nowarn ${flags}${quoteArgument(undo_patch)}`;
  const entry = paragraphs(
    `## ${now.toISOString()}`,
    bullets(
      changes.flatMap(({ findings }) =>
        findings.map((finding) => `${finding.id} ${finding.rule} at ${code(placeOf(finding))}`),
      ),
    ),
    fence(changes.map(({ diff }) => diff).join(""), "diff"),
    `To undo this and nothing else, run ${code(undo_command)} in the project's folder.`,
  );
  const log = reports.write(
    LOG,
    `${paragraphs(tryReadText(reports.pathOf(LOG))?.trimEnd() ?? "# Fixes applied to the pipelines", entry)}\n`,
  );
  for (const { path, bytes } of changes) writeAtomic(pathInside(root, path), bytes, path);
  return { log, undo_patch, undo_command };
}
