import { existsSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { UserError } from "../core/errors.ts";
import type { Draft } from "../core/findings.ts";
import { splitLines } from "../core/lines.ts";
import { pathInside } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import type { Warning } from "../scan/types.ts";
import type { PathFinding, Suppressed, WritePath } from "./types.ts";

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
  const file = glob
    .replaceAll("\\", "/")
    .replace(/^\.?\//, "")
    .replace(/\/$/, "/**");
  return (
    (!verb || verb.toUpperCase() === entry.verb) &&
    (file === entry.file || (file !== "" && picomatch.isMatch(entry.file, file, { dot: true })))
  );
}

export interface Ignored {
  paths: WritePath[];
  drafts: Draft<PathFinding>[];
  suppressed: Suppressed[];
  warnings: Warning[];
  isUnread: boolean;
}

export function applyIgnoreFile(root: string, paths: WritePath[], drafts: Draft<PathFinding>[]): Ignored {
  const result: Ignored = { paths, drafts, suppressed: [], warnings: [], isUnread: false };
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
    if (!reason)
      result.warnings.push({ file: IGNORE_FILE, line, message: `${pattern} gives no reason: add "# why" after it` });
    if (hidden.length + silenced.length === 0)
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
    result.paths = result.paths.filter((path) => !hidden.includes(path));
    result.drafts = result.drafts.filter(
      (draft) => !silenced.includes(draft) && !hidden.some(({ id }) => id === draft.path_id),
    );
  }
  return result;
}
