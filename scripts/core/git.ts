import { type RunOptions, type RunResult, runProgram } from "./process.ts";

/** A repository's own configuration can name programs for git to run, or change what it prints. */
const SAFE_SETTINGS = [
  "core.fsmonitor=false",
  "log.showSignature=false",
  "log.follow=false",
  "core.quotePath=false",
  "color.ui=false",
  "protocol.allow=never",
].flatMap((setting) => ["-c", setting]);

/** Inside a git hook the first three point at the caller's repository, not at the target. */
const ENVIRONMENT = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_OPTIONAL_LOCKS: "0",
  GIT_NO_LAZY_FETCH: "1",
  GIT_TERMINAL_PROMPT: "0",
};

export type GitOptions = Pick<RunOptions, "input" | "timeoutMs">;

/** Runs a read-only, offline git command. */
export function runGit(cwd: string, args: readonly string[], options: GitOptions = {}): RunResult {
  return runProgram("git", [...SAFE_SETTINGS, ...args], { ...options, cwd, env: ENVIRONMENT });
}

/** What the command printed, or null if it failed: no git, no repository, no commits. */
export function git(cwd: string, args: readonly string[], options: GitOptions = {}): string | null {
  const { status, stdout } = runGit(cwd, args, options);
  return status === 0 ? stdout : null;
}

export function gitTopLevel(cwd: string): string | null {
  return git(cwd, ["rev-parse", "--show-toplevel"])?.replace(/\r?\n$/, "") || null;
}

/** The fields of `-z` output. */
export function nulSeparated(output: string | null): string[] {
  return output ? output.split("\0").filter(Boolean) : [];
}
