import { mkdirSync, renameSync, rmdirSync } from "node:fs";
import { dirname } from "node:path";
import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { applyEdits } from "../../core/lines.ts";
import { isUnder, joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { hasField, setFields } from "../fields.ts";
import { isFrozen, isIndexOrLog, isPage, isRaw, placeName, readmeFolderOf } from "../layout.ts";
import { appendLog } from "../log.ts";
import { type LinkedPage, loadModel, type WikiModel } from "../model.ts";
import { markChanged } from "../search/overlay.ts";
import { moveNotes } from "../site/notes/move.ts";
import { hasFile, inProject, onDisk, type Wiki } from "../wiki.ts";
import { withEditLock } from "./lock.ts";
import { destinationTyped, pathTyped } from "./paths.ts";
import { linkEdits, relocation } from "./relink.ts";
import { draftRewrites } from "./relink-drafts.ts";
import { hiddenLinks, pathFieldEdits } from "./relink-hidden.ts";
import { checkNewPlace, type Rewrite, saveAll } from "./save.ts";

export interface Moved {
  from: string;
  to: string;
  /** Pages whose text changed, at their new paths. */
  rewritten: string[];
  /** Sources that link to the old place, and pages that could not be read: neither is edited. */
  not_rewritten: string[];
}

export interface MovePlan {
  rewrites: Rewrite[];
  result: Moved;
}

/** The rewrites that keep every link working once `from` has become `to`. With `isMerge`, `to` exists and takes its links. */
export function planMove(model: WikiModel, from: string, to: string, isMerge = false): MovePlan {
  const { wiki } = model;
  const placeOf = (path: string): string => (isUnder(from, path) ? to + path.slice(from.length) : path);
  const slugs = new Set(model.pages.map(({ slug }) => slug));
  // A slug that only repeated the page's name follows it.
  const slugOf = ({ path, slug, fields }: LinkedPage): string => {
    const name = placeName(placeOf(path));
    return slug === placeName(path) && !isRaw(path) && (!slugs.has(name) || !hasField(fields, "slug")) ? name : slug;
  };
  // A title that only repeated the old name is likely to change next, so no link may be left to rest on it.
  const titleOf = ({ path, title }: LinkedPage): string =>
    placeName(placeOf(path)) !== placeName(path) && title.toLowerCase() === placeName(path).toLowerCase() ? "" : title;
  const remaining = model.pages.filter(({ path }) => !isMerge || path !== from);
  const after = relocation(
    model,
    remaining.map((page) => ({ ...page, path: placeOf(page.path), slug: slugOf(page), title: titleOf(page) })),
    placeOf,
  );
  const rewrites: Rewrite[] = [];
  const untouched: string[] = [];
  for (const page of model.pages.filter(({ path }) => path !== wiki.config.log.path)) {
    const path = placeOf(page.path);
    let text = applyEdits(page.text, [
      ...linkEdits(page.text, [...page.links, ...hiddenLinks(model, page)], path, after),
      ...pathFieldEdits(model, page, placeOf),
    ]);
    if (page.fault || isFrozen(wiki.config, page.path)) {
      if (page.fault || text !== page.text) untouched.push(inProject(wiki, path));
      continue;
    }
    if (path !== page.path && hasField(page.fields, "updated")) text = setFields(text, { updated: dayOf() });
    if (slugOf(page) !== page.slug && hasField(page.fields, "slug")) text = setFields(text, { slug: slugOf(page) });
    if (text !== page.text) rewrites.push({ path, text, movedFrom: page.path });
  }
  rewrites.push(...draftRewrites(model, after));
  const rewritten = [...new Set(rewrites.map(({ path }) => inProject(wiki, path)))];
  return {
    rewrites,
    result: { from: inProject(wiki, from), to: inProject(wiki, to), rewritten, not_rewritten: untouched },
  };
}

export function carryOut({ wiki, files }: WikiModel, from: string, to: string, rewrites: readonly Rewrite[]): void {
  saveAll(wiki, rewrites, () => {
    mkdirSync(dirname(onDisk(wiki, to)), { recursive: true });
    renameSync(onDisk(wiki, from), onDisk(wiki, to));
  });
  markChanged(
    wiki,
    files.filter((path) => isUnder(from, path)).flatMap((path) => [path, to + path.slice(from.length)]),
  );
  for (const path of files.filter((file) => isUnder(from, file) && isPage(file))) {
    moveNotes(wiki, path, to + path.slice(from.length));
  }
  removeEmptyPageFolder(wiki, from);
}

export function removeEmptyPageFolder(wiki: Wiki, path: string): void {
  try {
    if (readmeFolderOf(wiki.config, path) === parentOf(path)) rmdirSync(onDisk(wiki, parentOf(path)));
  } catch {
    // It still holds something.
  }
}

/** The page that an argument names: by path, or as a wikilink would. */
export function pageTyped({ wiki, byPath, resolve }: WikiModel, name: string): LinkedPage {
  const path = pathTyped(wiki, name);
  const to = resolve(wiki.config.index.path, {
    form: "wikilink",
    target: path?.startsWith("..") === false ? path : name,
  });
  const page = byPath.get(path ?? "") ?? (to.kind === "page" && name.trim() ? byPath.get(to.path) : undefined);
  if (!page) throw new UserError("is not a page of the wiki", { file: name, remedy: "Give its path or slug" });
  if (to.kind === "page" && to.rivals.length > 0) {
    throw new UserError(`fits ${[to.path, ...to.rivals].join(" and ")}`, { file: name, remedy: "Give its path" });
  }
  if (page.fault) throw new UserError(page.fault, { file: inProject(wiki, page.path), remedy: "Mend the file first" });
  return page;
}

function checkMovable({ config }: Wiki, path: string, typed: string): void {
  if (path && !path.startsWith("..") && !isIndexOrLog(config, path)) return;
  throw new UserError("cannot be moved", {
    file: typed,
    remedy: "Name a page, file or folder inside the wiki, other than its index or log",
  });
}

/** Moves a page, file or folder, and rewrites the links to and from it. */
export function movePage(wiki: Wiki, source: string, destination: string): Promise<Moved> {
  return withEditLock(wiki, async () => {
    const model = await loadModel(wiki);
    // A slug may also be the name of a folder of code.
    const typedPath = pathTyped(wiki, source);
    const from = typedPath === null || typedPath.startsWith("..") ? pageTyped(model, source).path : typedPath;
    checkMovable(wiki, from, source);
    const typed = destinationTyped(wiki, destination);
    const isIntoFolder = /[\\/]$/.test(destination) || (hasFile(wiki, typed) && !model.files.includes(typed));
    const to = isIntoFolder
      ? joinPath(typed, nameOf(from))
      : from.endsWith(".md")
        ? typed.replace(/(?:\.md)?$/, ".md")
        : typed;
    if (isUnder(from, to) || hasFile(wiki, to)) {
      const remedy = "Choose another place, or join two pages with --merge";
      throw new UserError(hasFile(wiki, to) ? "already exists" : "lies inside what is moved", {
        file: inProject(wiki, to),
        remedy,
      });
    }
    const inner = model.files.filter((path) => isUnder(from, path)).map((path) => to + path.slice(from.length));
    const arriving = inner.length > 0 ? inner : [`${to}/README.md`];
    // One file stands for a folder, so that old names inside it do not hold the move up.
    checkNewPlace(wiki, arriving.includes(to) ? to : `${to}/README.md`, arriving);
    const { rewrites, result } = planMove(model, from, to);
    carryOut(model, from, to, rewrites);
    appendLog(wiki, "refactor-rename", `${from} to ${to}`);
    return result;
  });
}
