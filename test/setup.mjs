// Installs what tests and benchmarks need. Plain JavaScript, because it runs before tsx is there.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isInstalled(folder) {
  const record = join(folder, "node_modules/.package-lock.json");
  if (!existsSync(record)) return false;
  const installed = readJson(record).packages;
  return Object.entries(readJson(join(folder, "package-lock.json")).packages).every(
    ([path, wanted]) => path === "" || wanted.optional || installed[path]?.version === wanted.version,
  );
}

const testFolder = dirname(fileURLToPath(import.meta.url));
for (const folder of [dirname(testFolder), testFolder]) {
  if (isInstalled(folder)) continue;
  const npm = [process.env.npm_execpath, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  const { status } = spawnSync(process.execPath, [...npm, "--loglevel=error"], { cwd: folder, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
