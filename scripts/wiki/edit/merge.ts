import { rmSync } from "node:fs";
import { UserError } from "../../core/errors.ts";
import { lineEnding, withLineEnding } from "../../core/lines.ts";
import { escapeMarkdown } from "../../core/reporters/markdown.ts";
import { dayOf } from "../dates.ts";
import { fieldText, readHead, setFields } from "../fields.ts";
import { isIndexOrLog, isRaw } from "../layout.ts";
import { appendLog } from "../log.ts";
import { type LinkedPage, loadModel, type WikiModel } from "../model.ts";
import { onDisk, type Wiki } from "../wiki.ts";
import { withEditLock } from "./lock.ts";
import { type Moved, pageTyped, planMove, removeEmptyPageFolder } from "./move.ts";
import { type Rewrite, saveAll } from "./save.ts";

/** The index entry of a page that a merge removes, which would otherwise list the other page twice. */
function withoutEntryOf(model: WikiModel, index: Rewrite, gone: string, kept: string): Rewrite {
  const links = model.byPath.get(index.path)?.links ?? [];
  const linesTo = (path: string): number[] =>
    links.flatMap(({ to, line }) => ("path" in to && to.path === path ? line : []));
  const isAlone = (line: number): boolean => links.filter((link) => link.line === line).length === 1;
  const dropped = linesTo(kept).length > 0 ? linesTo(gone).filter(isAlone) : [];
  const lines = index.text.split(/(?<=\n|\r(?!\n))/);
  const isEntry = (at: number): boolean => /^[-*] \[/.test(lines[at] ?? "") && !/^[ \t]+\S/.test(lines[at + 1] ?? "");
  return { ...index, text: lines.filter((_, at) => !(dropped.includes(at + 1) && isEntry(at))).join("") };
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
    const body = textOf(gone)
      .slice(bodyStart)
      .replace(/^\s*# (.*)/, (heading, title: string) => (title.trim() === gone.title ? "" : heading));
    // Its front matter is kept as a comment: it may hold an owner, tags or a source.
    const head =
      bodyStart > 0 ? `<!--\n${gone.text.slice(0, gone.bodyStart).trim().replaceAll("-->", "-- >")}\n-->\n\n` : "";
    const addition = `\n\n## Merged from ${escapeMarkdown(gone.title)}\n\n${head}${body.replace(/^[\r\n]+/, "").trimEnd()}\n`;
    const [created] = [gone, kept].flatMap(({ fields }) => fieldText(fields, "created") ?? []).sort();
    const joined = textOf(kept).replace(/[\r\n]+$/, "") + withLineEnding(addition, lineEnding(kept.text));
    const others = rewrites
      .filter(({ path }) => path !== kept.path)
      .map((rewrite) =>
        rewrite.path === wiki.config.index.path ? withoutEntryOf(model, rewrite, gone.path, kept.path) : rewrite,
      );
    const text = kept.bodyStart > 0 ? setFields(joined, { updated: dayOf(), ...(created && { created }) }) : joined;
    saveAll(wiki, [{ path: kept.path, text }, ...others]);
    rmSync(onDisk(wiki, gone.path));
    removeEmptyPageFolder(wiki, gone.path);
    appendLog(wiki, "refactor-merge", `${gone.path} → ${kept.path}`);
    return result;
  });
}
