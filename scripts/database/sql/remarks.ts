import { addTo, tally } from "../../core/collections.ts";
import { LineIndex } from "../../core/lines.ts";
import { oneLine } from "../../core/wording.ts";
import type { Column, Dialect } from "../model.ts";
import { tokenize } from "./tokens.ts";

/** Tool directives, generated headings and SQL that was commented out, which may hold rows. */
const NO_PROSE =
  /\binsert\s+into\b|\bvalues\s*\(|^(?:create|alter|drop)\s.*[;(]|^\(.*\)[,;]?$|^(?:Create|Alter|Drop|Redefine)[A-Z]\w+$|^(?:\+goose|\+migrate|migrate:|changeset |liquibase |Name: |Table structure|Warnings:|!\d)|statement-breakpoint/i;

/** The prose of some comments, without their markers and rules of dashes. */
export function commentText(comments: readonly string[]): string | null {
  if (comments.length === 0) return null;
  const bare = comments.map((comment) =>
    comment.replace(/^\/\*+|\*+\/$|^[ \t]*(?:-{2,}|#+|\*+(?!\/))|[-=*]{2,}/gm, " "),
  );
  const text = oneLine(bare.join(" "));
  return /\p{L}/u.test(text) && !NO_PROSE.test(text) ? text : null;
}

/** Gives each column the comment at the end of its first line, or else the comments directly above it. */
export function attachRemarks(statement: string, dialect: Dialect, starts: ReadonlyMap<Column, number>): void {
  if (!/--|\/\*|#/.test(statement)) return;
  const lines = new LineIndex(statement);
  const trailing = new Map<number, string[]>();
  const leading = new Map<number, string[]>();
  let pending: string[] = [];
  let codeLine = 0;
  for (const token of tokenize(statement, dialect, true)) {
    const line = lines.lineAt(token.start);
    if (token.kind !== "comment") {
      if (pending.length > 0) leading.set(token.start, pending);
      pending = [];
      codeLine = lines.lineAt(token.end);
    } else if (line === codeLine) addTo(trailing, line, token.text);
    else pending.push(token.text);
  }
  const columnsOnLine = new Map(tally([...starts.values()].map((start) => String(lines.lineAt(start)))));
  const ordered = [...starts];
  for (const [at, [column, start]] of ordered.entries()) {
    const line = lines.lineAt(start);
    const beside = columnsOnLine.get(String(line)) === 1 ? trailing.get(line) : undefined;
    const above = commentText(leading.get(start) ?? []);
    const next = ordered[at + 1];
    // `-- METADATA` or `-- Billing fields` heads a group of columns, and describes none of them.
    const isHeading =
      above !== null &&
      ((above === above.toUpperCase() && /[A-Z]/.test(above)) ||
        (/^\w+(?: \w+)?$/.test(above) && next !== undefined && !leading.has(next[1])));
    column.remark = beside ? commentText(beside) : isHeading ? null : above;
  }
}
