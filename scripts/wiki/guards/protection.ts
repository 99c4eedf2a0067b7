import { asStrings, dig } from "../../core/values.ts";
import { isRaw } from "../layout.ts";
import { inProject, type Wiki } from "../wiki.ts";
import type { Guard } from "./guard.ts";

/** The entry of `autopilot.locked_paths` that covers one of the paths. */
export function lockOn(wiki: Wiki, projectPaths: readonly string[]): string | undefined {
  const covers = (lock: string, path: string): boolean => (lock.endsWith("/") ? path.startsWith(lock) : path === lock);
  return asStrings(dig(wiki.config, "autopilot", "locked_paths"))
    .map((entry) => entry.replaceAll("\\", "/").replace(/^\.?\//, ""))
    .find((entry) => projectPaths.some((path) => covers(entry.normalize(), path.normalize())));
}

export const lockedPathGuard: Guard = ({ wiki, projectPaths }) => {
  const lock = lockOn(wiki, projectPaths);
  if (!lock) return [];
  const message = `${projectPaths[0]} is locked by "${lock}" in autopilot.locked_paths.`;
  const fix = `Leave it as it is and tell the user what you would change. Only they lift a lock, in ${wiki.configFile}.`;
  return [{ rule: "locked-path", message, fix }];
};

export const logGuard: Guard = ({ wiki, path, before, after }) => {
  if (path !== wiki.config.log.path || (after()?.startsWith(before() ?? "") ?? true)) return [];
  const message = `This would change what ${inProject(wiki, path)} already says, and the log only grows.`;
  return [{ rule: "log-append-only", message, fix: 'Add an entry with: bearings wiki log add <event> "<subject>"' }];
};

export const rawGuard: Guard = ({ wiki, path, isNew, before, after }) => {
  if (!path || !isRaw(path) || isNew || (before() !== null && before() === after())) return [];
  const message = `${inProject(wiki, path)} is a source, and files under raw/ never change.`;
  const fix = "Put notes or corrections in a page that links to it, or save a new version as a new file.";
  return [{ rule: "raw-immutable", message, fix }];
};
