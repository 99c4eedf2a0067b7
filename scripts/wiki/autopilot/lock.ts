import { rmSync } from "node:fs";
import { hostname } from "node:os";
import { isRunning } from "../../core/process.ts";
import { asRecord, asString } from "../../core/values.ts";
import type { Store } from "./store.ts";

export const TICK_LOCK = "locks/tick.json";

/** A tick spans several commands, so its lock names the Claude Code process that runs them, and also expires. */
export interface TickLock {
  run_id: string;
  expires_at: string;
  session_pid: number | null;
  host: string;
}

export function readLock(store: Store): TickLock | null {
  const { run_id, expires_at, session_pid, host } = asRecord(store.readJson(TICK_LOCK));
  if (typeof run_id !== "string" || !/^[\w-]+$/.test(run_id)) return null;
  const pid = typeof session_pid === "number" && session_pid > 0 ? session_pid : null;
  return { run_id, expires_at: asString(expires_at) ?? "", session_pid: pid, host: asString(host) ?? "" };
}

/** Call only under the wiki's edit lock, which makes the look and the taking one step. */
export function takeLock(store: Store, run_id: string, expires_at: string, sessionPid: number | undefined): void {
  // In a sandbox the session's process cannot be seen, and would pass for dead.
  const session_pid = sessionPid && isRunning(sessionPid) ? sessionPid : null;
  store.writeJson(TICK_LOCK, { run_id, expires_at, session_pid, host: hostname() } satisfies TickLock);
}

export function isAbandoned({ expires_at, session_pid, host }: TickLock, now: Date): boolean {
  const hasExpired = !(Date.parse(expires_at) > now.getTime());
  return hasExpired || (session_pid !== null && host === hostname() && !isRunning(session_pid));
}

export const releaseLock = (store: Store): void => rmSync(store.path(TICK_LOCK), { force: true });
