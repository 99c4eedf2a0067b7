import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PLUGIN_ROOT = join(fileURLToPath(import.meta.url), "../../..");
export const LAUNCHER = join(PLUGIN_ROOT, "bin/bearings");

function outcome(status, stdout, stderr) {
  return {
    status,
    stdout,
    stderr,
    get json() {
      if (!stdout) throw new Error(`exit ${status} with nothing on stdout: ${stderr}`);
      return JSON.parse(stdout);
    },
  };
}

/** Runs the real command. Options: `cwd`, `input`, and `env` to add. */
export function bearings(args, { env = {}, launcher = LAUNCHER, ...options } = {}) {
  const settings = { ...options, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [launcher, ...args], settings);
  return outcome(status, stdout, stderr);
}

/** Runs any program without blocking, for tests that serve it from this process. */
export function runAsync(program, args, { input = "", ...options } = {}) {
  const child = spawn(program, args, options);
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (chunk) => {
      printed[stream] += chunk;
    });
  }
  // A program may end without reading its input.
  child.stdin.on("error", () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve(outcome(status, printed.stdout, printed.stderr)));
  });
}

export function bearingsAsync(args, { env = {}, launcher = LAUNCHER, ...options } = {}) {
  return runAsync(process.execPath, [launcher, ...args], { ...options, env: { ...process.env, ...env } });
}
