import { UserError } from "../../core/errors.ts";
import { git } from "../../core/git.ts";
import { targetFolder } from "../../core/paths.ts";
import { readText } from "../../core/text.ts";
import { listed } from "../../core/wording.ts";
import { timestampOf } from "../dates.ts";
import { withEditLock } from "../edit/lock.ts";
import type { Wiki } from "../wiki.ts";
import { gather, isDone, recordReport, type WorkerStatus } from "./gather.ts";
import { type Integrated, integrateRun } from "./integrate.ts";
import { isAbandoned, readLock, takeLock } from "./lock.ts";
import { perceive } from "./perceive.ts";
import { copyOfProject } from "./place.ts";
import { planTick, type Scored } from "./plan.ts";
import { workerPrompt } from "./prompt.ts";
import { budgetLeft, flagLine, minutesAfter, readState, SCHEMA_VERSION, type State, saveState } from "./state.ts";
import { installedStore, runFolder, Store, workerFolder } from "./store.ts";
import { plannedTasks, type Task } from "./task.ts";

/** Time past the workers' deadline for the tick's own session to integrate. */
const GRACE_MINUTES = 5;

export interface Dispatch extends Task {
  prompt: string;
  /** Holds `prompt`. */
  prompt_file: string;
  /** Null outside git, where there can be no worktree. */
  isolation: "worktree" | null;
}

export interface Tick {
  status: "dispatch" | "idle" | "dry-run" | "skipped";
  reason: "not-installed" | "schema-version" | "paused" | "rate-limited" | "no-budget" | "tick-in-flight" | null;
  message: string;
  run_id: string | null;
  tasks: Dispatch[];
  scores: Scored[];
  budget: number | null;
  /** An earlier tick that never ended, and that this one ended for it. */
  recovered: Integrated | null;
}

export interface TickOptions {
  dryRun?: boolean;
  now?: Date;
  /** The Claude Code process that will dispatch the workers. */
  sessionPid?: number;
}

const skipped = (reason: Tick["reason"], message: string): Tick => ({
  status: "skipped",
  reason,
  message,
  run_id: null,
  tasks: [],
  scores: [],
  budget: null,
  recovered: null,
});

function preflight(store: Store, now: Date): Tick | null {
  if (!store.isInstalled)
    return skipped("not-installed", 'The autopilot is not installed. Run "bearings wiki autopilot install".');
  const version = readState(store).schema_version;
  if (version !== SCHEMA_VERSION)
    return skipped(
      "schema-version",
      `state.json has schema version ${version}, and this release knows ${SCHEMA_VERSION}.`,
    );
  for (const flag of ["paused", "rate-limited"] as const) {
    const line = flagLine(store, flag);
    if (line !== null)
      return skipped(flag, `The autopilot is ${flag} (${line}). Run "bearings wiki autopilot resume".`);
  }
  const lock = readLock(store);
  if (!lock || isAbandoned(lock, now)) return null;
  return skipped("tick-in-flight", `Tick ${lock.run_id} is in flight. Its lock expires at ${lock.expires_at}.`);
}

function freeRunId(store: Store, now: Date): string {
  const run = timestampOf(now).replaceAll(":", "-");
  return store.has(runFolder(run)) ? freeRunId(store, new Date(now.getTime() + 1000)) : run;
}

function dispatches(store: Store, tasks: readonly Task[]): Dispatch[] {
  const isolation = git(store.wiki.project, ["rev-parse", "--verify", "--quiet", "HEAD"]) ? "worktree" : null;
  return tasks.map((task) => ({
    ...task,
    prompt: workerPrompt(store, task),
    prompt_file: store.shown(`${workerFolder(task.runid, task.worker_id)}/PROMPT.md`),
    isolation,
  }));
}

function inFlight(state: State, tasks: readonly Task[], scores: readonly Scored[], now: Date): State {
  const started_at = timestampOf(now);
  return {
    ...state,
    last_tick_at: started_at,
    in_flight: tasks.map(({ worker_id, kind, target }) => ({
      worker_id,
      task_kind: kind,
      target,
      started_at,
      worktree: null,
    })),
    goal_queue: scores
      .filter(({ decision }) => decision === "queued")
      .map(({ kind, target, score }) => ({ kind, target, score })),
  };
}

