import { statSync } from "node:fs";
import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { asList, asRecord, asString, isRecord } from "../../core/values.ts";
import { readDay, timestampOf } from "../dates.ts";
import type { Store } from "./store.ts";

export const SCHEMA_VERSION = 1;

const DEFAULT_CONFIG = {
  max_workers_per_tick: 3,
  max_sessions_per_day: 30,
  tick_deadline_min: 45,
  max_attempts_per_task: 3,
};

export interface Backoff {
  failures: number;
  next_eligible_at: string;
  /** Of the item when it last failed. A changed item gets its attempts anew. */
  source_hash?: string;
}

export interface InFlight {
  worker_id: string;
  task_kind: string;
  target: string;
  started_at: string;
  worktree: string | null;
}

/** `state.json`. Keys that are not named here are kept. */
export interface State extends Record<string, unknown> {
  schema_version: unknown;
  last_tick_at: string | null;
  next_tick_eta: string | null;
  tick_count: number;
  in_flight: InFlight[];
  goal_queue: unknown[];
  heuristics: {
    task_kind_success_rate: Record<string, number>;
    task_kind_mean_tokens: Record<string, number>;
    exponential_backoff: Record<string, Backoff>;
  };
  config: typeof DEFAULT_CONFIG;
  last_human_resolve_at: string | null;
  last_modified_at: string | null;
  notification_count: number;
}

export const countOr = (value: unknown, fallback: number): number =>
  typeof value === "number" && value >= 0 ? value : fallback;

export function completeState(stored: Record<string, unknown>): State {
  const [heuristics, config] = [asRecord(stored.heuristics), asRecord(stored.config)];
  const table = <Value>(name: string): Record<string, Value> => asRecord(heuristics[name]) as Record<string, Value>;
  const caps = Object.entries(DEFAULT_CONFIG).map(([key, fallback]) => [key, countOr(config[key], fallback)]);
  return {
    ...stored,
    schema_version: stored.schema_version ?? SCHEMA_VERSION,
    last_tick_at: asString(stored.last_tick_at),
    next_tick_eta: asString(stored.next_tick_eta),
    tick_count: countOr(stored.tick_count, 0),
    in_flight: asList(stored.in_flight).filter(isRecord) as unknown as InFlight[],
    goal_queue: asList(stored.goal_queue),
    heuristics: {
      ...heuristics,
      task_kind_success_rate: table("task_kind_success_rate"),
      task_kind_mean_tokens: table("task_kind_mean_tokens"),
      exponential_backoff: table("exponential_backoff"),
    },
    config: { ...config, ...Object.fromEntries(caps) },
    last_human_resolve_at: asString(stored.last_human_resolve_at),
    last_modified_at: asString(stored.last_modified_at),
    notification_count: countOr(stored.notification_count, 0),
  };
}

export function readState(store: Store): State {
  const file = store.shown("state.json");
  const stored = parseJson(store.read("state.json") ?? "", file);
  if (isRecord(stored)) return completeState(stored);
  throw new UserError("is not a JSON object", { file, remedy: "Mend it, or delete it and install again" });
}

export function saveState(store: Store, state: State): void {
  store.writeJson("state.json", { ...state, last_modified_at: timestampOf() });
}

/** Sessions left today. A new day refills them; a file that holds no number allows none. */
export function budgetLeft(store: Store, state: State, now: Date): number {
  const text = store.read("BUDGET");
  if (text === null) return state.config.max_sessions_per_day;
  const spentOn = readDay(state.last_tick_at) ?? dayOf(statSync(store.path("BUDGET")).mtime);
  if (spentOn < dayOf(now)) return state.config.max_sessions_per_day;
  return /^\d+$/.test(text.trim()) ? Number(text) : 0;
}

export const FLAGS = { paused: "PAUSED", "rate-limited": "RATE-LIMITED" } as const;

/** The flag's line, or null if it is not set. */
export const flagLine = (store: Store, flag: keyof typeof FLAGS): string | null =>
  store.has(FLAGS[flag]) ? (store.read(FLAGS[flag]) ?? "").trim() : null;

export const minutesAfter = (time: Date, minutes: number): string =>
  timestampOf(new Date(time.getTime() + minutes * 60_000));
