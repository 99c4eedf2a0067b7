import { lazy } from "../../core/collections.ts";
import { bullets, code, paragraphs } from "../../core/reporters/markdown.ts";
import { plural } from "../../core/wording.ts";
import { openRepository } from "../../verify/repository/repository.ts";
import { inProject } from "../wiki.ts";
import { unconfirmedClaims } from "./claims.ts";
import { draftText, draftTitle } from "./draft.ts";
import { gather, type WorkerStatus } from "./gather.ts";
import { fileInInbox, listInInbox, placeInInbox } from "./inbox.ts";
import { learn } from "./learn.ts";
import { releaseLock } from "./lock.ts";
import { minutesAfter, readState, saveState } from "./state.ts";
import { runFolder, type Store } from "./store.ts";
import { plannedTasks } from "./task.ts";

const MINUTES_BETWEEN_TICKS = 90;

export interface WorkerResult {
  worker_id: string;
  task_kind: string;
  target: string;
  status: WorkerStatus;
  reason: string | null;
  /** The draft, or the report in quarantine. */
  path: string;
  unconfirmed_claims: number;
  worktree: string | null;
}

export interface Integrated {
  run_id: string;
  results: WorkerResult[];
}

export function describeResult({ status, reason, unconfirmed_claims }: WorkerResult): string {
  if (reason) return `quarantined. ${reason}`;
  return unconfirmed_claims > 0 ? `${status}, with ${plural(unconfirmed_claims, "unconfirmed claim")}` : status;
}

/** Ends a tick, under the wiki's edit lock. Every step may be repeated, so one that is killed here is also recovered. */
export async function integrateRun(store: Store, run: string, now: Date): Promise<Integrated> {
  const { wiki } = store;
  const state = readState(store);
  const repository = lazy(() => openRepository(wiki.project));
  const results: WorkerResult[] = [];
  for (const task of plannedTasks(store, run)) {
    const { worker_id, kind: task_kind, target } = task;
    const gathered = gather(store, task);
    const { status, reason, worktree } = gathered;
    store.record("gathered", run, { worker_id, status });
    const claims = reason ? null : await unconfirmedClaims(await repository(), gathered.report);
    const path = placeInInbox(task, status === "failed");
    const result = {
      worker_id,
      task_kind,
      target,
      status,
      reason,
      path: inProject(wiki, path),
      unconfirmed_claims: claims?.length ?? 0,
      worktree,
    };
    fileInInbox(wiki, path, draftText(wiki, path, task, gathered, claims));
    if (claims) listInInbox(wiki, path, draftTitle(task), describeResult(result));
    store.record("integrated", run, { worker_id, status, path: result.path });
    learn(state, task, gathered, now);
    results.push(result);
  }
  const lines = results.map((result) => `${code(result.target)}: ${describeResult(result)} (${code(result.path)})`);
  store.write(
    `${runFolder(run)}/SUMMARY.md`,
    `${paragraphs(`# Tick ${run}`, bullets(lines) || "There was nothing to do.")}\n`,
  );
  if (state.last_run_id !== run) {
    const alerts = (store.read("alerts.jsonl") ?? "").split("\n").filter(Boolean).length;
    const ended = { tick_count: state.tick_count + 1, next_tick_eta: minutesAfter(now, MINUTES_BETWEEN_TICKS) };
    saveState(store, { ...state, ...ended, in_flight: [], notification_count: alerts, last_run_id: run });
    store.record("tick_complete", run, { workers: results.length });
  }
  releaseLock(store);
  return { run_id: run, results };
}
