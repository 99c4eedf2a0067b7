import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { HookInput } from "../events/target.ts";
import { locateWiki, type WikiPlace } from "../locate.ts";

// The hook router runs this for every tool call in every project, so it is quick to say no.

/** The nearest folder at or above `start` that has a `.git`. */
function checkoutOf(start: string): string | null {
  if (existsSync(join(start, ".git"))) return start;
  return dirname(start) === start ? null : checkoutOf(dirname(start));
}

/** The repository's own folder, which all of its worktrees share. */
function commonGitFolder(checkout: string): string {
  const entry = join(checkout, ".git");
  if (statSync(entry).isDirectory()) return entry;
  const own = resolve(
    checkout,
    readFileSync(entry, "utf8")
      .replace(/^gitdir:/, "")
      .trim(),
  );
  return existsSync(join(own, "commondir")) ? resolve(own, readFileSync(join(own, "commondir"), "utf8").trim()) : own;
}

/** Where `project` lies in the worktree that holds `folder`. The project itself, if that is no worktree of its repository. */
export function copyOfProject(project: string, folder: string): string {
  const [own, other] = [checkoutOf(project), checkoutOf(folder)];
  return own && other && commonGitFolder(own) === commonGitFolder(other)
    ? join(other, relative(own, project))
    : project;
}

/** The wiki whose autopilot an event may concern. A worker's own folder is a worktree, whose copy has no store. */
export function autopilotPlace(event: HookInput): WikiPlace | null {
  const name = event.hook_event_name;
  const mayBeWorker = typeof event.agent_id === "string" || process.env.MEMEX_AUTOPILOT_ROLE === "worker";
  if (name !== "Notification" && !(mayBeWorker && (name === "PreToolUse" || name === "SubagentStop"))) return null;
  const starts = [process.env.CLAUDE_PROJECT_DIR, event.cwd.replace(/[\\/]\.claude[\\/]worktrees[\\/][^\\/]+/, "")];
  return starts.flatMap((start) => (start && locateWiki(start)) || [])[0] ?? null;
}
