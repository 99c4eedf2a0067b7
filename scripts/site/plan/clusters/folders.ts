import { groupBy, tally } from "../../../core/collections.ts";
import { parentPath, pathOf } from "../../url.ts";
import type { SitePage } from "../model.ts";

export interface Folder {
  /** Null for the pages that lie in no folder of their own. */
  path: string | null;
  index: SitePage | undefined;
  /** Without the index. */
  pages: SitePage[];
}

/** The pages that a folder with no index needs, to be a subject of its own. */
const SMALLEST_BARE_FOLDER = 3;
const DATE_FOLDER = /\/\d{1,4}\/$/;

/** `/a/` for `/a/`, `/a`, `/a.html` and `/a/index.html`: the folder that the page would be the index of. */
function ownFolder({ url }: SitePage): string {
  return pathOf(url).replace(/\/index\.\w+$|\.html?$|\/?$/, "/");
}

function foldersAbove(page: SitePage, root: string): string[] {
  const folders: string[] = [];
  for (let folder = parentPath(ownFolder(page)); !root.startsWith(folder); folder = parentPath(folder)) {
    if (!DATE_FOLDER.test(folder)) folders.push(folder);
  }
  return folders;
}

/** Puts each page in the nearest folder that has an index page, else the nearest of some size, else the topmost. */
export function foldersOf(pages: readonly SitePage[], root: string): Folder[] {
  const indexes = new Map<string, SitePage>();
  for (const page of pages) {
    const rival = indexes.get(ownFolder(page));
    if (!page.url.includes("?") && (!rival || (page.authority ?? 0) > (rival.authority ?? 0)))
      indexes.set(ownFolder(page), page);
  }
  const above = new Map(pages.map((page) => [page, foldersAbove(page, root)]));
  const direct = new Map(tally([...above.values()].flatMap((folders) => folders.slice(0, 1))));
  const chosen = groupBy(pages, (page) => {
    const folders = above.get(page) ?? [];
    const sizeable = (folder: string): boolean => (direct.get(folder) ?? 0) >= SMALLEST_BARE_FOLDER;
    return folders.find((folder) => indexes.has(folder)) ?? folders.find(sizeable) ?? folders.at(-1) ?? null;
  });
  const heads = new Set([...chosen.keys()].map((path) => indexes.get(path ?? "")));
  return [...chosen].map(([path, members]) => ({
    path,
    index: indexes.get(path ?? ""),
    pages: members.filter((page) => !heads.has(page)),
  }));
}
