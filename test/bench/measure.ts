import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LAUNCHER } from "../support/cli.ts";
import { scratchFolder } from "../support/project.ts";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

// bash's `time` counts the CPU of a process and its children. The preload reports the peak memory.
const TIMED = 'TIMEFORMAT="%3R %3U %3S"; { time "$@" >/dev/null 2>"$BENCH_FOLDER/stderr"; } 2>"$BENCH_FOLDER/time"';
const PRELOAD = `process.on("exit", () => require("fs").writeFileSync(process.env.BENCH_FOLDER + "/rss", String(process.resourceUsage().maxRSS)))`;

/**
 * Runs `node ...args` and returns the medians of `wall` and `cpu` in seconds and `memory` in MB.
 * `before` runs ahead of each run, untimed. The environment is clean, since some variables triple Node's start-up.
 */
export function measureNode(args, { runs = 3, cwd, input, env = {}, before = () => {}, exitCodes = [0] } = {}) {
  const folder = scratchFolder("bench-");
  const read = (name) => readFileSync(join(folder, name), "utf8");
  writeFileSync(join(folder, "preload.cjs"), PRELOAD);
  const { PATH, XDG_CACHE_HOME } = process.env;
  const samples = Array.from({ length: runs }, (_, run) => {
    before(run);
    const command = [process.execPath, "--require", join(folder, "preload.cjs"), ...args];
    const environment = { PATH, XDG_CACHE_HOME, HOME: folder, BENCH_FOLDER: folder, LC_ALL: "C", ...env };
    const { status } = spawnSync("bash", ["-c", TIMED, "bash", ...command], { cwd, input, env: environment });
    if (!exitCodes.includes(status)) throw new Error(`${args.join(" ")} exited ${status}: ${read("stderr")}`);
    const [wall, user, system] = read("time").trim().split(" ").map(Number);
    return { wall, cpu: user + system, memory: Number(read("rss")) / 1024 };
  });
  return Object.fromEntries(["wall", "cpu", "memory"].map((key) => [key, median(samples.map((run) => run[key]))]));
}

export const measureBearings = (args, options) => measureNode([LAUNCHER, ...args], options);

export function printMeasure(label, { wall, cpu, memory }) {
  console.log(`  ${label.padEnd(52)} ${wall.toFixed(2)} s wall  ${cpu.toFixed(2)} s CPU  ${memory.toFixed(0)} MB`);
}

/** Prints a ratio beside the most that it should be. */
export function printRatio(label, ratio, target) {
  const verdict = target === undefined ? "" : `  (at most ${target}x: ${ratio <= target ? "met" : "MISSED"})`;
  console.log(`  ${label.padEnd(52)} ${ratio.toFixed(2)}x${verdict}`);
}
