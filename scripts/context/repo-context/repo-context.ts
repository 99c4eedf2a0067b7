import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../core/errors.ts";
import { type Draft, numberFindings } from "../../core/findings.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { countLines } from "../../core/lines.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { conclude, type Job, type RunOptions, type RunResult, runJobs } from "../documents/run.ts";
import { readDocumentText } from "../documents/save.ts";
import { type Commit, recentCommits } from "../facts/history.ts";
import type { Project } from "../project.ts";
import { DOCUMENT, repoContextPlan } from "./document.ts";
import type { GithubEffects } from "./github.ts";
import { readInsights } from "./insights.ts";
import { acknowledge, type PullRequest, parseState, STATE_FILE, type State } from "./queue.ts";
import {
  type Reading,
  readingFromFile,
  readingFromGit,
  readingFromGithub,
  savedReading,
  saveReading,
} from "./reading.ts";

export interface RepoContextOptions extends RunOptions, GithubEffects {
  /** A saved listing, in place of GitHub. */
  from?: string;
  /** Mark the queue as read. */
  ack?: boolean;
  apply?: string;
}

export interface RepoContextResult extends RunResult, Omit<Reading, "items" | "note"> {
  packets: string[];
  /** How many pull requests have been read, in all. */
  acknowledged: number;
}

async function readingFor(
  project: Project,
  commits: Commit[],
  state: State,
  options: RepoContextOptions,
  reports: ReportFolder,
): Promise<Reading> {
  if (options.from !== undefined) return readingFromFile(options.from, state);
  // What merged since the model read its packets must not be marked as read.
  if (options.ack || options.apply) {
    const saved = savedReading(reports);
    if (saved) return saved;
    throw new UserError("nothing has been fetched yet", { remedy: 'Run "bearings repo-context" first' });
  }
  return options.check ? readingFromGit(commits, null) : readingFromGithub(project.root, commits, state, options);
}

/** After a partial fetch, only what was really fetched counts as read. */
function afterReading(state: State, { queue, items, partial }: Reading): State {
  const isFetched = ({ number }: PullRequest): boolean =>
    items.some(({ source, kind }) => source === number && kind === "pull-request");
  return acknowledge(
    state,
    queue.filter(isFetched),
    partial ? [] : items.flatMap(({ updated_at }) => updated_at ?? []),
  );
}

export async function repoContext(project: Project, options: RepoContextOptions = {}): Promise<RepoContextResult> {
  const { root } = project;
  const stateText = readDocumentText(root, STATE_FILE);
  const old = parseState(stateText);
  const commits = recentCommits(project);
  const reports = new ReportFolder(root, options.out);
  const reading = await readingFor(project, commits, old, options, reports);
  const state = options.ack ? afterReading(old, reading) : old;

  const insights = options.apply
    ? readInsights(options.apply, readDocumentText(root, DOCUMENT) ?? "", reading.items)
    : null;
  const most = CONTEXT_LIMITS.repoContextLines;
  const job: Job = {
    plan: repoContextPlan(project, commits, state),
    handBack: insights?.handBack,
    link: { folder: "", readWhen: "for what reviewers have asked for, before you open a pull request" },
    checkWhole: (text) =>
      countLines(text) > most
        ? {
            rule: "budget",
            line: 1,
            evidence: DOCUMENT,
            message: `It would pass ${most} lines.`,
            fix: "Merge related insights.",
          }
        : null,
  };
  const isSame = stateText !== null && isDeepStrictEqual(state, old);
  const stateRevision = {
    path: STATE_FILE,
    before: stateText,
    after: isSame ? stateText : `${JSON.stringify(state, null, 2)}\n`,
  };
  const run = insights?.rejected.length
    ? conclude(project, [], { rejected: insights.rejected, findings: [], dropped: [], todo: [] }, options)
    : await runJobs(project, [job], options, [stateRevision]);

  const { items, note, ...summary } = reading;
  const packets = run.written ? saveReading(reports, reading, project) : [];
  const notes: Draft[] = note
    ? [
        {
          rule: reading.partial ? "partial" : "git-only",
          severity: "info",
          file: DOCUMENT,
          line: null,
          evidence: note,
          message: `${note.replace(/\.$/, "")}, so ${reading.source === "git" ? "only git's history was read" : "the fetching ended early"}.`,
          fix: reading.partial
            ? "Run again later: what is unread stays in the queue."
            : "With gh signed in and a GitHub remote, reviews and issues are read too.",
        },
      ]
    : [];
  const findings = numberFindings("DOC", [
    ...run.findings.map(({ id, ...draft }) => draft),
    ...(insights?.flagged ?? []),
    ...notes,
  ]);
  const todo =
    packets.length > 0 && !options.ack
      ? [
          {
            file: DOCUMENT,
            section: null,
            task: "Distil insights from the packets, each with its source.",
            read: packets,
          },
        ]
      : [];
  return { ...run, ...summary, findings, todo, packets, acknowledged: state.acknowledged.length };
}
