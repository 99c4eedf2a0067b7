// A document that nothing loads is useless. Claude Code skips AGENTS.md beside a CLAUDE.md, and older versions always do.

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Draft } from "../../core/findings.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { applyEdits, countLines, lineEnding } from "../../core/lines.ts";
import { joinPath, parentOf, pathFrom, realLocation } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { tryReadText } from "../../core/text.ts";
import { importsOf } from "../../verify/document/imports.ts";
import { readDocument } from "../../verify/document/read.ts";
import { type Revision, readDocumentText } from "./save.ts";
import { insertion } from "./splice.ts";

const CLAUDE_FILES = ["CLAUDE.md", ".claude/CLAUDE.md", "CLAUDE.local.md"];

export interface Linked {
  path: string;
  /** The folder whose CLAUDE.md should lead to it. */
  folder: string;
  text: string;
  /** When to read it, for a document that is read on demand and never imported. */
  readWhen?: string;
}

function leadsTo(root: string, from: string, { path, text, readWhen }: Linked): boolean {
  if (realLocation(join(root, from)) === realLocation(join(root, path))) return true;
  const source = tryReadText(join(root, from)) ?? "";
  const isImported = importsOf(readDocument(from, source)).some(
    (item) => joinPath(parentOf(from), item.text.replaceAll("\\ ", " ")) === path,
  );
  return isImported || (isOnDemand(text, readWhen) && source.includes(pathFrom(parentOf(from), path)));
}

const isOnDemand = (text: string, readWhen?: string): boolean =>
  readWhen !== undefined || countLines(text) > CONTEXT_LIMITS.importedLines;

function isLoaded(root: string, document: Linked): boolean {
  return CLAUDE_FILES.some((name) => leadsTo(root, joinPath(document.folder, name), document));
}

/** The CLAUDE.md beside the document, with one line more unless it leads there already. */
export function linkRevision(root: string, document: Linked): Revision[] {
  const path = joinPath(document.folder, "CLAUDE.md");
  if (realLocation(join(root, path)) === realLocation(join(root, document.path))) return [];
  const before = readDocumentText(root, path);
  if (isLoaded(root, document)) return before === null ? [] : [{ path, before, after: before }];
  const target = pathFrom(document.folder, document.path);
  const line = isOnDemand(document.text, document.readWhen)
    ? `Read ${code(target)} ${document.readWhen ?? "before you change anything here"}.`
    : `@${target.replaceAll(" ", "\\ ")}`;
  const text = before ?? "";
  return [{ path, before, after: applyEdits(text, [insertion(text, text.length, line, lineEnding(text))]) }];
}

export function notLoaded(root: string, document: Linked): Draft[] {
  if (isLoaded(root, document)) return [];
  const rival = CLAUDE_FILES.map((name) => joinPath(document.folder, name)).find((path) =>
    existsSync(join(root, path)),
  );
  const message = document.readWhen
    ? "No instruction file points to it, so an agent will not know of it."
    : rival
      ? `Claude Code loads ${rival} instead of this file.`
      : "Older versions of Claude Code read only CLAUDE.md, and will not load this file.";
  const fix = "Run again with --link, which adds one line to CLAUDE.md.";
  return [
    { rule: "not-loaded", severity: "info", file: document.path, line: null, evidence: document.path, message, fix },
  ];
}
