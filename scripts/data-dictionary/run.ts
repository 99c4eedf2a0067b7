import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { UserError } from "../core/errors.ts";
import { placeOf } from "../core/findings.ts";
import { shownPath } from "../core/paths.ts";
import { ReportFolder } from "../core/report-folder.ts";
import { maskTokens } from "../core/secrets.ts";
import { readText, tryReadText } from "../core/text.ts";
import { listed } from "../core/wording.ts";
import type { Dialect, Warning } from "../database/model.ts";
import { hasTables, type ProjectSchemas } from "../database/project.ts";
import { namedSchemas } from "../database/sources/named.ts";
import { differences } from "./check.ts";
import { assignIds, buildDictionary } from "./dictionary.ts";
import { describedSchema } from "./notes/described.ts";
import { type MergeOutcome, mergeDescriptions, mergeTables } from "./notes/merge.ts";
import { type Todo, writePackets } from "./notes/packets.ts";
import { annotator, NOTES_FILE, readHandBack, readNotes } from "./notes/store.ts";
import { markdownReport } from "./report/markdown.ts";
import type { Dictionary } from "./types.ts";

const REPORT = "data-dictionary.md";

const EMITTERS = new Map<string, (dictionary: Dictionary) => Promise<Map<string, string>>>([
  ["json-schema", async (dictionary) => (await import("./emit/json-schema.ts")).jsonSchemaFiles(dictionary)],
  ["dbt", async (dictionary) => (await import("./emit/dbt.ts")).dbtFiles(dictionary)],
]);

export interface DictionaryOptions {
  sources?: readonly string[];
  dialect?: Dialect | undefined;
  emit?: readonly string[];
  merge?: readonly string[];
  check?: boolean;
  out?: string | undefined;
}

export interface DictionaryResult extends Dictionary {
  report: string;
  emitted: string[];
  todo: Todo[];
  merge: MergeOutcome | null;
  check: { matches: boolean; differences: string[] } | null;
}

/** The whole command. With `check`, it writes nothing. */
export async function runDictionary(root: string, options: DictionaryOptions = {}): Promise<DictionaryResult> {
  const { sources = [], emit = [], merge = [], check = false } = options;
  const unknown = emit.find((name) => !EMITTERS.has(name));
  if (unknown !== undefined)
    throw new UserError(`--emit cannot be "${unknown}"`, { remedy: `Choose from ${[...EMITTERS.keys()].join(", ")}` });
  if (check && merge.length > 0)
    throw new UserError("--check writes nothing, so it cannot take --merge", { remedy: "Merge first" });
  const folder = new ReportFolder(root, options.out);
  const handBacks = merge.map((file) => readHandBack(resolve(root, file), file));
  const notes = readNotes(folder);
  const found = await namedSchemas(root, sources, options.dialect);

  const outcome: MergeOutcome = { accepted: 0, rejected: [] };
  const parsed = assignIds(found.schemas);
  for (const handBack of handBacks) mergeTables(root, notes, handBack, parsed, outcome);
  const described = describedSchema(root, notes, parsed);
  // Described tables must not hide that a source named by the user holds nothing.
  if (found.schemas.length === 0 && (!hasTables(described) || (sources.length > 0 && merge.length === 0))) {
    if (outcome.accepted > 0) folder.writeJson(NOTES_FILE, notes);
    throw nothingFound(sources, { ...found, warnings: [...found.warnings, ...described.warnings] }, outcome);
  }
  if (hasTables(described)) found.schemas.push(described);
  else found.warnings.push(...described.warnings);
  for (const handBack of handBacks) mergeDescriptions(notes, handBack, assignIds(found.schemas), outcome);

  const stale: Warning[] = [];
  const dictionary = buildDictionary(found, annotator(notes, stale));
  dictionary.warnings.push(...stale);
  const markdown = markdownReport(dictionary);
  const extras = (await Promise.all(emit.map((name) => EMITTERS.get(name)?.(dictionary)))).flatMap((files) => [
    ...(files ?? []),
  ]);
  const report = shownPath(root, folder.pathOf(REPORT));
  if (check)
    return {
      ...dictionary,
      report,
      emitted: [],
      todo: [],
      merge: null,
      check: compare(folder, report, markdown, extras),
    };

  if (handBacks.length > 0) folder.writeJson(NOTES_FILE, notes);
  folder.write(REPORT, markdown);
  const emitted = extras.map(([name, content]) => folder.write(name, content));
  const todo = writePackets(dictionary, folder);
  return { ...dictionary, report, emitted, todo, merge: handBacks.length > 0 ? outcome : null, check: null };
}

function compare(
  folder: ReportFolder,
  report: string,
  markdown: string,
  extras: readonly [string, string][],
): DictionaryResult["check"] {
  const path = folder.pathOf(REPORT);
  const found = existsSync(path)
    ? differences(readText(path, { shownAs: report }).text, markdown)
    : ["There is no saved dictionary"];
  for (const [name, content] of extras) {
    if (tryReadText(folder.pathOf(name))?.replaceAll("\r\n", "\n") !== maskTokens(content))
      found.push(`${name} is missing or has changed`);
  }
  return { matches: found.length === 0, differences: found };
}

function nothingFound(sources: readonly string[], { warnings }: ProjectSchemas, { rejected }: MergeOutcome): UserError {
  const where =
    sources.length > 0
      ? listed(
          sources.map((source) => (source.includes("://") ? "the live database" : source)),
          3,
        )
      : "this project";
  const [warning] = warnings.filter(({ message }) => message !== "It defines no table");
  const cause = rejected[0]
    ? `${rejected[0].target} was rejected: ${rejected[0].reason}`
    : warning && `${placeOf(warning)}: ${warning.message}`;
  const remedy =
    "Name SQL, a Prisma, Drizzle, Rails, GraphQL or OpenAPI schema, CSV, JSON or a postgres:// URL. For migrations that are code, use the data-dictionary skill";
  return new UserError(`no table found in ${where}${cause ? ` (${cause})` : ""}`, { remedy });
}
