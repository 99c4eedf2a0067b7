import { asList, asRecord, asStrings, dig } from "../../core/values.ts";
import { leavesFolder, tidyPath } from "../config.ts";
import type { Wiki } from "../wiki.ts";
import { runFolder, type Store } from "./store.ts";

export const TASK_KINDS = {
  "oq-investigate": {
    caps: { max_tool_calls: 80, max_tokens: 50_000, deadline_min: 45 },
    inboxPrefix: "oq-resolution",
    label: "Proposed resolution",
    request:
      "Investigate the open question {target_path}. Propose a resolution, with its evidence, and the smallest next step.",
  },
  "owner-action-triage": {
    caps: { max_tool_calls: 60, max_tokens: 30_000, deadline_min: 30 },
    inboxPrefix: "owner-action-triage",
    label: "Triage",
    request:
      "Triage the owner action {target_path}. Find out where it stands and what it blocks, and propose the owner's next step.",
  },
} as const;

export type TaskKind = keyof typeof TASK_KINDS;

export interface Task {
  kind: TaskKind;
  /** The item's path in the project. */
  target: string;
  runid: string;
  worker_id: string;
  specialist: string;
  constraints: { max_tool_calls: number; max_tokens: number; deadline_at: string };
  prompt_for_specialist: string;
  slug: string;
  title: string;
  source_hash: string;
  is_private: boolean;
}

export const taskKey = ({ kind, slug }: Pick<Task, "kind" | "slug">): string => `${kind}:${slug}`;

/** Opens a worker's prompt. The hooks look for it in a subagent's first message. */
export const workerMark = ({ runid, worker_id }: Pick<Task, "runid" | "worker_id">): string =>
  `AUTOPILOT-WORKER ${runid}/${worker_id}`;

/** From the plan, which no worker can write to. */
export function plannedTasks(store: Store, run: string): Task[] {
  const isTask = (value: unknown): value is Task => {
    const { kind, worker_id, constraints } = asRecord(value);
    return Object.hasOwn(TASK_KINDS, String(kind)) && /^[\w-]+$/.test(String(worker_id)) && constraints !== undefined;
  };
  return asList(dig(store.readJson(`${runFolder(run)}/plan.json`), "tasks")).filter(isTask);
}

/** Folders of the project, other than their own, that workers may write to. */
export const sharedWorkspaces = ({ config }: Wiki): string[] =>
  asStrings(dig(config, "autopilot", "shared_workspaces"))
    .map(tidyPath)
    .filter((path) => path && !leavesFolder(path));
