import { existsSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { UserError } from "../core/errors.ts";
import { LANGUAGES, languageOf } from "./languages/catalog.ts";
import { type Walk, type WalkOptions, walk } from "./walk.ts";

export const CONFIG_FILE = ".agents-config.json";

export type Impact = "high" | "medium" | "low";

export interface ProjectConfig {
  impact_threshold: Impact;
  exclude: string[];
  include: string[];
  languages: "auto" | string[];
  agents_md_path: string;
  max_file_size_bytes?: number;
  working_agreements?: string[];
}

const DEFAULTS: ProjectConfig = {
  impact_threshold: "medium",
  exclude: [],
  include: [],
  languages: "auto",
  agents_md_path: "AGENTS.md",
};

export async function readConfig(root: string): Promise<ProjectConfig> {
  const path = join(root, CONFIG_FILE);
  if (!existsSync(path)) return DEFAULTS;
  const { readChecked } = await import("../core/schemas.ts");
  const config = { ...DEFAULTS, ...readChecked<Partial<ProjectConfig>>(path, "agents-config", CONFIG_FILE) };
  return config.languages === "auto" ? config : { ...config, languages: config.languages.map(languageId) };
}

function languageId(name: string): string {
  const wanted = name.toLowerCase().replace(/[-_]/g, "");
  const language = LANGUAGES.find(({ id, title }) => id === wanted || title.toLowerCase() === wanted);
  if (language) return language.id;
  throw new UserError(`"${name}" is not a known language`, {
    file: CONFIG_FILE,
    remedy: "Use names such as typescript or python",
  });
}

/** As in .gitignore, a bare name matches at any depth, and a folder takes its contents with it. */
function globMatcher(globs: readonly string[]): (path: string) => boolean {
  const patterns = globs
    .map((glob) => glob.replaceAll("\\", "/").replace(/\/$/, ""))
    .filter(Boolean)
    .map((glob) => (glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`));
  return picomatch([...patterns, ...patterns.map((glob) => `${glob}/**`)], { dot: true });
}

/** `include` and `languages` narrow the code. Manifests and configuration still say how to build and test it. */
async function walkOptions(config: ProjectConfig, moreExcludes: readonly string[]): Promise<WalkOptions> {
  const isLeftOut = globMatcher([...config.exclude, ...moreExcludes]);
  const maxFileBytes = config.max_file_size_bytes;
  if (config.include.length === 0 && config.languages === "auto") return { isExcluded: isLeftOut, maxFileBytes };

  const { isManifestPath } = await import("./manifests/index.ts");
  const isIncluded = config.include.length > 0 ? globMatcher(config.include) : () => true;
  const isOtherCode = (path: string): boolean => {
    const language = languageOf(path);
    if (!language?.isCode || isManifestPath(path)) return false;
    return !isIncluded(path) || (config.languages !== "auto" && !config.languages.includes(language.id));
  };
  return { isExcluded: (path) => isLeftOut(path) || isOtherCode(path), maxFileBytes };
}

/** The walk under the project's configuration. It parses no code. */
export async function configuredWalk(root: string, exclude: readonly string[] = []): Promise<[Walk, ProjectConfig]> {
  const config = await readConfig(root);
  return [await walk(root, await walkOptions(config, exclude)), config];
}
