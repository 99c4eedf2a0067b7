import { rmSync } from "node:fs";
import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { lineEnding, withLineEnding } from "../../core/lines.ts";
import { escapeMarkdown } from "../../core/reporters/markdown.ts";
import { fieldText, readHead, setFields } from "../fields.ts";
import { isIndexOrLog, isRaw } from "../layout.ts";
import { appendLog } from "../log.ts";
import { type LinkedPage, loadModel, type WikiModel } from "../model.ts";
import { moveNotes } from "../site/notes/move.ts";
import { onDisk, type Wiki } from "../wiki.ts";
import { withLabelsApart } from "./labels.ts";
import { withEditLock } from "./lock.ts";
import { type Moved, pageTyped, planMove, removeEmptyPageFolder } from "./move.ts";
import { type Rewrite, saveAll } from "./save.ts";

const linesOf = (text: string): string[] => text.split(/(?<=\n|\r(?!\n))/);

/** The index lines, from 0, that list only the page that goes. They would otherwise list the other page twice. */
function spareEntries({ wiki, byPath }: WikiModel, gone: string, kept: string): number[] {
  const { links = [], text = "" } = byPath.get(wiki.config.index.path) ?? {};
  const linesTo = (path: string): number[] =>
    links.flatMap(({ to, line }) => ("path" in to && to.path === path ? line - 1 : []));
  const lines = linesOf(text);
  const isEntry = (at: number): boolean => /^[-*] \[/.test(lines[at] ?? "") && !/^[ \t]+\S/.test(lines[at + 1] ?? "");
  const isAlone = (at: number): boolean => links.filter(({ line }) => line === at + 1).length === 1;
  return linesTo(kept).length > 0 ? linesTo(gone).filter((at) => isEntry(at) && isAlone(at)) : [];
}

/** Appends one page's text to another, points its links there, and removes it. Weaving the two is left to the writer. */
export function mergePages(wiki: Wiki, source: string, destination: string): Promise<Moved> {
  return withEditLock(wiki, async () => {
    const model = await loadModel(wiki);
    const [gone, kept] = [pageTyped(model, source), pageTyped(model, destination)];
    if (gone === kept || [gone, kept].some(({ path }) => isRaw(path) || isIndexOrLog(wiki.config, path))) {
      throw new UserError("these cannot be merged", {
        remedy: "Name two different pages, outside raw/, other than the index and log",
      });
    }
    const { rewrites, result } = planMove(model, gone.path, kept.path, true);
    const textOf = (page: LinkedPage): string =>
      rewrites.find(({ movedFrom }) => movedFrom === page.path)?.text ?? page.text;
    const { bodyStart } = await readHead(textOf(gone));
    const body = withLabelsApart(textOf(gone), textOf(kept))
      .slice(bodyStart)
      .replace(/^\s*# (.*)/, (heading, title: string) => (title.trim() === gone.title ? "" : heading));
    const spare = spareEntries(model, gone.path, kept.path);
    const indexLines = linesOf(model.byPath.get(wiki.config.index.path)?.text ?? "");
    // Its front matter and index entry are kept as a comment: someone may have written them by hand.
    const remains = [gone.text.slice(0, gone.bodyStart), ...spare.map((at) => indexLines[at])].join("").trim();
    const head = remains && `<!--\n${remains.replaceAll("-->", "-- >")}\n-->\n\n`;
    const withoutSpare = (index: Rewrite): Rewrite => ({
      ...index,
      text: linesOf(index.text)
        .filter((_, at) => !spare.includes(at))
        .join(""),
    });
    const addition = `\n\n## Merged from ${escapeMarkdown(gone.title)}\n\n${head}${body.replace(/^[\r\n]+/, "").trimEnd()}\n`;
    const [created] = [gone, kept].flatMap(({ fields }) => fieldText(fields, "created") ?? []).sort();
    const joined = textOf(kept).replace(/[\r\n]+$/, "") + withLineEnding(addition, lineEnding(kept.text));
    const others = rewrites
      .filter(({ path }) => path !== kept.path)
      .map((rewrite) => (rewrite.path === wiki.config.index.path ? withoutSpare(rewrite) : rewrite));
    const text = kept.bodyStart > 0 ? setFields(joined, { updated: dayOf(), ...(created && { created }) }) : joined;
    saveAll(wiki, [{ path: kept.path, text }, ...others]);
    rmSync(onDisk(wiki, gone.path));
    moveNotes(wiki, gone.path, kept.path);
    removeEmptyPageFolder(wiki, gone.path);
    appendLog(wiki, "refactor-merge", `${gone.path} to ${kept.path}`);
    return result;
  });
}
