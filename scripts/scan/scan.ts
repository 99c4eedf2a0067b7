import { compareText, lazy, sum } from "../core/collections.ts";
import { type CacheMode, type Collected, collect } from "./collect.ts";
import { configuredWalk, type ProjectConfig } from "./config.ts";
import { callsKey, storedCalls } from "./fact-cache.ts";
import { warnOfUnreadIgnoreFiles } from "./ignore-files.ts";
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
import type { Walk } from "./walk.ts";
import { detectMonorepo, type Monorepo } from "./workspaces/detect.ts";

export interface ScanOptions {
  encoding?: TokenEncoding;
  cache?: CacheMode;
  /** Globs to leave out, beside those of the project's configuration. */
  exclude?: readonly string[];
}

/** Functions compute on first use, once. */
export interface Scan {
  root: string;
  config: ProjectConfig;
  encoding: TokenEncoding;
  walk: Walk;
  /** Nothing was hidden or excluded. */
  isWhole: boolean;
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
  /** The same scan, as if some files were not there. Nothing is read again. */
  without(isHidden: (path: string, hasMarkers: boolean) => boolean): Scan;
}

/** `root` is a real path. The project's code and configuration are read, never run. */
export async function scanProject(root: string, options: ScanOptions = {}): Promise<Scan> {
  return scanWalk(await configuredWalk(root, options.exclude), options);
}

export async function scanWalk([walked, config]: [Walk, ProjectConfig], options: ScanOptions): Promise<Scan> {
  const { encoding = "cl100k_base", cache = "on" } = options;
  const { root } = walked;
  const collected = await collect(walked, encoding, cache);
  const calls = lazy(() => (cache === "off" ? new Map<string, string>() : storedCalls(root)));
  const isWhole = !walked.skipped.some(({ reason }) => reason === "excluded");
  return assemble({ root, config, encoding, walk: walked, isWhole }, collected, calls);
}

type Basis = Pick<Scan, "root" | "config" | "encoding" | "walk" | "isWhole">;

function assemble(basis: Basis, collected: Collected, calls: () => Map<string, string>): Scan {
  const tree = new ProjectTree(basis.walk);
  warnOfUnreadIgnoreFiles(tree);
  const context = {
    tree,
    manifests: readManifests(tree),
    files: new Map(collected.files.map(({ path, facts }) => [path, facts])),
  };
  const link = linker(context);
  const files = collected.files.map(({ path, size, facts }): ScannedFile => {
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
  return view(basis, context, files, collected, calls);
}

function view(
  basis: Basis,
  context: ResolveContext,
  files: ScannedFile[],
  collected: Collected,
  calls: () => Map<string, string>,
): Scan {
  const { tree } = context;
  const usage = lazy(() => findUsage(files, context.files));
  const keys = lazy(() => new Map(collected.files.map((file) => [file.path, callsKey(file)])));
  const binaries = collected.skipped.filter(({ path }) => tree.has(path));
  return {
    ...basis,
    context,
    files,
    skipped: [...basis.walk.skipped, ...binaries].sort((a, b) => compareText(a.path, b.path)),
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
    without(isHidden) {
      const isShown = ({ path }: { path: string }): boolean =>
        !isHidden(path, context.files.get(path)?.is_ours ?? false);
      const { paths, files: walked, skipped } = basis.walk;
      const walk = {
        ...basis.walk,
        paths: paths.filter((path) => isShown({ path })),
        files: walked.filter(isShown),
        skipped: skipped.filter(isShown),
      };
      const shown = {
        ...context,
        tree: new ProjectTree(walk),
        files: new Map([...context.files].filter(([path]) => isShown({ path }))),
      };
      return view({ ...basis, walk, isWhole: false }, shown, files.filter(isShown), collected, calls);
    },
  };
}
