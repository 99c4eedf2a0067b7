import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/project.ts";
import { measureBearings, printMeasure, printRatio } from "./measure.ts";
import { application } from "./sources.ts";

const HELPERS = ["agents-md", "genome", "profile", "knowledge", "scaffold", "gaps", "repo-context"];
const RUNS = 5;

/** Each helper's wall time, less that of its git calls, over that of a warm scan with no kept report. */
export default function run() {
  const root = application();
  const home = scratchFolder("home-");
  const trace = join(home, "git-trace");
  // The cache trusts a file's times only once they are two seconds old.
  execFileSync("sleep", ["2"]);
  const measure = (args) => {
    const env = { HOME: home };
    measureBearings([...args, root], { runs: 1, env });
    writeFileSync(trace, "");
    const figures = measureBearings([...args, root, "--format", "json"], {
      runs: RUNS,
      env: { ...env, GIT_TRACE2_EVENT: trace },
    });
    const exits = readFileSync(trace, "utf8")
      .split("\n")
      .filter((line) => line.includes('"event":"atexit"'));
    rmSync(trace);
    return { ...figures, git: exits.reduce((total, line) => total + JSON.parse(line).t_abs, 0) / RUNS };
  };
  const scan = measure(["scan-project"]);
  printMeasure("warm scan", scan);
  for (const helper of HELPERS) {
    const { wall, git } = measure([helper]);
    printRatio(`${helper}, less its git calls, over a warm scan`, (wall - (git - scan.git)) / scan.wall, 2);
  }
}
