import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { isInside, joinPath, parentOf, pathFrom, realLocation, relativePath } from "../../core/paths.ts";
import { inWiki, onDisk, type Wiki } from "../wiki.ts";

/** The wiki path of a place in the wiki or its project: the latter starts with `..`. Null for any other. */
export function wikiPathOf(wiki: Wiki, absolute: string): string | null {
  const real = realLocation(absolute);
  const isInProject = isInside(wiki.project, real);
  return inWiki(wiki, real) ?? (isInProject ? pathFrom(wiki.config.root, relativePath(wiki.project, real)) : null);
}

function firstExisting(wiki: Wiki, bases: readonly string[], name: string): string | null {
  const places = bases.map((base) => resolve(base, name.replaceAll("\\", "/"))).filter((place) => existsSync(place));
  return places.map((place) => wikiPathOf(wiki, place)).find((path) => path !== null) ?? null;
}

/** What a command's argument names: from the working folder, the project or the wiki's root. The wiki's own comes first. */
export function pathTyped(wiki: Wiki, name: string): string | null {
  const found = [process.cwd(), wiki.project, wiki.root].flatMap((base) => firstExisting(wiki, [base], name) ?? []);
  return found.find((path) => !path.startsWith("..")) ?? found[0] ?? null;
}

/** A file to cite. The project's README is meant before the wiki's, so the first place that has the name wins. */
export function sourceTyped(wiki: Wiki, name: string): string | null {
  return firstExisting(wiki, [process.cwd(), wiki.project, wiki.root], name);
}

/** What a bare path in the page at `from` names: from the project, the page's folder or the wiki's root. */
export function pathNamed(wiki: Wiki, name: string, from: string): string | null {
  return firstExisting(wiki, [wiki.project, onDisk(wiki, parentOf(from)), wiki.root], name);
}

/** The wiki path of a command's argument that need not exist yet. */
export function destinationTyped(wiki: Wiki, name: string): string {
  const typed = name.replaceAll("\\", "/");
  const inside = [process.cwd(), wiki.project].map((base) => inWiki(wiki, realLocation(resolve(base, typed))));
  return inside.find((path) => path !== null) ?? joinPath(typed);
}
