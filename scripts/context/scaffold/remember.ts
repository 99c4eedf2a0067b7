// Files one fact in a primitive, outside our blocks.

import { UserError } from "../../core/errors.ts";
import { applyEdits, LineIndex, splitLines } from "../../core/lines.ts";
import { oneLine } from "../../core/wording.ts";
import { appendUnder } from "../documents/append.ts";
import { proseFaults } from "../documents/prose-check.ts";
import { conclude, type RunOptions, type RunResult } from "../documents/run.ts";
import { readDocumentText } from "../documents/save.ts";
import { layoutOf } from "../documents/splice.ts";
import type { Project } from "../project.ts";
import { type Primitive, primitivePath } from "./names.ts";

const USUAL_SECTIONS: Record<Primitive, string> = {
  stack: "Key Dependencies",
  conventions: "Team Rules",
  "local-dev": "Common Gotchas",
  "active-context": "Recent Decisions",
  glossary: "Terms",
  architecture: "Change With Care",
};

export interface Fact {
  fact: string;
  primitive: Primitive;
  section?: string;
  /** A part of the one line that the fact contradicts. */
  replaces?: string;
}

/** The range of the one line outside our blocks that holds `part`, with the lines that it wraps onto. */
function lineHolding(part: string, text: string, file: string): { start: number; end: number } {
  const index = new LineIndex(text);
  const { blocks } = layoutOf(text, file);
  const matches = splitLines(text).flatMap((line, at) =>
    line.includes(part) && !line.startsWith("#") ? [{ line, start: index.startOf(at + 1) ?? 0 }] : [],
  );
  const own = matches.filter(({ start }) => !blocks.some((block) => start >= block.start && start < block.end));
  const [only] = own;
  if (only && own.length === 1) {
    const wrapped = /^(?:\r?\n {2,}(?![-*\s]).*)*/.exec(text.slice(only.start + only.line.length))?.[0] ?? "";
    return { start: only.start, end: only.start + only.line.length + wrapped.length };
  }
  if (own.length > 1)
    throw new UserError(`${own.length} lines hold "${part}"`, { file, remedy: "Quote more of the one that is meant" });
  const remedy =
    matches.length > 0
      ? 'That line is measured: change the project, and run "bearings scaffold"'
      : "Quote it as it is written";
  throw new UserError(`no line of yours holds "${part}"`, { file, remedy });
}

export async function remember(
  project: Project,
  { fact, primitive, section, replaces }: Fact,
  options: RunOptions = {},
): Promise<RunResult> {
  const path = primitivePath(primitive);
  const before = readDocumentText(project.root, path);
  if (before === null && readDocumentText(project.root, primitivePath("stack")) === null) {
    throw new UserError("does not exist yet", { file: path, remedy: 'Run "bearings scaffold" first' });
  }
  const text = before ?? `# ${primitive.charAt(0).toUpperCase()}${primitive.slice(1)}\n`;
  const bullet = `- ${oneLine(fact).replace(/^[-*] /, "")}`;
  // A person's numbers are their own to vouch for. Paths, commands and names are checked.
  const faults = await proseFaults(bullet, path, bullet, project.repository);
  const rejected = faults.map(({ rule, evidence, message, fix }) => ({
    rule,
    severity: "high" as const,
    file: path,
    line: null,
    evidence,
    message,
    fix,
  }));

  const isKnown = splitLines(text).includes(bullet);
  const old = replaces && !(isKnown && !text.includes(replaces)) ? lineHolding(replaces, text, path) : null;
  const title = section ?? USUAL_SECTIONS[primitive];
  const after = old
    ? applyEdits(text, [{ ...old, text: bullet }])
    : isKnown
      ? text
      : appendUnder(text, path, oneLine(title), bullet);
  const dropped =
    old && after !== text
      ? [{ file: path, section: title, text: text.slice(old.start, old.end), reason: `Replaced by: ${fact}` }]
      : [];
  // To name the line is to approve its going.
  return conclude(
    project,
    [{ path, before, after }],
    { rejected, findings: [], dropped, todo: [] },
    { ...options, approve: true },
  );
}
