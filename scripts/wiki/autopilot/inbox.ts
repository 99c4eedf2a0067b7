import { existsSync } from "node:fs";
import { pathInside } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import { writeAtomic } from "../../core/write.ts";
import { INBOX } from "../layout.ts";
import { type Page, tryReadPage } from "../pages.ts";
import { linkFrom } from "../sections.ts";
import { appendLines, namesIn } from "../store-files.ts";
import type { Wiki } from "../wiki.ts";
import { TASK_KINDS, type Task } from "./task.ts";

const QUARANTINE = `${INBOX}/quarantine`;
const INBOX_INDEX = `${INBOX}/INBOX.md`;
const PREAMBLE =
  "# Inbox\n\nDrafts by the autopilot. Delete each one, and its line here, once you have dealt with it.\n\n";

export interface InboxEntry {
  path: string;
  run: string;
  name: string;
  isQuarantined: boolean;
}

/** Drafts, then quarantined reports, each oldest first. */
export function listInbox(wiki: Wiki): InboxEntry[] {
  return [INBOX, QUARANTINE].flatMap((top) =>
    namesIn(wiki, top)
      .filter((run) => `${top}/${run}` !== QUARANTINE && !run.endsWith(".md"))
      .flatMap((run) =>
        namesIn(wiki, `${top}/${run}`)
          .filter((name) => name.endsWith(".md"))
          .map((name) => ({ path: `${top}/${run}/${name}`, run, name, isQuarantined: top === QUARANTINE })),
      ),
  );
}

export const readDraft = (wiki: Wiki, { path }: InboxEntry): Promise<Page | null> => tryReadPage(wiki, path);

export const draftName = ({ kind, slug }: Pick<Task, "kind" | "slug">): string =>
  `${TASK_KINDS[kind].inboxPrefix}-${slug}.md`;

export const placeInInbox = (task: Task, hasFailed: boolean): string =>
  hasFailed ? `${QUARANTINE}/${task.runid}/${task.worker_id}.md` : `${INBOX}/${task.runid}/${draftName(task)}`;

/** Safe to repeat after an interruption: a draft that is there, and may have been edited, is left alone. */
export function fileInInbox(wiki: Wiki, path: string, text: string): void {
  const file = pathInside(wiki.root, path);
  if (!existsSync(file)) writeAtomic(file, text);
}

export function listInInbox(wiki: Wiki, path: string, title: string, remark: string): void {
  const index = pathInside(wiki.root, INBOX_INDEX);
  const [listed, link] = [tryReadText(index), linkFrom(INBOX_INDEX, path, title)];
  if (!listed?.includes(link)) appendLines(index, `${listed === null ? PREAMBLE : ""}- ${link} — ${remark}\n`);
}
