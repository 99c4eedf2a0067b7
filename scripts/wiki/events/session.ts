import { appendFileSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { lazy } from "../../core/collections.ts";
import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { pathInside } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import { statePath, type Wiki, writableStatePath } from "../wiki.ts";

/** `wrote` and `shown` hold a project path, `warned` and `reported` a key. The rest are marks in time. */
export type Happening = "wrote" | "shown" | "warned" | "reported" | "started" | "stopped" | "compacted";

/** What has happened in one session. Hooks run side by side, so its file is only ever appended to. */
export interface Session {
  /** Safe as a file name. */
  id: string;
  /** As they stood when first asked for: all of them, or those since the last `since`. */
  values(kind: Happening, since?: Happening): string[];
  /** False if the wiki cannot be written to. */
  record(kind: Happening, values?: readonly string[]): boolean;
}

function parseLine(line: string): [Happening, string][] {
  try {
    const [kind, value] = JSON.parse(line);
    return typeof value === "string" ? [[kind, value]] : [];
  } catch {
    return [];
  }
}

export function openSession(wiki: Wiki, sessionId: unknown): Session {
  const id = (typeof sessionId === "string" && sessionId.replace(/[^\w-]/g, "_").slice(0, 100)) || "unknown";
  const name = `sessions/${id}.jsonl`;
  const history = lazy(() => (tryReadText(statePath(wiki, name)) ?? "").split("\n").filter(Boolean).flatMap(parseLine));
  return {
    id,
    values(kind, since) {
      const recent = history().slice(history().findLastIndex(([happened]) => happened === since) + 1);
      return recent.filter(([happened]) => happened === kind).map(([, value]) => value);
    },
    record(kind, values = [""]) {
      if (values.length === 0) return true;
      try {
        // Each line brings its own start, so a torn one cannot spoil the next.
        appendFileSync(
          writableStatePath(wiki, name),
          values.map((value) => `\n${JSON.stringify([kind, value])}`).join(""),
        );
        return true;
      } catch {
        return false;
      }
    },
  };
}

export function forgetOldSessions(wiki: Wiki): void {
  const folder = pathInside(wiki.root, statePath(wiki, "sessions"));
  const oldest = Date.now() - WIKI_LIMITS.sessionDays * 86_400_000;
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const stats = statSync(`${folder}/${name}`, { throwIfNoEntry: false });
    if (name.endsWith(".jsonl") && stats && stats.mtimeMs < oldest) rmSync(`${folder}/${name}`, { force: true });
  }
}
