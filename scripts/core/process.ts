import { spawnSync } from "node:child_process";
import { errorCode } from "./errors.ts";
import { FILE_LIMITS } from "./limits/files.ts";

export interface RunOptions {
  cwd?: string;
  input?: string;
  /** Added to our own environment. */
  env?: Record<string, string | undefined>;
  timeoutMs?: number;
}

export interface RunResult {
  /** Null when the program is missing, timed out or was killed. */
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Capabilities take one of these as a dependency, so that a test can stand in for the program. */
export type RunProgram = (program: string, args: readonly string[], options?: RunOptions) => RunResult;

/** Runs a program with an argument list, never through a shell. */
export const runProgram: RunProgram = (program, args, { cwd, input, env, timeoutMs = 120_000 } = {}) => {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    input,
    env: { ...process.env, ...env },
    timeout: timeoutMs,
    maxBuffer: FILE_LIMITS.processOutputBytes,
    encoding: "utf8",
    windowsHide: true,
  });
  return { status, stdout: stdout ?? "", stderr: stderr || (error?.message ?? "") };
};

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}
