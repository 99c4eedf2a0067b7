// A genome's text: the computed values spliced into what is there, within the token budget.

import { readCache, writeCache } from "../../core/cache.ts";
import { setYamlValues, yamlText } from "../../core/formats/yaml-splice.ts";
import { sha256 } from "../../core/hash.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { lineEnding, withLineEnding } from "../../core/lines.ts";
import { GENOME_FILE } from "../../core/own-documents.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { dig } from "../../core/values.ts";
import { countTokens } from "../../scan/tokens.ts";
import { describe, describeByLanguage } from "../facts/description.ts";
import type { Project } from "../project.ts";
import { computedValues, type Detail, defaultBranches, type Measured } from "./facts.ts";
import { CATEGORIES, readStored, type Stored } from "./stored.ts";

const TOKEN_CACHE = "genome-tokens.json";
/** A new timestamp may take a token or two more than the old one. */
const HEADROOM = 10;

const FULL: Detail = { treeDepth: 3, pending: 10, symbols: 5, hasSkillDescriptions: true, skills: 200, modules: 20 };

/** What goes, in turn, until the genome fits. */
const TRIMS: Partial<Detail>[] = [
  {},
  { treeDepth: 2 },
  { treeDepth: 1 },
  { pending: 5 },
  { pending: 0 },
  { symbols: 2 },
  { symbols: 0 },
  { hasSkillDescriptions: false },
  ...[100, 50, 20, 0].map((skills) => ({ skills })),
  ...[10, 5, 1].map((modules) => ({ modules })),
  { treeDepth: 0 },
];

const timestamp = (): string => new Date().toISOString().replace(/\.\d+Z$/, "Z");

/** Every key in its order, so that a new genome and one that lacks a key get the same shape. */
function skeleton({ root, scan }: Project): Record<string, unknown> {
  const facts = scan.project();
  return {
    project_name: "",
    last_updated: timestamp(),
    purpose: { summary: maskSecrets(describe(scan, "", facts, 400) ?? describeByLanguage(facts)), tech_stack: [] },
    repo_info: { branches: defaultBranches(root) },
    file_structure: { tree: "", total_files: 0 },
    architecture: { overview: "", patterns: [], diagram: "" },
    semantic_map: { modules: {}, flows: {} },
    navigation_hints: [],
    skills_map: {},
    documentation_map: {
      authoritative: Object.fromEntries(CATEGORIES.map((category) => [category, []])),
      discovered: {},
      pending_review: [],
      _meta: { last_scan: timestamp() },
    },
    recent_changes: [],
  };
}

const STARTING_VALUES = [
  ["last_updated"],
  ["purpose", "summary"],
  ["repo_info"],
  ["architecture", "overview"],
  ["architecture", "patterns"],
  ["semantic_map", "flows"],
  ["documentation_map", "authoritative"],
];

/** The text with every key that the user or the model fills, where it lacks one. */
export function withAllKeys(text: string | null, project: Project): string {
  const { data } = readStored(text ?? "");
  if (Object.keys(data).length === 0) {
    const comments = text?.replace(/^(?:\{\s*\}|null|~)\s*$/m, "").trimEnd() ?? "";
    return (
      (comments && comments + lineEnding(comments)) +
      withLineEnding(yamlText(skeleton(project)), lineEnding(text ?? ""))
    );
  }
  const missing = STARTING_VALUES.filter((path) => dig(data, ...path) === undefined);
  const start = missing.length > 0 ? skeleton(project) : {};
  return setYamlValues(
    text ?? "",
    GENOME_FILE,
    missing.map((path) => [path, dig(start, ...path)]),
  );
}

export interface Rendered {
  text: string;
  tokens: number;
}

/** `before` is the file on disk: the dates move only if the text differs from it. */
export function render(base: string, before: string | null, measured: Measured, stored: Stored): Rendered {
  const { root } = measured.project;
  // Loading the tokenizer takes longer than a warm scan, so the last run's counts are kept.
  const known: Record<string, number> = JSON.parse(readCache(root, TOKEN_CACHE) ?? "{}");
  const counted: Record<string, number> = {};
  const tokensOf = (text: string): number => {
    const key = sha256(text);
    counted[key] = known[key] ?? countTokens(text);
    return counted[key];
  };

  let [text, detail] = [base, FULL];
  for (const trim of TRIMS) {
    detail = { ...detail, ...trim };
    text = setYamlValues(base, GENOME_FILE, computedValues(measured, stored, detail));
    if (
      tokensOf(text.replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, "2000-01-01T00:00:00Z")) <
      CONTEXT_LIMITS.genomeTokens - HEADROOM
    )
      break;
  }
  if (text !== before) {
    text = setYamlValues(text, GENOME_FILE, [
      [["last_updated"], timestamp()],
      [["documentation_map", "_meta", "last_scan"], timestamp()],
    ]);
  }
  const tokens = tokensOf(text);
  if (Object.keys(counted).some((key) => !(key in known))) writeCache(root, TOKEN_CACHE, JSON.stringify(counted));
  return { text, tokens };
}
