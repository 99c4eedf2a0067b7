import type { Gathered } from "./gather.ts";
import { countOr, minutesAfter, type State } from "./state.ts";
import { type Task, taskKey } from "./task.ts";

const BACKOFF_HOURS = [1, 6, 24];
const FIRST_SUCCESS_RATE = 0.5;

const averaged = (old: number, latest: number): number => Number((0.8 * old + 0.2 * latest).toFixed(4));

/** Updates the state's heuristics in place with one worker's outcome. */
export function learn({ heuristics }: State, task: Task, { status, tokens }: Gathered, now: Date): void {
  const { task_kind_success_rate: rates, task_kind_mean_tokens: means, exponential_backoff: backoffs } = heuristics;
  rates[task.kind] = averaged(countOr(rates[task.kind], FIRST_SUCCESS_RATE), Number(status === "ok"));
  if (tokens !== null) means[task.kind] = Math.round(averaged(countOr(means[task.kind], tokens), tokens));
  const key = taskKey(task);
  if (status === "ok") delete backoffs[key];
  if (status !== "failed") return;
  const earlier = backoffs[key];
  const isSameItem = (earlier?.source_hash ?? task.source_hash) === task.source_hash;
  const failures = 1 + (isSameItem ? countOr(earlier?.failures, 0) : 0);
  const hours = BACKOFF_HOURS[Math.min(failures, BACKOFF_HOURS.length) - 1] ?? 1;
  backoffs[key] = { failures, next_eligible_at: minutesAfter(now, hours * 60), source_hash: task.source_hash };
}
