import { pathFrom } from "../core/paths.ts";
import { maskSecrets } from "../core/secrets.ts";
import { type LogEntry, readLog } from "./log.ts";
import { tryReadPage } from "./pages.ts";
import { type Triage, triage } from "./triage.ts";
import { inProject, type Wiki } from "./wiki.ts";

const NOTES_IN_WIKI = ["next-session.md", "NEXT-SESSION.md", "sessions/NEXT-SESSION.md"];
const LOG_ENTRIES = 10;

export interface Resumption extends Triage {
  /** The note that the last session left. */
  note: { path: string; text: string } | null;
  log: LogEntry[];
}

export async function resume(wiki: Wiki): Promise<Resumption> {
  const places = [pathFrom(wiki.config.root, "NEXT-SESSION.md"), ...NOTES_IN_WIKI];
  const page = (await Promise.all(places.map((path) => tryReadPage(wiki, path)))).find(Boolean);
  const note = page ? { path: inProject(wiki, page.path), text: maskSecrets(page.text) } : null;
  return { note, log: readLog(wiki).slice(-LOG_ENTRIES), ...(await triage(wiki)) };
}
