import { unique } from "../../core/collections.ts";
import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { isUnder, pathFrom, pathInside } from "../../core/paths.ts";
import { bullets, code, paragraphs } from "../../core/reporters/markdown.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { asString } from "../../core/values.ts";
import { writeAtomic } from "../../core/write.ts";
import { appendLog } from "../log.ts";
import type { Wiki } from "../wiki.ts";
import type { Reply, WikiEvent } from "./event.ts";
import { looseEnds, overdueActions, type Reminder, stalePages } from "./reminders.ts";

const TOUCHED_PATHS_LOGGED = 3;

const wikiFiles = (wiki: Wiki, written: readonly string[]): string[] =>
  unique(written).filter((path) => isUnder(wiki.config.root, path));

function logWrites({ wiki, session }: WikiEvent): void {
  const written = session.values("wrote", "stopped");
  if (written.length === 0 || !session.record("stopped") || !wiki.config.hookEvents.stop.appendLog) return;
  const touched = wikiFiles(wiki, written).slice(0, TOUCHED_PATHS_LOGGED).join(", ");
  appendLog(wiki, "session", `${written.length} write(s)${touched && `; touched: ${touched}`}`);
}

async function reminderGroups({ wiki, session }: WikiEvent): Promise<[advice: string, reminders: Reminder[]][]> {
  const written = unique(session.values("wrote"));
  // The session's start has named the overdue actions, and a session that only reads should end in peace.
  if (written.length === 0 && session.values("started").length > 0) return [];
  const pages = wikiFiles(wiki, written);
  const codePaths = wiki.config.hookEvents.stop.staleCheck ? written.filter((path) => !pages.includes(path)) : [];
  const { todos, waits } = await looseEnds(
    wiki,
    pages.map((path) => pathFrom(wiki.config.root, path)),
  );
  return [
    [
      "[wiki:stale] If the change makes these pages wrong, mend them and set `updated` to today:",
      await stalePages(wiki, codePaths),
    ],
    ['[wiki:inline-todo] Settle these, or file each with: bearings wiki new question "<title>"', todos],
    ['[wiki:waits-on-person] If a person must act, file it with: bearings wiki new action "<title>"', waits],
    ["[wiki:action-overdue] Remind the user of these overdue owner actions:", await overdueActions(wiki)],
  ];
}

/** Context at Stop makes the model carry on, so each reminder is given once, and only if that could be recorded. */
export async function onStop(event: WikiEvent): Promise<Reply> {
  logWrites(event);
  if (event.input.stop_hook_active) return {};
  const reported = new Set(event.session.values("reported"));
  const parts = (await reminderGroups(event)).map(([advice, reminders]) => {
    const fresh = reminders.filter(({ key }) => !reported.has(key));
    if (
      fresh.length === 0 ||
      !event.session.record(
        "reported",
        fresh.map(({ key }) => key),
      )
    )
      return "";
    const rest = fresh.length - WIKI_LIMITS.stopFindings;
    const lines = bullets(fresh.slice(0, WIKI_LIMITS.stopFindings).map(({ text }) => text));
    return `${advice}\n${lines}${rest > 0 ? `\nand ${rest} more` : ""}`;
  });
  return { context: maskSecrets(paragraphs(...parts)) };
}

export function onPreCompact({ wiki, session }: WikiEvent): Reply {
  const written = session.values("wrote");
  session.record("compacted");
  if (!wiki.config.hookEvents.preCompact.snapshot) return {};
  const files = unique(written);
  const snapshot = paragraphs(
    `# Session ${session.id}`,
    bullets([
      `Saved before compaction at ${new Date().toISOString()}`,
      `Writes: ${written.length}`,
      `Files touched: ${files.length}, of which ${wikiFiles(wiki, files).length} in the wiki`,
    ]),
    files.length > 0 && `## Files\n\n${bullets(files.slice(-WIKI_LIMITS.snapshotFiles).map(code))}`,
  );
  writeAtomic(pathInside(wiki.root, `.state/sessions/${session.id}.md`), `${snapshot}\n`);
  return {};
}

export function onSessionEnd({ wiki, session, input }: WikiEvent): Reply {
  if (wiki.config.hookEvents.stop.appendLog && session.values("wrote").length > 0) {
    appendLog(wiki, "session-end", `reason: ${asString(input.reason) || "unknown"}`);
  }
  return {};
}
