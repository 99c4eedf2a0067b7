// References that are not in a page's prose. Lint and the graph pass over them, but a move keeps them working.

import type { Edit } from "../../core/lines.ts";
import { joinPath, parentOf, pathFrom } from "../../core/paths.ts";
import { type Link, WIKILINK } from "../links/outline.ts";
import { routeFrom } from "../links/resolver.ts";
import type { LinkedPage, ResolvedLink, WikiModel } from "../model.ts";
import { hasFile, inProject } from "../wiki.ts";

/** A comment matches too, so that the tags inside it are passed over. */
const TAG = /<!--[\s\S]*?(?:-->|$)|<(?:a|img)\s(?:[^<>]*?\s)?(?:href|src)\s*=\s*(?:"([^"<>]*)"|'([^'<>]*)')/dgi;
const MARKDOWN_LINK = /\]\(([^()\s]+)\)/dg;
/** A whole value or list item that has a folder and an extension. */
const PATH_VALUE = /(?:[:-] +|\[|, *)["']?([^\s"',:[\]]+\.\w+)["']?(?= *(?:[,\]]|$))/dgm;

/** The links in a page's front matter and HTML tags. */
export function hiddenLinks({ resolve }: WikiModel, { path, text, bodyStart, outline }: LinkedPage): ResolvedLink[] {
  const linksIn = (from: number, to: number, pattern: RegExp, form: Link["form"]): ResolvedLink[] =>
    [...text.slice(from, to).matchAll(new RegExp(pattern, "dgi"))].flatMap(({ indices }) => {
      const range = indices?.[1] ?? indices?.[2];
      if (!range) return [];
      const [start, end] = [from + range[0], from + range[1]];
      const link = { form, target: text.slice(start, end), line: 0, start, end };
      return { ...link, to: resolve(path, link) };
    });
  const html = outline.hidden.filter(([start]) => start >= bodyStart && /^ {0,3}</.test(text.slice(start, start + 4)));
  return [
    ...linksIn(0, bodyStart, WIKILINK, "wikilink"),
    ...linksIn(0, bodyStart, MARKDOWN_LINK, "markdown"),
    ...html.flatMap(([start, end]) => linksIn(start, end, TAG, "markdown")),
  ];
}

/** Edits for front matter values that are paths. Each keeps its base: the page, the wiki or the project. */
export function pathFieldEdits(
  { wiki }: WikiModel,
  page: Pick<LinkedPage, "path" | "text" | "bodyStart">,
  placeOf: (path: string) => string,
): Edit[] {
  // A wikilink may look like a list of one path, and has its own edit.
  const head = page.text.slice(0, page.bodyStart).replace(WIKILINK, (link) => " ".repeat(link.length));
  return [...head.matchAll(PATH_VALUE)].flatMap(({ 1: value = "", indices }) => {
    const [start, end] = indices?.[1] ?? [0, 0];
    if (!value.includes("/") || value.startsWith("/")) return [];
    const readings = [
      { path: joinPath(parentOf(page.path), value), write: (to: string) => routeFrom(placeOf(page.path), to) },
      { path: joinPath(value), write: (to: string) => to },
      { path: pathFrom(wiki.config.root, value), write: (to: string) => inProject(wiki, to) },
    ].filter(({ path }) => hasFile(wiki, path));
    const [reading] = readings;
    if (!reading || readings.some(({ path }) => path !== reading.path)) return [];
    if (placeOf(reading.path) === reading.path && placeOf(page.path) === page.path) return [];
    const text = reading.write(placeOf(reading.path));
    // Some characters would change what the YAML means.
    return text === joinPath(value) || /[,:#"'[\]{}]/.test(text) ? [] : { start, end, text };
  });
}
