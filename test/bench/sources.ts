// Real source code for benchmarks, from the test packages and Python's own library.
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { commit, runGit, scratchFolder } from "../support/project.ts";
import { measureNode } from "./measure.ts";

export const PACKAGES = join(PLUGIN_ROOT, "test/node_modules");

export function pythonLibrary() {
  return execFileSync("python3", ["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"], {
    encoding: "utf8",
  }).trim();
}

/** A repository with about 5 MB of TypeScript and Python for each copy. */
export function sourceCorpus(copies) {
  const root = scratchFolder("corpus-");
  const parts = {
    rxjs: join(PACKAGES, "rxjs/src"),
    "effect/internal": join(PACKAGES, "effect/src/internal"),
    ...Object.fromEntries(
      ["asyncio", "email", "http", "logging", "multiprocessing", "xml"].map((name) => [
        name,
        join(pythonLibrary(), name),
      ]),
    ),
  };
  for (let copy = 0; copy < copies; copy++) {
    for (const [name, source] of Object.entries(parts)) {
      cpSync(source, join(root, String(copy), name), {
        recursive: true,
        filter: (path) => !path.endsWith("__pycache__"),
      });
    }
  }
  runGit(root, "init", "-q");
  commit(root);
  return root;
}

export function measureRepomix(root) {
  const flags = ["--compress", "--no-security-check", "--quiet", "--output", join(scratchFolder(), "packed.xml")];
  return measureNode([join(PACKAGES, "repomix/bin/repomix.cjs"), ...flags], { cwd: root });
}

/** A copy of the repository that BENCH_APPLICATION names. Without one, about 1,000 files of real libraries stand in. */
export function application() {
  if (!process.env.BENCH_APPLICATION) return sourceCorpus(2);
  const root = scratchFolder("application-");
  cpSync(process.env.BENCH_APPLICATION, root, { recursive: true, verbatimSymlinks: true });
  return root;
}
