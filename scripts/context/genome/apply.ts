// What the model and the user add to a genome.

import { dayOf } from "../../core/days.ts";
import type { Draft } from "../../core/findings.ts";
import { appendYamlItem, setYamlValues } from "../../core/formats/yaml-splice.ts";
import { GENOME_FILE } from "../../core/own-documents.ts";
import { joinPath } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { readChecked } from "../../core/schemas.ts";
import { asRecord, dig } from "../../core/values.ts";
import { countWords } from "../../core/wording.ts";
import { proseFaults } from "../documents/prose-check.ts";
import type { Project } from "../project.ts";
import { readStored, type Stored } from "./stored.ts";

const MOST_WORDS = { summary: 100, overview: 150 };

interface GenomeHandBack {
  summary?: string;
  overview?: string;
  patterns?: string[];
  flows?: Record<string, string>;
  hints?: string[];
  documents?: { path: string; reasoning: string; authoritative_tone?: boolean }[];
  promote?: { path: string; category: string; purpose: string }[];
  dismiss?: string[];
}

async function faultsOf(handBack: GenomeHandBack, genome: string, { repository }: Project): Promise<Draft[]> {
  const {
    summary,
    overview,
    patterns = [],
    flows = {},
    hints = [],
    documents = [],
    promote = [],
    dismiss = [],
  } = handBack;
  const rejected: Draft[] = [];
  const reject = (rule: string, evidence: string, message: string, fix: string): void => {
    rejected.push({ rule, severity: "high", file: GENOME_FILE, line: null, evidence, message, fix });
  };
  const texts = [
    summary,
    overview,
    ...patterns,
    ...Object.values(flows),
    ...hints,
    ...promote.map(({ purpose }) => purpose),
  ];
  for (const text of texts.filter((given) => given !== undefined)) {
    for (const fault of await proseFaults(text, "GENOME.md", genome, repository))
      reject(fault.rule, fault.evidence, fault.message, fault.fix);
  }
  for (const key of ["summary", "overview"] as const) {
    const words = countWords(handBack[key] ?? "");
    if (words > MOST_WORDS[key])
      reject("budget", key, `The ${key} has ${words} words, and may have ${MOST_WORDS[key]}.`, "Shorten it.");
  }
  for (const path of [...documents.map((item) => item.path), ...promote.map((item) => item.path), ...dismiss]) {
    if (!repository.files.exists(joinPath(path)))
      reject("path", path, `${code(path)} does not exist.`, "Give its path from the project's root.");
  }
  return rejected;
}

/** The text with the hand-back in it, and what then survives an update. */
export async function applyToGenome(
  original: string,
  file: string,
  project: Project,
): Promise<{ text: string; stored: Stored; rejected: Draft[] }> {
  const handBack = readChecked<GenomeHandBack>(file, "genome-apply");
  const { summary, overview, patterns, flows, hints = [], documents = [], promote = [], dismiss = [] } = handBack;
  const old = readStored(original);
  const rejected = await faultsOf(handBack, original, project);
  if (rejected.length > 0) return { text: original, stored: old, rejected };

  const tones = documents.flatMap(({ path, authoritative_tone }) =>
    authoritative_tone === undefined ? [] : [[joinPath(path), authoritative_tone]],
  );
  const values: [string[], unknown][] = [
    [["purpose", "summary"], summary],
    [["architecture", "overview"], overview],
    [["architecture", "patterns"], patterns],
    [["semantic_map", "flows"], flows && { ...asRecord(dig(old.data, "semantic_map", "flows")), ...flows }],
    [["documentation_map", "tone"], tones.length > 0 ? { ...old.tone, ...Object.fromEntries(tones) } : undefined],
    [
      ["documentation_map", "dismissed"],
      dismiss.length > 0 ? [...new Set([...old.dismissed, ...dismiss.map((path) => joinPath(path))])] : undefined,
    ],
  ];
  let text = setYamlValues(
    original,
    GENOME_FILE,
    values.filter(([, value]) => value !== undefined),
  );
  for (const { path, category, purpose } of promote.filter(
    (item) => !old.authoritative.includes(joinPath(item.path)),
  )) {
    text = appendYamlItem(text, GENOME_FILE, ["documentation_map", "authoritative", category], {
      path: joinPath(path),
      purpose,
      last_verified: dayOf(),
    });
  }
  const stored = readStored(text);
  stored.hints.push(...hints);
  for (const { path, reasoning } of documents) stored.reasoning.set(joinPath(path), reasoning);
  return { text, stored, rejected };
}
