import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { splitLines } from "../../core/lines.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import { readLog } from "../log.ts";
import { bodyOf, tryReadPage } from "../pages.ts";
import { refreshIndex } from "../search/store.ts";
import { hasFile, inProject, type Wiki } from "../wiki.ts";
import type { Reply, WikiEvent } from "./event.ts";
import { overdueActions } from "./reminders.ts";
import { forgetOldSessions } from "./session.ts";
import { updateNotice } from "./update-check.ts";

/** With the index's head, these shares keep the whole within its limit. */
const SHARES = { sectionCounts: 600, log: 1100, overdue: 700 };

/** The first lines that fit. */
function fitting(lines: readonly string[], characters: number): string[] {
  let used = 0;
  const over = lines.findIndex((line) => {
    used += line.length + 1;
    return used > characters;
  });
  return over < 0 ? [...lines] : lines.slice(0, over);
}

function sectionCounts(lines: readonly string[]): string {
  const sections: { name: string; entries: number }[] = [];
  for (const line of lines) {
    const last = sections.at(-1);
    if (line.startsWith("## ")) sections.push({ name: line.slice(3).trim(), entries: 0 });
    else if (last && /^\s*(?:[-*+]|\d+\.) /.test(line)) last.entries++;
  }
  return sections.map(({ name, entries }) => `${name} (${entries})`).join(", ");
}

async function indexHead(wiki: Wiki): Promise<string> {
  const page = await tryReadPage(wiki, wiki.config.index.path);
  if (!page) return "";
  const lines = splitLines(bodyOf(page).trim());
  const head = fitting(lines, WIKI_LIMITS.indexHeadCharacters);
  const cut = `\n[The index is cut here. Entries by section: ${truncate(sectionCounts(lines), SHARES.sectionCounts)}]`;
  return `${inProject(wiki, page.path)}:\n${head.join("\n")}${head.length < lines.length ? cut : ""}`;
}

function recentLog(wiki: Wiki, count: number): string {
  const entries = count >= 1 ? readLog(wiki).slice(-count).reverse() : [];
  const lines = entries.map(({ heading, body }) => truncate(oneLine(body ? `${heading}: ${body}` : heading), 200));
  return lines.length > 0 ? ["Latest log entries:", ...fitting(lines, SHARES.log).reverse()].join("\n") : "";
}

async function overdue(wiki: Wiki): Promise<string> {
  const all = (await overdueActions(wiki)).map(({ text }) => `- ${text}`);
  const shown = fitting(all, SHARES.overdue);
  const rest = shown.length < all.length ? [`and ${all.length - shown.length} more (bearings wiki triage)`] : [];
  return all.length > 0 ? ["Overdue owner actions, which only a person can do:", ...shown, ...rest].join("\n") : "";
}

export async function onSessionStart({ wiki, session, input }: WikiEvent): Promise<Reply> {
  const { injectIndex, injectRecentLog, updateCheck } = wiki.config.hookEvents.sessionStart;
  const notice = updateCheck ? await updateNotice(wiki) : "";
  const parts = [
    injectIndex ? await indexHead(wiki) : "",
    recentLog(wiki, injectRecentLog),
    await overdue(wiki),
    notice,
  ];
  if (session.record(input.source === "compact" || input.source === "clear" ? "compacted" : "started")) {
    forgetOldSessions(wiki);
  }
  await refreshIndex(wiki);
  if (!parts.some(Boolean)) return {};
  const rules = hasFile(wiki, "AGENTS.md") ? ` Read ${inProject(wiki, "AGENTS.md")} before you write to it.` : "";
  const lead = `This project keeps a wiki in ${wiki.config.root}/. Search it with: bearings wiki query "<words>".${rules}`;
  const context = maskSecrets([lead, ...parts].filter(Boolean).join("\n\n"));
  return { context: truncate(context, WIKI_LIMITS.sessionContextCharacters), systemMessage: notice };
}
