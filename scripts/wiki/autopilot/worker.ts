import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { AUTOPILOT_LIMITS } from "../../core/limits/wiki-autopilot.ts";
import { asString, dig } from "../../core/values.ts";
import type { HookInput } from "../events/target.ts";
import { isDone } from "./gather.ts";
import { readLock } from "./lock.ts";
import { type Store, workerFolder } from "./store.ts";
import { plannedTasks, type Task } from "./task.ts";

export interface Worker {
  /** Its tasks. More than one while it is not yet known which of a tick's workers this is. */
  candidates: Pick<Task, "runid" | "worker_id">[];
}

const NAME = /^[\w-]+$/;
const MARK = /AUTOPILOT-WORKER ([\w-]+)\/([\w-]+)/;

/** The first line of the subagent's transcript, which holds its prompt. Null if that cannot be read. */
function openingOf(event: HookInput): string | null {
  const beside = asString(event.transcript_path)?.replace(/\.jsonl$/, `/subagents/agent-${event.agent_id}.jsonl`);
  try {
    const file = openSync(asString(event.agent_transcript_path) ?? beside ?? "", "r");
    const buffer = Buffer.alloc(AUTOPILOT_LIMITS.transcriptBytes);
    const text = buffer.toString("utf8", 0, readSync(file, buffer));
    closeSync(file);
    return text.split("\n").find((line) => line.includes('"role":"user"')) ?? null;
  } catch {
    return null;
  }
}

const agentFile = ({ runid, worker_id }: Worker["candidates"][number]): string =>
  `${workerFolder(runid, worker_id)}/.agent`;

/** Ties an agent to a task. False if another agent has it. */
export function claim(store: Store, task: Worker["candidates"][number], event: HookInput, worktree: string): boolean {
  if (typeof event.agent_id !== "string") return true;
  try {
    writeFileSync(store.path(agentFile(task)), JSON.stringify({ agent_id: event.agent_id, worktree }), { flag: "wx" });
    return true;
  } catch {
    return [undefined, event.agent_id].includes(
      asString(dig(store.readJson(agentFile(task)), "agent_id")) ?? undefined,
    );
  }
}

export const worktreeOf = (store: Store, task: Task): string | null =>
  asString(dig(store.readJson(agentFile(task)), "worktree"));

/** Null for the main session, and for any subagent that is no worker. */
export function workerOf(store: Store, event: HookInput): Worker | null {
  const {
    MEMEX_AUTOPILOT_ROLE: role,
    MEMEX_AUTOPILOT_RUN_ID: runid = "",
    MEMEX_AUTOPILOT_WORKER_ID: worker_id = "",
  } = process.env;
  if (role === "worker") return { candidates: NAME.test(runid) && NAME.test(worker_id) ? [{ runid, worker_id }] : [] };
  if (!store.isInstalled) return null;
  // The prompt marks a worker for as long as it runs, even if its tick has been ended without it.
  const opening = openingOf(event);
  const [, run, id] = MARK.exec(opening ?? "") ?? [];
  if (run && id && store.has(workerFolder(run, id))) return { candidates: [{ runid: run, worker_id: id }] };

  const lock = readLock(store);
  const tasks = lock ? plannedTasks(store, lock.run_id) : [];
  const agentOf = (task: Task): unknown => dig(store.readJson(agentFile(task)), "agent_id");
  const known =
    tasks.find((task) => agentOf(task) === event.agent_id) ?? tasks.find((task) => opening?.includes(task.worker_id));
  if (known) return { candidates: [known] };
  if (opening !== null || !(Date.parse(lock?.expires_at ?? "") > Date.now())) return null;
  // With no transcript to go by, an agent of a waiting task's type is taken for its worker.
  const waiting = tasks.filter(
    (task) => task.specialist === event.agent_type && !agentOf(task) && !isDone(store, task),
  );
  return waiting.length > 0 ? { candidates: waiting } : null;
}
