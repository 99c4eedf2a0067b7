// The steps that every Markdown context command shares: splice, apply, link, check and save.

import { createTwoFilesPatch } from "diff";
import { type Draft, numberFindings } from "../../core/findings.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { tryReadText } from "../../core/text.ts";
import { staleClaims } from "../../verify/check.ts";
import type { Project } from "../project.ts";
import { applyProse, type DroppedLine, type ExtraCheck, type HandBack, proseBudget, splitBody } from "./apply.ts";
import { type Linked, linkRevision, notLoaded } from "./link.ts";
import type { DocumentPlan } from "./plan.ts";
import type { Fault } from "./prose-check.ts";
import { type ContextResult, hasChanges, type Revision, readDocumentText, saveRevisions, type Todo } from "./save.ts";
import { layoutOf, splice } from "./splice.ts";
import { withTrueFacts } from "./true-facts.ts";

export interface RunOptions {
  /** Write nothing. */
  check?: boolean;
  link?: boolean;
  /** The user agrees to lose the lines that a hand-back drops. */
  approve?: boolean;
  out?: string;
}

export interface Job {
  plan: DocumentPlan;
  /** Defaults to the file at the plan's path. */
  before?: string | null;
  storedAt?: string;
  handBack?: HandBack;
  extraCheck?: ExtraCheck;
  /** Why the whole document, with the hand-back in it, cannot stand. */
  checkWhole?: (text: string) => Fault | null;
  /** How CLAUDE.md should lead to it. Absent for a document that is loaded some other way. */
  link?: Pick<Linked, "folder" | "readWhen">;
  /** A last change to the spliced text, such as its date. */
  finish?: (after: string, before: string | null) => string;
}

export interface RunResult extends ContextResult {
  /** False after `--check`, a rejection, or dropped lines that await approval. */
  written: boolean;
  dropped: DroppedLine[];
  /** What would change, where it was not written. */
  diff: string | null;
  /** Each document as it was and as it is meant to be. Not for printing. */
  revisions: readonly Revision[];
  /** Exit 1: a check found a change, or a hand-back was not taken. */
  failed: boolean;
}

/** A job's document with fresh facts, before any hand-back. */
export async function refresh(project: Project, job: Job): Promise<Revision & { plan: DocumentPlan }> {
  const plan = await withTrueFacts(job.plan, project.repository);
  const before = job.before === undefined ? readDocumentText(project.root, plan.path) : job.before;
  return { path: plan.path, before, after: splice(before, plan), storedAt: job.storedAt, plan };
}

/** `others` are files of the same command that have no blocks. Either everything is written or nothing is. */
export async function runJobs(
  project: Project,
  jobs: readonly Job[],
  options: RunOptions,
  others: Revision[] = [],
): Promise<RunResult> {
  const { root, repository } = project;
  for (const { path } of [...jobs.map(({ plan }) => plan), ...others]) repository.files.plan(path);
  const revisions: Revision[] = [];
  const [rejected, findings, dropped, todo]: [Draft[], Draft[], DroppedLine[], Todo[]] = [[], [], [], []];

  for (const job of jobs) {
    const { plan, ...revision } = await refresh(project, job);
    if (job.handBack) {
      const applied = await applyProse(revision.after, plan, job.handBack, repository, job.extraCheck);
      revision.after = applied.text;
      rejected.push(...applied.rejected);
      dropped.push(...applied.dropped);
      const fault = job.checkWhole?.(applied.text);
      if (fault) rejected.push({ ...fault, severity: "high", file: plan.path, line: null });
    }
    revision.after = job.finish?.(revision.after, revision.before) ?? revision.after;
    revisions.push(revision);
    todo.push(...openTasks(revision.after, plan));
    // Our facts have been checked; a new document holds nothing else.
    if (revision.before !== null) findings.push(...(await staleClaims(repository, plan.path, revision.after)));
    const linked = job.link && { ...job.link, path: plan.path, text: revision.after };
    if (linked && options.link) revisions.push(...linkRevision(root, linked));
    else if (linked) findings.push(...notLoaded(root, linked));
  }
  return conclude(project, [...revisions, ...others], { rejected, findings, dropped, todo }, options);
}

export interface Review {
  rejected: Draft[];
  findings: Draft[];
  dropped: DroppedLine[];
  todo: Todo[];
}

export function conclude(
  { root }: Project,
  revisions: readonly Revision[],
  review: Review,
  options: RunOptions,
): RunResult {
  const { rejected, findings, dropped, todo } = review;
  const isHeld = rejected.length > 0 || (dropped.length > 0 && !options.approve);
  const written = !options.check && !isHeld;
  // The log comes first: no line may go before it is on record.
  if (written && dropped.length > 0) logCuts(new ReportFolder(root, options.out), dropped);
  const documents = saveRevisions(root, revisions, !written);
  const changed = revisions.filter((_, at) => documents[at]?.action !== "unchanged");
  const patch = ({ path, before, after }: Revision): string =>
    createTwoFilesPatch(`a/${path}`, `b/${path}`, before ?? "", after, undefined, undefined, { context: 2 }).replace(
      /^=+\n/,
      "",
    );
  return {
    documents,
    todo,
    findings: numberFindings("DOC", [...rejected, ...findings]),
    revisions,
    written,
    dropped,
    diff: written || rejected.length > 0 ? null : changed.map(patch).join(""),
    failed: isHeld || (Boolean(options.check) && hasChanges(documents)),
  };
}

function logCuts(reports: ReportFolder, dropped: readonly DroppedLine[]): void {
  const entries = dropped.map((line) => `${JSON.stringify({ date: new Date().toISOString(), ...line })}\n`);
  reports.write("cuts.jsonl", (tryReadText(reports.pathOf("cuts.jsonl")) ?? "") + entries.join(""));
}

/** The sections that have a task and no prose yet. */
function openTasks(text: string, plan: DocumentPlan): Todo[] {
  const layout = layoutOf(text, plan.path);
  return plan.sections.flatMap((section) => {
    const home = layout.sections.find(({ title }) => title === section.heading);
    const hasProse = home && splitBody(text, { start: home.headingEnd, end: home.end }, layout).prose.trim() !== "";
    if (!section.task || hasProse) return [];
    return [
      {
        file: plan.path,
        section: section.heading?.slice("## ".length) ?? null,
        task: section.task,
        budget: proseBudget(section),
      },
    ];
  });
}
