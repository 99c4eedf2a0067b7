import { UserError } from "../core/errors.ts";
import { joinPath } from "../core/paths.ts";
import { asRecord, asStrings, isRecord } from "../core/values.ts";
import { DEFAULT_ROOT } from "./locate.ts";

export interface Mapping {
  codePattern: string;
  requiresDoc: string;
  severity: "warn" | "warn-then-block" | "block";
  stateKey?: string;
}

export interface IndexSection {
  name: string;
  slug?: string;
  types?: string[];
}

/** memex.config.json over the defaults. Keys that are not named here are kept as they were read. */
export interface WikiConfig extends Record<string, unknown> {
  profile: string;
  root: string;
  allowedTopLevel: string[];
  datedFolders: { paths: string[]; format: string };
  readmeRequired: string[];
  frontmatter: {
    appliesTo: string[];
    required: string[];
    enum: Record<string, string[]>;
    enumDisplayNames: Record<string, unknown>;
  };
  naming: { exceptions: string[]; asciiOnly: boolean; filePattern: string; folderPattern: string };
  codeToDocMapping: Mapping[];
  typeFolders: Record<string, unknown>;
  log: { path: string; entryPrefix: string };
  index: { path: string; sections: IndexSection[] };
  search: { engine: string; maxContextPages: number };
  hookEvents: {
    sessionStart: { injectIndex: boolean; injectRecentLog: number; updateCheck: boolean };
    stop: { appendLog: boolean; staleCheck: boolean };
    preCompact: { snapshot: boolean };
  };
  updateCheckUrl: string;
  guards: Record<string, unknown>;
}

export const DEFAULTS: WikiConfig = {
  version: "1",
  profile: "generic",
  root: DEFAULT_ROOT,
  allowedTopLevel: [
    "README.md",
    "AGENTS.md",
    "index.md",
    "log.md",
    ".open-questions",
    ".project-owner-actions",
    ".rules",
    ".state",
  ],
  datedFolders: { paths: [], format: "DDMMYYYY-HHMM" },
  readmeRequired: [],
  frontmatter: {
    appliesTo: ["**/README.md", "**/AGENTS.md"],
    required: ["title", "slug", "type", "status", "owner", "created", "updated"],
    enum: { status: ["draft", "active", "deprecated"] },
    enumDisplayNames: {},
  },
  naming: {
    exceptions: ["README.md", "AGENTS.md", "CHANGELOG.md", "CONVENTIONS.md", ".resolved"],
    asciiOnly: false,
    filePattern: "",
    folderPattern: "",
  },
  codeToDocMapping: [],
  typeFolders: {},
  log: { path: "log.md", entryPrefix: "## [{date}] {event} | {subject}" },
  index: { path: "index.md", sections: [] },
  search: { engine: "grep", maxContextPages: 3 },
  hookEvents: {
    sessionStart: { injectIndex: true, injectRecentLog: 5, updateCheck: false },
    stop: { appendLog: true, staleCheck: true },
    preCompact: { snapshot: true },
  },
  updateCheckUrl: "",
  guards: {},
};

/** Objects merge and arrays replace. A value of the wrong type gives way to the default: lint reports it. */
function merge(fallback: unknown, given: unknown): unknown {
  if (fallback === undefined) return given;
  if (Array.isArray(fallback)) return Array.isArray(given) ? given : fallback;
  if (!isRecord(fallback)) return typeof given === typeof fallback ? given : fallback;
  const keys = new Set([...Object.keys(fallback), ...Object.keys(asRecord(given))]);
  const own = (key: string): unknown => (Object.hasOwn(fallback, key) ? fallback[key] : undefined);
  return Object.fromEntries([...keys].map((key) => [key, merge(own(key), asRecord(given)[key])]));
}

export const tidyPath = (path: string): string => joinPath(path.replaceAll("\\", "/"));

export const leavesFolder = (path: string): boolean => /^(\/|[A-Za-z]:|\.\.(\/|$))/.test(path);

const texts = (list: unknown): string[] => asStrings(list).filter(Boolean);

function readMapping(value: unknown): Mapping[] {
  const { codePattern, requiresDoc, severity, stateKey } = asRecord(value);
  if (typeof codePattern !== "string" || typeof requiresDoc !== "string" || !codePattern || !requiresDoc) return [];
  const known = severity === "warn" || severity === "block" ? severity : "warn-then-block";
  return [{ codePattern, requiresDoc, severity: known, ...(typeof stateKey === "string" ? { stateKey } : {}) }];
}

function readSection(value: unknown): IndexSection[] {
  if (typeof value === "string") return [{ name: value }];
  const { name, slug, types } = asRecord(value);
  if (typeof name !== "string") return [];
  return [{ name, types: texts(types), ...(typeof slug === "string" ? { slug } : {}) }];
}

/** Hooks cannot afford a schema validator, so this makes every value safe to use by itself. */
export function readConfig(value: unknown, file: string): WikiConfig {
  if (!isRecord(value)) throw new UserError("is not a JSON object", { file, remedy: "Wrap its settings in { }" });
  const config = merge(DEFAULTS, value) as WikiConfig;
  const inside = (key: string, path: string, fallback: string): string => {
    if (!leavesFolder(tidyPath(path))) return tidyPath(path || fallback);
    throw new UserError(`${key} leads outside its folder`, { file, remedy: "Give a relative path without .." });
  };
  const { datedFolders, frontmatter, naming, log, index } = config;
  const enums = Object.entries(frontmatter.enum).filter(([, values]) => Array.isArray(values) && values.length > 0);
  return {
    ...config,
    root: inside("root", config.root, DEFAULT_ROOT),
    allowedTopLevel: texts(config.allowedTopLevel).map(tidyPath),
    datedFolders: { ...datedFolders, paths: texts(datedFolders.paths).map(tidyPath) },
    readmeRequired: texts(config.readmeRequired).map(tidyPath),
    frontmatter: {
      ...frontmatter,
      appliesTo: texts(frontmatter.appliesTo),
      required: texts(frontmatter.required),
      enum: Object.fromEntries(enums.map(([field, values]) => [field, values.map(String)])),
    },
    naming: { ...naming, exceptions: texts(naming.exceptions) },
    codeToDocMapping: config.codeToDocMapping.flatMap(readMapping),
    log: {
      ...log,
      path: inside("log.path", log.path, DEFAULTS.log.path),
      entryPrefix: log.entryPrefix.includes("{subject}") ? log.entryPrefix.trim() : DEFAULTS.log.entryPrefix,
    },
    index: {
      ...index,
      path: inside("index.path", index.path, DEFAULTS.index.path),
      sections: index.sections.flatMap(readSection),
    },
  };
}
