import { compareText, lazy, sum } from "../core/collections.ts";
import { type CacheMode, callsKey, collect, storedCalls } from "./collect.ts";
import { type ProjectConfig, readConfig, walkOptions } from "./config.ts";
import { readManifests } from "./manifests/index.ts";
import { type ProjectFacts, projectFacts } from "./project/facts.ts";
import { type DetectedSection, detectSections } from "./project/sections.ts";
import { ProjectTree } from "./project-tree.ts";
import { type Ranking, rank } from "./rank/rank.ts";
import { findUsage, type Usage } from "./rank/usage.ts";
import { readSource } from "./read-file.ts";
import { linker } from "./resolve/index.ts";
import type { ResolveContext } from "./resolve/resolver.ts";
import type { TokenEncoding } from "./tokens.ts";
import type { CallSite, ScannedFile, SkippedFile } from "./types.ts";
import { type Walk, walk } from "./walk.ts";
import { detectMonorepo, type Monorepo } from "./workspaces/detect.ts";

export interface ScanOptions {
  encoding?: TokenEncoding;
  cache?: CacheMode;
  /** Globs to leave out, beside those of the project's configuration. */
  exclude?: readonly string[];
  /** Paths to treat as if they were not there: a generated document must not count itself. */
  hide?: (path: string) => boolean;
}

/** Functions compute on first use, once. */
export interface Scan {
  root: string;
  config: ProjectConfig;
  encoding: TokenEncoding;
  walk: Walk;
  /** The tree, the manifests and each file's raw facts. */
  context: ResolveContext;
  files: ScannedFile[];
  skipped: SkippedFile[];
  totalTokens: number;
  cache: { hits: number; misses: number };
  project(): ProjectFacts;
  monorepo(): Monorepo;
  sections(): DetectedSection[];
  usage(): Map<string, Usage>;
  ranking(): Ranking;
  callSites(path: string): Promise<CallSite[]>;
}

/** The walk under the project's configuration, for commands that need no parse. */
export async function configuredWalk(root: string, exclude?: readonly string[]): Promise<[Walk, ProjectConfig]> {
  const config = await readConfig(root);
  return [await walk(root, walkOptions(config, exclude)), config];
}

/** `root` is a real path. The project's code and configuration are read, never run. */
export async function scanProject(root: string, options: ScanOptions = {}): Promise<Scan> {
  const { encoding = "cl100k_base", cache = "on", hide = () => false } = options;
  const [whole, config] = await configuredWalk(root, options.exclude);
  // Hidden files are still collected, so that all commands share one cache.
  const collected = await collect(whole, encoding, cache);
  const isShown = ({ path }: { path: string }): boolean => !hide(path);
  const walked = {
    ...whole,
    paths: whole.paths.filter((path) => !hide(path)),
    files: whole.files.filter(isShown),
    skipped: whole.skipped.filter(isShown),
  };
  const read = collected.files.filter(isShown);
  const tree = new ProjectTree(walked);
  const context = {
    tree,
    manifests: readManifests(tree),
    files: new Map(read.map(({ path, facts }) => [path, facts])),
  };

  const link = linker(context);
  const files = read.map(({ path, size, facts }): ScannedFile => {
    const { language, role, lines, tokens, symbols, env_reads, routes, parse_error } = facts;
    const file = {
      path,
      language,
      role,
      size_bytes: size,
      lines,
      tokens,
      symbols,
      ...link(path, facts),
      env_reads,
      routes,
    };
    return parse_error ? { ...file, parse_error } : file;
  });

  const usage = lazy(() => findUsage(files, context.files));
  const calls = lazy(() => (cache === "off" ? new Map<string, string>() : storedCalls(root)));
  const keys = lazy(() => new Map(read.map((file) => [file.path, callsKey(file)])));
  return {
    root,
    config,
    encoding,
    walk: walked,
    context,
    files,
    skipped: [...walked.skipped, ...collected.skipped.filter(isShown)].sort((a, b) => compareText(a.path, b.path)),
    totalTokens: sum(files, ({ tokens }) => tokens),
    cache: collected.cache,
    project: lazy(() => projectFacts(context)),
    monorepo: lazy(() => detectMonorepo(tree)),
    sections: lazy(() => detectSections(tree, context.manifests, context.files)),
    usage,
    ranking: lazy(() => rank(files, usage())),
    async callSites(path) {
      const line = calls().get(keys().get(path) ?? "");
      return line ? JSON.parse(line.slice(line.indexOf("\t"))) : (await readSource(path, tree.text(path))).calls;
    },
  };
}