async function plan(store: Store, { dryRun, now = new Date(), sessionPid }: TickOptions): Promise<Tick> {
  const stop = preflight(store, now);
  if (stop) return stop;
  const abandoned = readLock(store);
  const recovered = abandoned && !dryRun ? await integrateRun(store, abandoned.run_id, now) : null;
  const state = readState(store);
  const left = budgetLeft(store, state, now);
  // The tick's own session is charged too, so a budget of one leaves room for no worker.
  if (left < 2) return { ...skipped("no-budget", "Today's budget of sessions is spent."), budget: left, recovered };

  const run = freeRunId(store, now);
  const { seen, perception, lastResolvedAt } = await perceive(store.wiki, state);
  const { tasks, scores } = await planTick(
    store.wiki,
    state,
    seen,
    run,
    Math.min(Math.floor(state.config.max_workers_per_tick), left - 1),
    now,
  );
  const planned = { reason: null, run_id: run, tasks: dispatches(store, tasks), scores, recovered };
  if (dryRun)
    return { status: "dry-run", message: "A dry run: nothing was changed.", ...planned, run_id: null, budget: left };

  const budget = left - 1 - tasks.length;
  takeLock(store, run, minutesAfter(now, state.config.tick_deadline_min + GRACE_MINUTES), sessionPid);
  store.write("BUDGET", `${budget}\n`);
  saveState(store, {
    ...inFlight(state, tasks, scores, now),
    last_human_resolve_at: lastResolvedAt ?? state.last_human_resolve_at,
  });
  store.writeJson(`${runFolder(run)}/perceive.json`, perception);
  for (const task of tasks) {
    store.writeJson(`${workerFolder(run, task.worker_id)}/task.json`, task);
    store.write(`${workerFolder(run, task.worker_id)}/PROMPT.md`, `${workerPrompt(store, task)}\n`);
  }
  store.writeJson(`${runFolder(run)}/plan.json`, { run_id: run, tasks, scores });
  for (const { worker_id, kind, target } of tasks)
    store.record("dispatched", run, { worker_id, task_kind: kind, target });
  if (tasks.length > 0) return { status: "dispatch", message: `Tick ${run} is planned.`, ...planned, budget };
  await integrateRun(store, run, now);
  return { status: "idle", message: "There is nothing to do.", ...planned, budget };
}

/** Everything before dispatch: preflight, recovery, perception and the plan. */
export function startTick(wiki: Wiki, options: TickOptions = {}): Promise<Tick> {
  const store = new Store(wiki);
  return options.dryRun || !store.isInstalled ? plan(store, options) : withEditLock(wiki, () => plan(store, options));
}

function runInFlight(store: Store): string {
  const run = readLock(store)?.run_id;
  if (run) return run;
  throw new UserError("no tick is in flight", {
    remedy: 'Run "bearings wiki autopilot status" to see how the last one ended',
  });
}

/** For a worker whose end no hook saw. */
export function gatherReport(
  wiki: Wiki,
  worker: string,
  file: string,
  worktree?: string,
): { worker_id: string; status: WorkerStatus } {
  const store = installedStore(wiki);
  const tasks = plannedTasks(store, runInFlight(store));
  const task = tasks.find(({ worker_id }) => worker_id === worker);
  if (!task)
    throw new UserError(`this tick has no worker "${worker}"`, {
      remedy: `Choose from ${listed(tasks.map(({ worker_id }) => worker_id))}`,
    });
  const copy = worktree === undefined ? null : copyOfProject(wiki.project, targetFolder(worktree));
  recordReport(store, task, readText(file).text, copy);
  return { worker_id: worker, status: gather(store, task).status };
}

/** Everything after dispatch. While workers may still report it changes nothing, unless forced. */
export function finishTick(
  wiki: Wiki,
  { force = false, now = new Date(), run: expected }: { force?: boolean; now?: Date; run?: string } = {},
): Promise<Integrated & { pending: string[] }> {
  const store = installedStore(wiki);
  return withEditLock(wiki, async () => {
    const run = runInFlight(store);
    // A session that outlived its lock must not end the tick that took over from it.
    if (expected !== undefined && expected !== run) {
      throw new UserError(`tick ${expected} is not in flight, but ${run} is`, {
        remedy: "Leave that one to the session that started it",
      });
    }
    const pending = plannedTasks(store, run)
      .filter((task) => !isDone(store, task) && Date.parse(task.constraints.deadline_at) >= now.getTime())
      .map(({ worker_id }) => worker_id);
    if (pending.length > 0 && !force) return { run_id: run, results: [], pending };
    return { ...(await integrateRun(store, run, now)), pending: [] };
  });
}
