import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { compareText } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { WIKI_LIMITS } from "../core/limits/wiki.ts";
import { splitLines } from "../core/lines.ts";
import { isInside } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import { oneLine, truncate } from "../core/wording.ts";
import { fieldList, fieldText, type PageHead, readHead } from "./fields.ts";
import { isIndexOrLog, isMachinery, isRootGuide, placeName, SITE_MARKER } from "./layout.ts";
import { inProject, type Wiki } from "./wiki.ts";

export interface Page extends PageHead {
  path: string;
  text: string;
  title: string;
  /** The `slug` field, else the name that the page's place gives it. */
  slug: string;
  aliases: string[];
  type: string | null;
  status: string | null;
  updated: string | null;
}

/** A link is followed only to a file of the same project. */
export function isOwnFile(wiki: Wiki, path: string): boolean {
  try {
    const real = realpathSync.native(join(wiki.root, path));
    return (isInside(wiki.root, real) || isInside(wiki.project, real)) && statSync(real).isFile();
  } catch {
    return false;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Every file of the wiki, sorted. It asks the disk and not git, since many wikis are ignored by git. */
export function listFiles(wiki: Wiki, top = "", onFolder?: (path: string) => void): string[] {
  const files: string[] = [];
  const pending = [top];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
    onFolder?.(folder);
    const entries = entriesOf(join(wiki.root, folder));
    if (folder && entries.some(({ name }) => name === SITE_MARKER)) continue;
    for (const entry of entries) {
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      if (isMachinery(path)) continue;
      if (entry.isDirectory()) pending.push(path);
      else if (entry.isFile() || (entry.isSymbolicLink() && isOwnFile(wiki, path))) files.push(path);
    }
    if (files.length > WIKI_LIMITS.files) {
      const remedy = 'Point "root" at the wiki\'s own folder';
      throw new UserError(`the wiki holds over ${WIKI_LIMITS.files} files`, { file: wiki.configFile, remedy });
    }
  }
  return files.sort(compareText);
}

/** Changes whenever the file does. Empty if it is gone. */
export function stampOf(wiki: Wiki, path: string): string {
  const stats = statSync(`${wiki.root}/${path}`, { throwIfNoEntry: false });
  return stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : "";
}

/** The H1 that opens a body, in either of Markdown's forms. Comments may stand before it. */
function leadingHeading(body: string): string | undefined {
  const [, hashed, underlined] =
    /^\s*(?:<!--(?:(?!-->)[\s\S])*-->\s*)*(?:#[ \t]+(.+)|(\S.*)\r?\n=+[ \t]*(?:\r?\n|$))/.exec(body) ?? [];
  return hashed?.replace(/ #+ *$/, "") ?? underlined;
}

export async function parsePage(path: string, text: string): Promise<Page> {
  const head = await readHead(text);
  const field = (key: string): string | null => fieldText(head.fields, key);
  const heading = leadingHeading(text.slice(head.bodyStart));
  return {
    ...head,
    path,
    text,
    title: oneLine(field("title") ?? heading ?? placeName(path)),
    slug: field("slug") ?? placeName(path),
    aliases: fieldList(head.fields, "aliases"),
    type: field("type"),
    status: field("status"),
    updated: field("updated"),
  };
}

export async function readPage(wiki: Wiki, path: string): Promise<Page> {
  const maxBytes = isIndexOrLog(wiki.config, path) ? undefined : WIKI_LIMITS.pageBytes;
  return parsePage(path, readText(join(wiki.root, path), { shownAs: inProject(wiki, path), maxBytes }).text);
}

/** For a path that no fresh listing vouches for: null if it is gone, unreadable or a link out of the project. */
export async function tryReadPage(wiki: Wiki, path: string): Promise<Page | null> {
  return isOwnFile(wiki, path) ? readPage(wiki, path).catch(() => null) : null;
}

export const bodyOf = (page: Page): string => page.text.slice(page.bodyStart);

export const isRetired = (page: Page): boolean => page.status === "deprecated" || page.status === "archived";

export const isPrivate = (page: Page): boolean => /^(?:true|yes)$/i.test(fieldText(page.fields, "private") ?? "");

/** A page that `wiki init` made to explain the wiki, as against one that holds its knowledge. */
export function isScaffolded(page: Page): boolean {
  if (isRootGuide(page.path) || /^(?:(?:planning|research)\/roadmap|timeline)\.md$/.test(page.path)) return true;
  return page.type === "rule" && fieldText(page.fields, "owner") === "unassigned";
}

/** The body's paragraphs and list items as plain lines, for summaries and snippets. No parser: hooks call it. */
export function proseLines(page: Page): string[] {
  const prose = bodyOf(page)
    .replace(/^ *(```|~~~)[\s\S]*?^ *\1.*/gm, "")
    .replace(/<!--[\s\S]*?-->/g, "");
  return splitLines(prose)
    .map((line) => (/^\s*(?:#{1,6}\s|[-=|:*_ ]+$|\[[^\]]+\]:|:::|<)/.test(line) ? "" : line))
    .join("\n")
    .split(/\n\s*\n|\n(?=\s*(?:[-*+|]|\d+\.) )/)
    .map((block) =>
      oneLine(
        block
          .replace(/!\[[^[\]]*\]\([^()]*\)/g, "")
          .replace(/\[\[(?:[^[\]|]*\|)?([^[\]]*)\]\]/g, "$1")
          .replace(/\[([^[\]]*)\](?:\([^()]*\)|\[[^[\]]*\])/g, "$1")
          .replace(/^[ \t]*(?:[-*+>]|\d+\.) +|\*\*|`/gm, ""),
      ),
    )
    .filter(Boolean);
}

export function summaryOf(page: Page): string {
  const stated = fieldText(page.fields, "summary") ?? fieldText(page.fields, "description");
  return truncate(oneLine(stated ?? proseLines(page)[0]?.replace(/(?<=\w{3}[.!?]) +[A-Z].*/, "") ?? ""), 120);
}
