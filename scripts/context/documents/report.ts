import { columns, findingLines, style } from "../../core/reporters/terminal.ts";
import { plural, truncate } from "../../core/wording.ts";
import type { RunResult } from "./run.ts";

const SHOWN_DOCUMENTS = 12;
const SHOWN_DIFF_LINES = 200;

const WOULD_BE = { created: "would create", updated: "would update", unchanged: "unchanged" };

/** The summary of a context command. `skill` is the one that adds judgement. */
export function runLines(
  { documents, findings, todo, written, dropped, diff, failed }: RunResult,
  skill: string,
): string[] {
  const rows = documents.map(({ path, action }) => [written ? action : WOULD_BE[action], path]);
  const isRejected = failed && diff === null;
  const lines = isRejected
    ? [style.red("The hand-back was rejected, and nothing was written.")]
    : columns(rows.slice(0, SHOWN_DOCUMENTS), "");
  if (!isRejected && rows.length > SHOWN_DOCUMENTS) lines.push(`and ${rows.length - SHOWN_DOCUMENTS} more`);
  if (diff) {
    const diffLines = diff.trimEnd().split("\n");
    lines.push("", ...diffLines.slice(0, SHOWN_DIFF_LINES));
    if (diffLines.length > SHOWN_DIFF_LINES)
      lines.push(`and ${diffLines.length - SHOWN_DIFF_LINES} more lines (--format json has all)`);
  }
  if (dropped.length > 0 && !isRejected) {
    const count = plural(dropped.length, "line");
    lines.push(
      "",
      written
        ? `Dropped ${count}; cuts.jsonl in the report folder keeps them.`
        : `This would drop ${count}. Pass --approve once the user agrees:`,
    );
    if (!written)
      lines.push(
        ...dropped.map(
          ({ text, reason }) => `  ${truncate(text.trim(), 160)}${reason ? style.dim(` (${reason})`) : ""}`,
        ),
      );
  }
  // One reminder to link is enough for a monorepo's many files.
  const shown = findings.filter(
    (finding) => finding.rule !== "not-loaded" || finding === findings.find(({ rule }) => rule === "not-loaded"),
  );
  if (shown.length > 0) lines.push("", ...findingLines(shown, isRejected ? 30 : 8));
  if (written && todo.length > 0)
    lines.push("", style.dim(`For judgement: ${plural(todo.length, "task")}. In Claude Code, run /bearings:${skill}.`));
  return lines;
}
