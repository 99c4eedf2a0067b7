import { inProject, type Wiki } from "../wiki.ts";
import { isDone } from "./gather.ts";
import { listInbox } from "./inbox.ts";
import { isAbandoned, readLock } from "./lock.ts";
import { scheduleIds } from "./manage.ts";
import { budgetLeft, flagLine, type InFlight, readState, type State } from "./state.ts";
import { Store } from "./store.ts";
import { plannedTasks } from "./task.ts";
import { worktreeOf } from "./worker.ts";

const HISTORY_SHOWN = 20;

export interface Running extends Pick<State, "last_tick_at" | "next_tick_eta" | "tick_count"> {
  installed: true;
  paused: string | null;
  rate_limited: string | null;
  budget: number;
  max_sessions_per_day: number;
  tick: { run_id: string; expires_at: string; abandoned: boolean } | null;
  in_flight: (InFlight & { done: boolean })[];
  inbox: string[];
  quarantine: string[];
  alerts: number;
  schedule_ids: string[];
  /** With `--verbose`. */
  heuristics?: State["heuristics"];
  history?: string[];
}

export type Status = Running | { installed: false };

export function autopilotStatus(wiki: Wiki, isVerbose = false, now = new Date()): Status {
  const store = new Store(wiki);
  if (!store.isInstalled) return { installed: false };
  const [state, lock, entries] = [readState(store), readLock(store), listInbox(wiki)];
  const tasks = lock ? plannedTasks(store, lock.run_id) : [];
  const linesOf = (name: string): string[] => (store.read(name) ?? "").split(/\r?\n/).filter(Boolean);
  const paths = (quarantined: boolean): string[] =>
    entries.filter(({ isQuarantined }) => isQuarantined === quarantined).map(({ path }) => inProject(wiki, path));
  return {
    installed: true,
    paused: flagLine(store, "paused"),
    rate_limited: flagLine(store, "rate-limited"),
    budget: budgetLeft(store, state, now),
    max_sessions_per_day: state.config.max_sessions_per_day,
    last_tick_at: state.last_tick_at,
    next_tick_eta: state.next_tick_eta,
    tick_count: state.tick_count,
    tick: lock && { run_id: lock.run_id, expires_at: lock.expires_at, abandoned: isAbandoned(lock, now) },
    in_flight: state.in_flight.map((worker) => {
      const task = tasks.find(({ worker_id }) => worker_id === worker.worker_id);
      return task
        ? { ...worker, worktree: worktreeOf(store, task), done: isDone(store, task) }
        : { ...worker, done: false };
    }),
    inbox: paths(false),
    quarantine: paths(true),
    alerts: linesOf("alerts.jsonl").length,
    schedule_ids: scheduleIds(store),
    ...(isVerbose && { heuristics: state.heuristics, history: linesOf("history.jsonl").slice(-HISTORY_SHOWN) }),
  };
}
