import { dayOf } from "../../core/days.ts";
import type { Draft } from "../../core/findings.ts";
import { pathFrom } from "../../core/paths.ts";
import { bullets, code, escapeMarkdown, paragraphs } from "../../core/reporters/markdown.ts";
import { setFields } from "../fields.ts";
import { linkFrom } from "../sections.ts";
import type { Wiki } from "../wiki.ts";
import type { Gathered } from "./gather.ts";
import { TASK_KINDS, type Task } from "./task.ts";

export const draftTitle = (task: Task): string => `${TASK_KINDS[task.kind].label}: ${task.title}`;

function verification(claims: readonly Draft[]): string {
  if (claims.length === 0)
    return "`bearings verify` found nothing here that the project contradicts. It checks paths, names and commands, not reasoning.";
  const lines = claims.map(({ evidence, message }) => `${code(evidence)}: ${message}`);
  return `\`bearings verify\` could not confirm these. Each may be a mistake, lie outside this project, or be something that the draft proposes to add:\n\n${bullets(lines)}`;
}

/** The page that a person reviews. `claims` is null for a failure, which is not verified. */
export function draftText(
  wiki: Wiki,
  path: string,
  task: Task,
  gathered: Gathered,
  claims: readonly Draft[] | null,
): string {
  const { status, reason, report, outputs, left, worktree } = gathered;
  const source = linkFrom(path, pathFrom(wiki.config.root, task.target), task.title);
  const title = claims ? draftTitle(task) : `Failed: ${task.title}`;
  const body = paragraphs(
    `# ${escapeMarkdown(title)}`,
    `A model wrote this about ${source}, and no person has reviewed it.`,
    reason,
    status === "needs-input" && "The worker could not settle it alone, or did not say that it had.",
    claims && verification(claims),
    outputs.length > 0 && `Files that the worker wrote:\n\n${bullets(outputs.map(code))}`,
    left.length > 0 && `Not copied from ${code(worktree ?? "")}:\n\n${bullets(left.map(code))}`,
    report.trim() && `---\n\n${report.trim()}`,
  );
  const { kind, target, runid, worker_id, source_hash } = task;
  const fields = {
    title,
    outcome: status,
    created: dayOf(),
    task_kind: kind,
    target,
    run_id: runid,
    worker_id,
    source_hash,
  };
  return setFields(`${body}\n`, { ...fields, ...(task.is_private && { private: "true" }) });
}
