import { existsSync } from "node:fs";
import type { Finding } from "../../core/findings.ts";
import { FILE_LIMITS } from "../../core/limits/files.ts";
import { pathInside } from "../../core/paths.ts";
import { decodeText, readText } from "../../core/text.ts";
import { encodeLike, writableMode, writeAtomic } from "../../core/write.ts";

/** A document as it is, and as it should be. */
export interface Revision {
  path: string;
  /** Null where there is no file yet. */
  before: string | null;
  after: string;
  /** Where the file really is, for the one document that lives outside the project. */
  storedAt?: string;
}

export interface KeptDocument {
  path: string;
  action: "created" | "updated" | "unchanged";
}

/** Something that the helper leaves to the model. */
export interface Todo {
  file: string;
  section: string | null;
  task: string;
  /** The characters left for prose. */
  budget?: number;
  /** Files to start from. */
  read?: string[];
}

/** What every context command returns. */
export interface ContextResult {
  documents: KeptDocument[];
  todo: Todo[];
  findings: Finding[];
}

/** A document's text, or null if there is none. A link that leaves the project is refused. */
export function readDocumentText(root: string, path: string): string | null {
  const absolute = pathInside(root, path);
  return existsSync(absolute) ? readText(absolute, { shownAs: path, maxBytes: FILE_LIMITS.markdownBytes }).text : null;
}

/** Writes what changed, unless `isDryRun`. Every file is checked before the first is written. */
export function saveRevisions(root: string, revisions: readonly Revision[], isDryRun: boolean): KeptDocument[] {
  const prepared = revisions.map(({ path, before, after, storedAt }) => {
    const absolute = storedAt ?? pathInside(root, path);
    const bytes = before === after ? null : encodeLike(absolute, after, path);
    // A legacy code page may lack a character of the new text; then the file would be the same again.
    const isSame = bytes === null || decodeText(bytes).text === before;
    if (!isSame && !isDryRun) writableMode(absolute, path);
    const action: KeptDocument["action"] = isSame ? "unchanged" : before === null ? "created" : "updated";
    return { path, action, absolute, bytes: isSame ? null : bytes };
  });
  for (const { absolute, bytes, path } of isDryRun ? [] : prepared) if (bytes) writeAtomic(absolute, bytes, path);
  return prepared.map(({ path, action }) => ({ path, action }));
}

export const hasChanges = (documents: readonly KeptDocument[]): boolean =>
  documents.some(({ action }) => action !== "unchanged");
