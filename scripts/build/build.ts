import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type BuildOptions, build as bundle } from "esbuild";

/** A running server still loads chunks from the build that it started with. */
const BUILDS_KEPT = 4;

/** CommonJS packages inside an ES module bundle need a `require` for Node's own modules. */
const REQUIRE_BANNER =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';

/** Builds into `folder`. Hooks, the server and a skill may all start at once, so it appears by one rename. */
export async function build(root: string, folder: string): Promise<void> {
  const staging = `${folder}.${process.pid}.tmp`;
  mkdirSync(staging, { recursive: true });
  try {
    await Promise.all(bundles(root, folder).map((options) => bundle({ ...options, outdir: staging })));
    renameSync(staging, folder);
  } catch (error) {
    rmSync(staging, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  const dist = dirname(folder);
  writeFileSync(`${staging}.json`, JSON.stringify({ root, folder }));
  renameSync(`${staging}.json`, join(dist, "current.json"));
  removeOldBuilds(dist);
}

function bundles(root: string, folder: string): BuildOptions[] {
  const scripts = join(root, "scripts");
  const define = { BUILT_FROM: JSON.stringify(root), BUILT_INTO: JSON.stringify(folder) };
  const shared: BuildOptions = { absWorkingDir: root, bundle: true, logLevel: "silent", legalComments: "none" };
  // Names survive, so that `--debug` prints a stack trace that can be read.
  const node: BuildOptions = { ...shared, platform: "node", target: "node20", minifyWhitespace: true, define };
  const commands: BuildOptions = {
    ...node,
    entryPoints: { cli: join(scripts, "cli/main.ts") },
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    outExtension: { ".js": ".mjs" },
    banner: { js: REQUIRE_BANNER },
  };
  const hooks: BuildOptions = {
    ...node,
    entryPoints: {
      hook: join(scripts, "hooks/main.ts"),
      ...entries(join(scripts, "hooks/handlers"), ".ts", "handlers"),
    },
    format: "cjs",
    minify: true,
    outExtension: { ".js": ".cjs" },
    define: { ...define, "import.meta.url": JSON.stringify(pathToFileURL(join(folder, "hook.cjs")).href) },
  };
  const browser: BuildOptions = {
    ...shared,
    entryPoints: entries(scripts, ".browser.ts", "browser"),
    format: "iife",
    target: "es2022",
    minify: true,
  };
  return [commands, hooks, browser];
}

/** One entry point for each file below `folder` that ends in `suffix`. */
function entries(folder: string, suffix: string, outFolder: string): Record<string, string> {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(suffix));
  return Object.fromEntries(files.map((file) => [`${outFolder}/${basename(file, suffix)}`, join(folder, file)]));
}

function removeOldBuilds(dist: string): void {
  const builds = readdirSync(dist)
    .filter((name) => !name.includes("."))
    .map((name) => ({ name, madeAt: statSync(join(dist, name), { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.madeAt - a.madeAt);
  for (const { name } of builds.slice(BUILDS_KEPT)) rmSync(join(dist, name), { recursive: true, force: true });
}
