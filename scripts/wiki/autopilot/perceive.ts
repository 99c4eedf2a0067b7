import { statSync } from "node:fs";
import { git } from "../../core/git.ts";
import { AUTOPILOT_LIMITS } from "../../core/limits/wiki-autopilot.ts";
import { splitLines } from "../../core/lines.ts";
import { timestampOf } from "../dates.ts";
import { fieldText } from "../fields.ts";
import { ITEM_KINDS, type Item, openItems } from "../items.ts";
import { itemKindOf } from "../layout.ts";
import { listFiles } from "../pages.ts";
import { inProject, onDisk, type Wiki } from "../wiki.ts";
import { listInbox } from "./inbox.ts";
import type { State } from "./state.ts";

export interface Sighting {
  /** From the file's name, which unlike a `slug` field is unique and safe in a path. */
  slug: string;
  path: string;
  severity: string | null;
  target_close_date: string | null;
  status: string | null;
  owner: string | null;
  mtime: string;
}

export interface Perception {
  oqs: Sighting[];
  owner_actions: Sighting[];
  commits_since_last_tick: string[];
  inbox_count: number;
  resolved_oq_count: number;
}

export interface Seen {
  item: Item;
  sighting: Sighting;
}

const changedAt = (wiki: Wiki, path: string): string => timestampOf(statSync(onDisk(wiki, path)).mtime);

function sight(wiki: Wiki, item: Item): Seen {
  const { path, fields, status } = item.page;
  const sighting = {
    slug: path.slice(ITEM_KINDS[item.kind].folder.length + 1, -".md".length).replaceAll("/", "--"),
    path: inProject(wiki, path),
    severity: fieldText(fields, "severity")?.toLowerCase() ?? null,
    target_close_date: item.due,
    status,
    owner: item.owner,
    mtime: changedAt(wiki, path),
  };
  return { item, sighting };
}

export async function perceive(
  wiki: Wiki,
  state: State,
): Promise<{ seen: Seen[]; perception: Perception; lastResolvedAt: string | null }> {
  const questions = (await openItems(wiki, "question")).map((item) => sight(wiki, item));
  const actions = (await openItems(wiki, "action")).map((item) => sight(wiki, item));
  const since = state.last_tick_at ? [`--since=${state.last_tick_at}`] : [];
  const log = git(wiki.project, ["log", `--max-count=${AUTOPILOT_LIMITS.commitsListed}`, "--format=%h %s", ...since]);
  const resolved = listFiles(wiki, ITEM_KINDS.question.closedFolder).filter(itemKindOf);
  const perception = {
    oqs: questions.map(({ sighting }) => sighting),
    owner_actions: actions.map(({ sighting }) => sighting),
    commits_since_last_tick: splitLines(log ?? "").filter(Boolean),
    inbox_count: listInbox(wiki).filter(({ isQuarantined }) => !isQuarantined).length,
    resolved_oq_count: resolved.length,
  };
  const lastResolvedAt =
    resolved
      .map((path) => changedAt(wiki, path))
      .sort()
      .at(-1) ?? null;
  return { seen: [...questions, ...actions], perception, lastResolvedAt };
}
