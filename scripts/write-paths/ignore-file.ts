import { existsSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { UserError } from "../core/errors.ts";
import type { Draft } from "../core/findings.ts";
import { splitLines } from "../core/lines.ts";
import { pathInside } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import type { Warning } from "../scan/types.ts";
import type { PathFinding, Suppressed, UnreachedWrite, WritePath } from "./types.ts";

export const IGNORE_FILE = ".write-path-ignore";

export interface IgnoreLine {
  pattern: string;
  reason: string;
  line: number;
}

export function parseIgnoreFile(text: string): IgnoreLine[] {
  return splitLines(text).flatMap((written, at) => {
    const split = written.search(/(?:^|\s)#/);
    const pattern = (split < 0 ? written : written.slice(0, split)).trim();
    return pattern
      ? [{ pattern, reason: split < 0 ? "" : written.slice(split).trim().slice(1).trim(), line: at + 1 }]
      : [];
  });
}

function matches(pattern: string, { id, entry, persistence_targets }: WritePath): boolean {
  if (
    pattern === id ||
    pattern === entry.handler_name ||
    persistence_targets.some(({ target }) => target === pattern.replace(/^public\./, ""))
  )
    return true;
  const [, glob = pattern, verb] = /^(.+):(GET|POST|PUT|PATCH|DELETE)$/i.exec(pattern) ?? [];
  return (!verb || verb.toUpperCase() === entry.verb) && matchesFile(glob, entry.file);
}

function matchesFile(glob: string, path: string): boolean {
  const file = glob
    .replaceAll("\\", "/")
    .replace(/^\.?\//, "")
    .replace(/\/$/, "/**");
  return file === path || (file !== "" && picomatch.isMatch(path, file, { dot: true }));
}

const matchesWrite = (pattern: string, write: UnreachedWrite): boolean =>
  pattern === write.function || pattern.replace(/^public\./, "") === write.target || matchesFile(pattern, write.file);

export interface Ignored {
  paths: WritePath[];
  drafts: Draft<PathFinding>[];
  unreached: UnreachedWrite[];
  suppressed: Suppressed[];
  warnings: Warning[];
  isUnread: boolean;
}

export function applyIgnoreFile(
  root: string,
  paths: WritePath[],
  drafts: Draft<PathFinding>[],
  unreached: UnreachedWrite[],
): Ignored {
  const result: Ignored = { paths, drafts, unreached, suppressed: [], warnings: [], isUnread: false };
  if (!existsSync(join(root, IGNORE_FILE))) return result;
  let text: string;
  try {
    text = readText(pathInside(root, IGNORE_FILE), { shownAs: IGNORE_FILE }).text;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...result, isUnread: true, warnings: [{ file: IGNORE_FILE, line: null, message: error.reason }] };
  }
  for (const { pattern, reason, line } of parseIgnoreFile(text)) {
    const hidden = paths.filter((path) => matches(pattern, path));
    const silenced = drafts.filter(({ path_id, rule }) => pattern === `${path_id}:${rule}`);
    const writes = unreached.filter((write) => matchesWrite(pattern, write));
    if (!reason)
      result.warnings.push({ file: IGNORE_FILE, line, message: `${pattern} gives no reason: add "# why" after it` });
    if (hidden.length + silenced.length + writes.length === 0)
      result.warnings.push({ file: IGNORE_FILE, line, message: `${pattern} matches nothing` });
    for (const { id, entry } of hidden.filter((path) => result.paths.includes(path)))
      result.suppressed.push({ path_id: id, rule: null, entry, pattern, reason });
    for (const { path_id, rule } of silenced)
      result.suppressed.push({
        path_id,
        rule,
        entry: paths.find(({ id }) => id === path_id)?.entry ?? null,
        pattern,
        reason,
      });
    if (writes.length > 0) result.suppressed.push({ path_id: null, rule: null, entry: null, pattern, reason });
    result.unreached = result.unreached.filter((write) => !writes.includes(write));
    result.paths = result.paths.filter((path) => !hidden.includes(path));
    result.drafts = result.drafts.filter(
      (draft) => !silenced.includes(draft) && !hidden.some(({ id }) => id === draft.path_id),
    );
  }
  return result;
}
