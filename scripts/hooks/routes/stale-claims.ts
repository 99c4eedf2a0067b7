import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { HookRoute } from "../protocol.ts";

const ROOT_FILES = ["AGENTS.md", "CLAUDE.md", ".claude/AGENTS.md", ".claude/CLAUDE.md"];

function hasOurMarkers(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  // Less its NULs, UTF-16 reads as ASCII too.
  return readFileSync(path, "latin1").replaceAll("\0", "").includes("<!-- bearings:begin ");
}

/** The nearest folder, up to the repository's top, whose instruction files carry our markers, and all its such files. */
export function keptInstructions(cwd: string): { root: string; files: string[] } | null {
  for (let root = cwd; ; root = dirname(root)) {
    const files = ROOT_FILES.map((name) => join(root, name));
    if (files.some(hasOurMarkers)) return { root, files: files.filter((path) => existsSync(path)) };
    if (existsSync(join(root, ".git")) || dirname(root) === root) return null;
  }
}

export const staleClaimsRoute: HookRoute = {
  handler: "stale-claims",
  applies: (event) => event.hook_event_name === "SessionStart" && keptInstructions(event.cwd) !== null,
};
