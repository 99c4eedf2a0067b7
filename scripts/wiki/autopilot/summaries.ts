import { columns } from "../../core/reporters/terminal.ts";
import { listed, plural } from "../../core/wording.ts";
import { describeResult, type Integrated } from "./integrate.ts";
import type { Installed, Uninstalled } from "./manage.ts";
import type { Status } from "./status.ts";
import type { Tick } from "./tick.ts";

const MOST_LISTED = 10;

const resultLines = ({ results }: Integrated): string[] =>
  results.flatMap((result) => [`  ${result.target}: ${describeResult(result)}`, `    ${result.path}`]);

function someOf(lines: readonly string[]): string[] {
  return lines.length > MOST_LISTED
    ? [...lines.slice(0, MOST_LISTED), `  and ${lines.length - MOST_LISTED} more`]
    : [...lines];
}

export function tickLines({ status, message, run_id, tasks, scores, budget, recovered }: Tick): string[] {
  const dispatch = tasks.flatMap(({ worker_id, specialist, isolation, prompt_file }) => [
    `  ${worker_id}  subagent_type: ${specialist}  isolation: ${isolation ?? "none"}`,
    `    prompt: ${prompt_file}`,
  ]);
  return [
    ...(recovered ? [`Tick ${recovered.run_id} never ended, and has been recovered:`, ...resultLines(recovered)] : []),
    message,
    ...someOf(columns(scores.map(({ score, decision, target }) => [score.toFixed(2), decision, target]))),
    ...(budget === null ? [] : [`${plural(budget, "session")} left today.`]),
    ...(status === "dispatch"
      ? [
          "Start one subagent for each:",
          ...dispatch,
          `When all have ended, run "bearings wiki autopilot integrate ${run_id}".`,
        ]
      : []),
  ];
}

export function integrateLines(result: Integrated & { pending: string[] }): string[] {
  if (result.pending.length === 0)
    return [`Tick ${result.run_id} has ended. Nothing was committed.`, ...resultLines(result)];
  return [
    `No report yet from ${listed(result.pending)}, so nothing was changed.`,
    'Wait, hand a report over with "bearings wiki autopilot gather", or quarantine what is missing with --force.',
  ];
}

export function installLines({ store, dry_run, created, schedule, schedule_ids }: Installed): string[] {
  const made = `${dry_run ? "Would create" : "Created"} ${listed(created.map((path) => path.slice(store.length + 1)))} in ${store}/.`;
  return [
    created.length > 0 ? made : `The autopilot is already installed in ${store}/.`,
    ...(schedule
      ? [
          `To tick on weekdays at 9, 12 and 15, schedule the prompt "${schedule.prompt}" with the cron line "${schedule.cron}".`,
        ]
      : []),
    ...(schedule_ids.length > 0 ? [`Schedules on record: ${listed(schedule_ids)}.`] : []),
    'See what a tick would take up with "bearings wiki autopilot tick --dry-run".',
  ];
}

export function uninstallLines({ was_installed, schedule_ids, archived_to }: Uninstalled): string[] {
  if (!was_installed) return ["The autopilot is not installed."];
  return [
    archived_to
      ? `The autopilot's state is now in ${archived_to}/. The inbox is untouched.`
      : "The autopilot is paused, and its state is kept.",
    ...(schedule_ids.length > 0 ? [`Remove these schedules: ${listed(schedule_ids)}.`] : []),
  ];
}

export function statusLines(status: Status): string[] {
  if (!status.installed) return ['The autopilot is not installed. Run "bearings wiki autopilot install".'];
  const { paused, rate_limited, tick, in_flight, inbox, quarantine, heuristics, history = [] } = status;
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
  const paths = (all: readonly string[]): string[] => {
    const lines = indented(all.map((path) => (status.closed.includes(path) ? `${path} (its item is closed)` : path)));
    return heuristics ? lines : someOf(lines);
  };
  const ending = tick?.abandoned
    ? "was abandoned: the next tick recovers it"
    : `is in flight until ${tick?.expires_at} at most`;
  return [
    ...(paused === null ? [] : [`Paused: ${paused}`]),
    ...(rate_limited === null ? [] : [`Rate-limited: ${rate_limited}`]),
    `${plural(status.tick_count, "tick")} so far. Last: ${status.last_tick_at ?? "never"}. Next due: ${status.next_tick_eta ?? "any time"}.`,
    `Budget: ${status.budget} of ${plural(status.max_sessions_per_day, "session")} left today.`,
    tick ? `Tick ${tick.run_id} ${ending}.` : "No tick is in flight.",
    ...columns(
      in_flight.map(({ worker_id, done, target }) => [String(worker_id), done ? "done" : "working", String(target)]),
    ),
    `Inbox: ${plural(inbox.length, "draft")}`,
    ...paths(inbox),
    `Quarantine: ${plural(quarantine.length, "report")}`,
    ...paths(quarantine),
    ...(heuristics
      ? [
          `Alerts: ${status.alerts}`,
          `Heuristics: ${JSON.stringify(heuristics, null, 2)}`,
          "The success rate is a moving average, not a share of tries: it starts at 0.5, and each outcome moves it a fifth of the way to 1 (ok) or 0.",
          "History:",
          ...indented(history),
        ]
      : []),
  ];
}
