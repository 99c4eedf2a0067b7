import { compareText } from "../core/collections.ts";
import { ProjectFiles } from "./files.ts";
import { type Entry, numbered, runRules } from "./findings.ts";
import { isSecretLiteral } from "./literals.ts";
import { type LiveFacts, noLiveFacts } from "./live/facts.ts";
import { Masker } from "./masking.ts";
import type { Pipeline, Platform } from "./model.ts";
import { readPipelines } from "./platforms/index.ts";
import { secretNamedSettings } from "./rules/hardcoded-secret.ts";
import type { Source } from "./source.ts";
import { Suppressions } from "./suppression.ts";
import { notesOnUnread } from "./unread.ts";

/** A project's pipelines, read but not yet judged. */
export interface Inventory {
  files: ProjectFiles;
  pipelines: Pipeline[];
  /** Every pipeline file, by path. */
  platformOf: Map<Source, Platform>;
  masker: Masker;
  suppressions: Suppressions;
}

export function takeInventory(root: string, paths: readonly string[]): Inventory {
  const files = new ProjectFiles(root, paths);
  const pipelines = readPipelines(files);
  const sources = pipelines.flatMap(({ sources, platform }) => sources.map((source) => [source, platform] as const));
  const platformOf = new Map(sources.sort(([a], [b]) => compareText(a.path, b.path)));
  for (const note of notesOnUnread(files, new Set(sources.map(([{ path }]) => path)))) files.notes.add(note);
  const literals = pipelines
    .flatMap(secretNamedSettings)
    .map(({ value }) => value)
    .filter(isSecretLiteral);
  const masker = new Masker(
    [...platformOf.keys()].map(({ text }) => text),
    literals,
  );
  return { files, pipelines, platformOf, masker, suppressions: new Suppressions(files) };
}

export interface Evidence {
  live?: LiveFacts;
  pins?: ReadonlyMap<string, string>;
  /** The model's findings that still hold. */
  reviewed?: readonly Entry[];
  inScope?(path: string): boolean;
}

export interface Judgement {
  entries: Entry[];
  suppressed: Entry[];
}

export function judge(
  inventory: Inventory,
  { live = noLiveFacts(), pins, reviewed = [], inScope }: Evidence = {},
): Judgement {
  const { files, pipelines, platformOf, masker, suppressions } = inventory;
  const project = { files, pipelines, live, pins: new Map([...live.tags, ...(pins ?? [])]) };
  const all = [...runRules(project, platformOf, masker), ...reviewed].filter(
    ({ finding, source }) => !source || (inScope?.(finding.file) ?? true),
  );
  const hidden = new Set(all.filter((entry) => suppressions.hides(entry)));
  const entries = numbered(all.filter((entry) => !hidden.has(entry)));
  return { entries, suppressed: numbered([...hidden], entries.length + 1) };
}
