import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { lineEnding, withLineEnding } from "../../core/lines.ts";
import { nameOf, stemOf } from "../../core/paths.ts";
import { setFields } from "../fields.ts";
import { ITEM_KINDS, type Item, itemOf } from "../items.ts";
import { appendLog } from "../log.ts";
import { loadModel, type WikiModel } from "../model.ts";
import { hasFile, inProject, type Wiki } from "../wiki.ts";
import { withEditLock } from "./lock.ts";
import { carryOut, type Moved, pageTyped, planMove } from "./move.ts";
import type { Rewrite } from "./save.ts";

export interface Closing {
  /** Markdown. Needed unless the item's status already closes it. */
  note?: string;
  by?: string;
  /** It was dropped, not answered or done. */
  cancel?: boolean;
  /** The site records a time where a command records the day, and has a log event of its own. */
  at?: string;
  event?: string;
}

function itemTyped(model: WikiModel, name: string): Item {
  const waiting = model.pages
    .flatMap((page) => (page.fault ? [] : (itemOf(page) ?? [])))
    .filter(({ isFiled }) => !isFiled);
  const named = waiting.filter(({ page }) => page.slug === name || stemOf(page.path) === name);
  const item = named.length === 1 ? named[0] : itemOf(pageTyped(model, name));
  if (item && !item.isFiled) return item;
  const reason = item ? "is already closed" : "is neither an open question nor an owner action";
  throw new UserError(reason, { file: name, remedy: 'Run "bearings wiki triage" for the open ones' });
}

function closedText(text: string, item: Item, { note, by, cancel, at }: Closing): string {
  const isQuestion = item.kind === "question";
  const status = isQuestion ? (cancel ? "archived" : "resolved") : cancel ? "cancelled" : "completed";
  const section = note ? `\n\n## Resolution (${dayOf()})\n\n${note.trim()}\n` : "\n";
  return setFields(text.replace(/[\r\n]+$/, "") + withLineEnding(section, lineEnding(text)), {
    updated: dayOf(),
    ...(item.isOpen && { status, resolved_at: at ?? dayOf() }),
    ...(by && { resolved_by: by }),
  });
}

/** The entry stays, since someone may have written it by hand, but must no longer read as open. */
function markedClosed(model: WikiModel, index: Rewrite, path: string): Rewrite {
  const links = model.byPath.get(index.path)?.links ?? [];
  const lines = new Set(links.flatMap(({ to, line }) => ("path" in to && to.path === path ? line : [])));
  const mark = (line: string): string => line.replace(/^\s*[-*] .*/, (entry) => `${entry} (closed ${dayOf()})`);
  return {
    ...index,
    text: index.text
      .split(/(?<=\n|\r(?!\n))/)
      .map((line, at) => (lines.has(at + 1) ? mark(line) : line))
      .join(""),
  };
}

/** Closes a question or action: records how, files it with the closed ones, and repairs links to and from it. */
export function resolveItem(wiki: Wiki, name: string, closing: Closing): Promise<Moved> {
  return withEditLock(wiki, async () => {
    const model = await loadModel(wiki);
    const item = itemTyped(model, name);
    const from = item.page.path;
    if (item.isOpen && !closing.note?.trim()) {
      throw new UserError("is still open", {
        file: inProject(wiki, from),
        remedy: "Say how it was settled, with --note",
      });
    }
    const folder = ITEM_KINDS[item.kind].closedFolder;
    let to = `${folder}/${nameOf(from)}`;
    for (let count = 2; hasFile(wiki, to); count++) to = `${folder}/${stemOf(from)}-${count}.md`;
    const { rewrites, result } = planMove(model, from, to);
    const text = closedText(rewrites.find(({ path }) => path === to)?.text ?? item.page.text, item, closing);
    const others = rewrites
      .filter(({ path }) => path !== to)
      .map((rewrite) => (rewrite.path === wiki.config.index.path ? markedClosed(model, rewrite, from) : rewrite));
    carryOut(model, from, to, [{ path: to, text, movedFrom: from }, ...others]);
    const subject = closing.by ? `${item.page.title} (by ${closing.by})` : item.page.title;
    appendLog(wiki, closing.event ?? (item.kind === "question" ? "open-q-resolved" : "resolved"), subject);
    return result;
  });
}
