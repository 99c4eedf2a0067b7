import { compareText, uniqueBy } from "../../core/collections.ts";
import { dayOf } from "../../core/days.ts";
import { truncate } from "../../core/wording.ts";
import { readDay } from "../dates.ts";
import { isOverdue, openItems } from "../items.ts";
import { AUDITS, isFrozen, isPage, itemKindOf } from "../layout.ts";
import { mappingsFor } from "../mappings.ts";
import { tryReadPage } from "../pages.ts";
import { inProject, type Wiki } from "../wiki.ts";

export interface Reminder {
  /** The same for as long as the finding is, even if its line moves. */
  key: string;
  text: string;
}

export async function overdueActions(wiki: Wiki): Promise<Reminder[]> {
  const overdue = (await openItems(wiki, "action")).filter((item) => isOverdue(item, dayOf()));
  return overdue
    .sort((a, b) => compareText(a.due ?? "", b.due ?? ""))
    .map(({ page, due }) => ({
      key: `overdue:${page.path}`,
      text: `${inProject(wiki, page.path)}: ${truncate(page.title, 100)} (due ${due})`,
    }));
}

/** Pages mapped to code that was written, and not updated today. */
export async function stalePages(wiki: Wiki, codePaths: readonly string[]): Promise<Reminder[]> {
  const pairs = codePaths.flatMap((code) =>
    mappingsFor(wiki.config, code).flatMap(({ pages }) => pages.map((path) => ({ code, path }))),
  );
  const reminders: Reminder[] = [];
  for (const { code, path } of uniqueBy(pairs, (pair) => pair.path)) {
    const page = await tryReadPage(wiki, path);
    if (!page || readDay(page.updated) === dayOf()) continue;
    reminders.push({ key: `stale:${path}`, text: `${inProject(wiki, path)} (you changed ${code})` });
  }
  return reminders;
}

export async function looseEnds(wiki: Wiki, paths: readonly string[]): Promise<Record<"todos" | "waits", Reminder[]>> {
  const found: Record<"todos" | "waits", Reminder[]> = { todos: [], waits: [] };
  for (const path of paths) {
    if (!isPage(path) || isFrozen(wiki.config, path) || itemKindOf(path) || path.startsWith(`${AUDITS}/`)) continue;
    const page = await tryReadPage(wiki, path);
    if (!page) continue;
    const [{ outlineOf }, { inlineTodos, waitsOnPerson }] = await Promise.all([
      import("../links/outline.ts"),
      import("../loose-ends.ts"),
    ]);
    const outline = outlineOf(page.text);
    for (const [kind, find] of [
      ["todos", inlineTodos],
      ["waits", waitsOnPerson],
    ] as const) {
      // The index only repeats what the pages say.
      for (const { line, text } of path === wiki.config.index.path ? [] : find(page.text, outline)) {
        found[kind].push({ key: `${kind}:${path}:${text}`, text: `${inProject(wiki, path)}:${line}: ${text}` });
      }
    }
  }
  return found;
}
