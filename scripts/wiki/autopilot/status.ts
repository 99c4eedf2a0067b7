import { pathFrom } from "../../core/paths.ts";
import { fieldText } from "../fields.ts";
import { itemOf } from "../items.ts";
import { tryReadPage } from "../pages.ts";
import { hasFile, inProject, type Wiki } from "../wiki.ts";
import { isDone } from "./gather.ts";
import { type InboxEntry, listInbox, readDraft } from "./inbox.ts";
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
  /** Those of both lists whose question or action is closed or gone. */
  closed: string[];
  alerts: number;
  schedule_ids: string[];
  /** With `--verbose`. */
  heuristics?: State["heuristics"];
  history?: string[];
}

export type Status = Running | { installed: false };

async function isAboutClosedItem(wiki: Wiki, entry: InboxEntry): Promise<boolean> {
  const draft = await readDraft(wiki, entry);
  const target = draft && fieldText(draft.fields, "target");
  if (!target) return false;
  const path = pathFrom(wiki.config.root, target);
  if (path.startsWith("..")) return false;
  if (!hasFile(wiki, path)) return true;
  const page = await tryReadPage(wiki, path);
  return page !== null && itemOf(page)?.isOpen === false;
}

export async function autopilotStatus(wiki: Wiki, isVerbose = false, now = new Date()): Promise<Status> {
  const store = new Store(wiki);
  if (!store.isInstalled) return { installed: false };
  const [state, lock, entries] = [readState(store), readLock(store), listInbox(wiki)];
  const tasks = lock ? plannedTasks(store, lock.run_id) : [];
  const linesOf = (name: string): string[] => (store.read(name) ?? "").split(/\r?\n/).filter(Boolean);
  const paths = (quarantined: boolean): string[] =>
    entries.filter(({ isQuarantined }) => isQuarantined === quarantined).map(({ path }) => inProject(wiki, path));
  const closed: string[] = [];
  for (const entry of entries) if (await isAboutClosedItem(wiki, entry)) closed.push(inProject(wiki, entry.path));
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
    closed,
    alerts: linesOf("alerts.jsonl").length,
    schedule_ids: scheduleIds(store),
    ...(isVerbose && { heuristics: state.heuristics, history: linesOf("history.jsonl").slice(-HISTORY_SHOWN) }),
  };
}
