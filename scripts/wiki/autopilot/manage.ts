import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { unique } from "../../core/collections.ts";
import { shownPath } from "../../core/paths.ts";
import { asList, asString, isRecord } from "../../core/values.ts";
import { oneLine } from "../../core/wording.ts";
import { timestampOf } from "../dates.ts";
import { withEditLock } from "../edit/lock.ts";
import type { Wiki } from "../wiki.ts";
import { completeState, FLAGS } from "./state.ts";
import { installedStore, Store } from "./store.ts";

const SCHEDULES = "scheduled-task-ids.json";
const FOLDERS = ["runs", "locks", "digests"];
const WEEKDAY_TICKS = { cron: "0 9,12,15 * * 1-5", prompt: "/bearings:wiki-autopilot tick" };

export interface Installed {
  store: string;
  dry_run: boolean;
  created: string[];
  kept: string[];
  /** To offer to the user. Nothing is scheduled here. */
  schedule: typeof WEEKDAY_TICKS | null;
  schedule_ids: string[];
}

/** The file may hold a list of ids, or records that have them. */
function idsIn(value: unknown): string[] {
  if (!isRecord(value))
    return asList(value).flatMap((item) => asString(item) ?? (typeof item === "object" ? idsIn(item) : []));
  const id = asString(value.id ?? value.task_id ?? value.taskId);
  return id ? [id] : Object.values(value).flatMap(idsIn);
}

export const scheduleIds = (store: Store): string[] => idsIn(store.readJson(SCHEDULES));

/** Adds what is missing, and changes nothing that is there. */
export function install(
  wiki: Wiki,
  { dryRun = false, withCron = false, newIds = [] as readonly string[] } = {},
): Installed {
  const store = new Store(wiki);
  const state = completeState({ last_modified_at: timestampOf() });
  // The state comes last: it is what says that the autopilot is installed.
  const files = Object.entries({
    ".gitignore": "*\n",
    BUDGET: `${state.config.max_sessions_per_day}\n`,
    "history.jsonl": "",
    "state.json": `${JSON.stringify(state, null, 2)}\n`,
  });
  const names = [...FOLDERS, ...files.map(([name]) => name)];
  const missing = names.filter((name) => !store.has(name));
  const schedule_ids = unique([...scheduleIds(store), ...newIds]);
  if (!dryRun) {
    for (const folder of FOLDERS) mkdirSync(store.path(folder), { recursive: true });
    for (const [name, text] of files) if (missing.includes(name)) store.write(name, text);
    if (newIds.length > 0) store.writeJson(SCHEDULES, schedule_ids);
  }
  return {
    store: store.shown(),
    dry_run: dryRun,
    created: missing.map((name) => store.shown(name)),
    kept: names.filter((name) => !missing.includes(name)).map((name) => store.shown(name)),
    schedule: withCron ? WEEKDAY_TICKS : null,
    schedule_ids,
  };
}

export function pause(
  wiki: Wiki,
  reason: string,
  flag: keyof typeof FLAGS = "paused",
): { flag: string; reason: string } {
  const store = installedStore(wiki);
  const stated = oneLine(reason) || "none given";
  store.write(FLAGS[flag], `${timestampOf()} | reason: ${stated}\n`);
  store.record("paused", null, { reason: stated });
  return { flag: FLAGS[flag], reason: stated };
}

export function resume(wiki: Wiki): { cleared: string[] } {
  const store = installedStore(wiki);
  const cleared = Object.values(FLAGS).filter((name) => store.has(name));
  for (const name of cleared) rmSync(store.path(name));
  if (cleared.length > 0) store.record("resumed", null, { cleared });
  return { cleared };
}

export interface Uninstalled {
  was_installed: boolean;
  schedule_ids: string[];
  archived_to: string | null;
}

/** Deletes nothing, and leaves the inbox as it is. */
export async function uninstall(wiki: Wiki, keepsState: boolean): Promise<Uninstalled> {
  const store = new Store(wiki);
  if (!store.isInstalled) return { was_installed: false, schedule_ids: [], archived_to: null };
  return withEditLock(wiki, async () => {
    pause(wiki, "uninstalled");
    const result = { was_installed: true, schedule_ids: scheduleIds(store) };
    if (keepsState) return { ...result, archived_to: null };
    const stem = `${store.folder}.archived-${timestampOf().replaceAll(":", "-")}`;
    let archive = stem;
    for (let count = 2; existsSync(archive); count++) archive = `${stem}-${count}`;
    renameSync(store.folder, archive);
    return { ...result, archived_to: shownPath(wiki.project, archive) };
  });
}
