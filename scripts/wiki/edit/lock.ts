import { rmSync, statSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, UserError } from "../../core/errors.ts";
import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { isRunning } from "../../core/process.ts";
import { tryReadText } from "../../core/text.ts";
import { type Wiki, writableStatePath } from "../wiki.ts";

const RETRY_MS = 25;
/** The lock is empty for a moment after its owner creates it. */
const UNSIGNED_MS = 2000;

function isAbandoned(lock: string): boolean {
  const owner = Number(tryReadText(lock));
  if (!owner) return Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) > UNSIGNED_MS;
  return !isRunning(owner) && Number(tryReadText(lock)) === owner;
}

/** Runs one editing command at a time. Agents file pages side by side, and each of them rewrites the index. */
export async function withEditLock<T>(wiki: Wiki, edit: () => Promise<T>): Promise<T> {
  const lock = writableStatePath(wiki, "edit.lock");
  for (const started = Date.now(); ; await sleep(RETRY_MS)) {
    try {
      writeFileSync(lock, String(process.pid), { flag: "wx" });
      break;
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
      if (isAbandoned(lock)) rmSync(lock, { force: true });
      else if (Date.now() - started > WIKI_LIMITS.editLockMs) {
        throw new UserError("another command is editing the wiki", {
          file: lock,
          remedy: "Wait for it, or delete this file",
        });
      }
    }
  }
  try {
    return await edit();
  } finally {
    rmSync(lock, { force: true });
  }
}
