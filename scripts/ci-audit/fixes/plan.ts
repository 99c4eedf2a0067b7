import { FILE_HEADERS_ONLY, formatPatch, structuredPatch } from "diff";
import { groupBy } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { applyEdits } from "../../core/lines.ts";
import { pathInside } from "../../core/paths.ts";
import { nearNames } from "../../core/similar.ts";
import { readBytes } from "../../core/text.ts";
import { plural } from "../../core/wording.ts";
import { encodeLike, writableMode } from "../../core/write.ts";
import type { Inventory } from "../audit.ts";
import type { CiFinding, Entry } from "../findings.ts";
import type { Masker } from "../masking.ts";
import type { Platform } from "../model.ts";
import { problemCount } from "../platforms/index.ts";
import { RULES, ruleNamed } from "../rules/index.ts";
import type { Source } from "../source.ts";
import { FINDING_ID } from "../suppression.ts";
import { editsOf, joinRepairs } from "./repair.ts";

export interface FileChange {
  path: string;
  bytes: Buffer;
  findings: CiFinding[];
  /** For reading. */
  diff: string;
  /** In the file's own encoding and line endings. */
  undo: Buffer;
  /** The undo patch has no context lines, since they would hold a secret. */
  isBare: boolean;
}

/** The entries that `--apply` names and that have a repair. A disabled workflow is edited only by finding id. */
export function select(
  list: string,
  entries: readonly Entry[],
  disabled: ReadonlySet<string>,
  notes: Set<string>,
): Entry[] {
  const names = list
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  const ids = new Set(names.filter((name) => FINDING_ID.test(name)).map((id) => id.toUpperCase()));
  const unknownId = [...ids].find((id) => !entries.some(({ finding }) => finding.id === id));
  if (unknownId)
    throw new UserError(`--apply names ${unknownId}, which is no open finding`, {
      remedy: "Run the audit again with the same options, and use its ids",
    });
  const unknown = names.find((name) => name !== "all" && !FINDING_ID.test(name) && !ruleNamed(name));
  if (unknown !== undefined || names.length === 0) {
    const [guess] = nearNames(
      unknown ?? "",
      RULES.map(({ id }) => id),
    );
    throw new UserError(`--apply names "${unknown ?? list}", which is no rule`, {
      remedy: guess ? `Did you mean ${guess}?` : 'Give rule ids, finding ids or "all"',
    });
  }
  const isNamed = ({ finding }: Entry): boolean => ids.has(finding.id) || names.includes(finding.rule);
  const manual = entries.filter((entry) => isNamed(entry) && !entry.repair);
  if (manual.length > 0) notes.add(`${plural(manual.length, "finding")} that --apply names must be fixed by hand.`);
  return entries.filter((entry) => {
    const { finding, repair } = entry;
    if (!repair || !(isNamed(entry) || names.includes("all"))) return false;
    if (!disabled.has(finding.file) || ids.has(finding.id)) return true;
    notes.add(`${finding.file} is a disabled workflow and was left alone. Name its findings by id to fix them.`);
    return false;
  });
}

/** Works out every change and checks that it can be written. Nothing is written here. */
export function planChanges(chosen: readonly Entry[], { files, platformOf, masker }: Inventory): FileChange[] {
  return [...groupBy(chosen, ({ source }) => source)].flatMap(([source, entries]) => {
    const platform = source && platformOf.get(source);
    if (!source || !platform) return [];
    try {
      const path = pathInside(files.root, source.path);
      writableMode(path, source.path);
      const { text, kept } = repaired(source, platform, entries);
      for (const { finding } of entries.filter((entry) => !kept.includes(entry))) {
        files.notes.add(
          `${finding.file}:${finding.line} was left alone: the fix for ${finding.rule} would make the file invalid.`,
        );
      }
      if (kept.length === 0) return [];
      const bytes = encodeLike(path, text, source.path);
      const context = safeContext(source, text, masker);
      const undo = patch(
        Buffer.from(source.path).toString("latin1"),
        bytes.toString("latin1"),
        readBytes(path).toString("latin1"),
        context,
      );
      const diff = patch(source.path, source.text, text, context);
      return [
        {
          path: source.path,
          bytes,
          findings: kept.map(({ finding }) => finding),
          diff,
          undo: Buffer.from(undo, "latin1"),
          isBare: context === 0,
        },
      ];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      files.notes.add(`${source.path} was left alone: it ${error.reason}.`);
      return [];
    }
  });
}

/** All the repairs at once if the file stays as valid as it was, or else as many as keep it so. */
function repaired(source: Source, platform: Platform, entries: Entry[]): { text: string; kept: Entry[] } {
  const problemsBefore = problemCount(platform, source.path, source.text);
  const attempt = (some: Entry[]): string | undefined => {
    const edits = editsOf(joinRepairs(some.flatMap(({ repair }) => repair ?? []))).sort(
      (a, b) => a.start - b.start || a.end - b.end,
    );
    if (edits.some((edit, at) => edit.start < (edits[at - 1]?.end ?? 0))) return undefined;
    const text = applyEdits(source.text, edits);
    return problemCount(platform, source.path, text) <= problemsBefore ? text : undefined;
  };
  const text = attempt(entries);
  if (text !== undefined) return { text, kept: entries };
  const kept: Entry[] = [];
  for (const entry of entries) if (attempt([...kept, entry]) !== undefined) kept.push(entry);
  return { text: attempt(kept) ?? source.text, kept };
}

/** The most lines of context that show no secret. */
function safeContext(source: Source, text: string, masker: Masker): number {
  const context = [3, 2, 1, 0].find(
    (lines) => !masker.holdsSecret(patch("file", source.text, text, lines).replace(/^[-+]/gm, " ")),
  );
  if (context === undefined)
    throw new UserError("has a secret on a line that would change, which the undo patch would copy");
  return context;
}

function patch(path: string, before: string, after: string, context: number): string {
  return formatPatch(
    structuredPatch(`a/${path}`, `b/${path}`, before, after, undefined, undefined, { context }),
    FILE_HEADERS_ONLY,
  );
}
