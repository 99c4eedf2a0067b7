import { applyEdits, type Edit } from "../../core/lines.ts";
import { isPage } from "../layout.ts";
import type { Link } from "../links/outline.ts";
import { createResolver, encodeDestination, type NamedPage, type Resolver, routeFrom } from "../links/resolver.ts";
import type { ResolvedLink, WikiModel } from "../model.ts";
import { hasFile } from "../wiki.ts";
import { definitionEdits } from "./labels.ts";

/** The wiki as it will be once some files have moved. */
export interface Relocation {
  /** Where a file or folder will lie. */
  placeOf(path: string): string;
  resolve: Resolver;
  pages: readonly NamedPage[];
}

export function relocation(
  model: WikiModel,
  pages: readonly NamedPage[],
  placeOf: (path: string) => string,
): Relocation {
  const { wiki } = model;
  const exists = (path: string): boolean => placeOf(path) === path && hasFile(wiki, path);
  const resolve = createResolver({ pages, files: model.files.map(placeOf), exists, rootPath: wiki.config.root });
  return { placeOf, resolve, pages };
}

function leadsTo({ resolve }: Relocation, from: string, link: Pick<Link, "form" | "target">, path: string): boolean {
  const to = resolve(from, link);
  return "path" in to && to.path === path;
}

function retarget(after: Relocation, from: string, link: Link, written: string, path: string): string {
  const suffix = (link.form === "wikilink" ? /[#^].*/s : /[#?].*/s).exec(written)?.[0] ?? "";
  if (link.form === "markdown") return encodeDestination(routeFrom(from, path)) + suffix;
  const slug = link.target.includes("/") ? undefined : after.pages.find((page) => page.path === path)?.slug;
  const isSlugEnough = slug && leadsTo(after, from, { form: "wikilink", target: slug }, path);
  return (isSlugEnough ? slug : isPage(path) ? path.replace(/\.md$/, "") : path) + suffix;
}

/** The text, as it must read at `from` for each working link to lead where it did. Links that still do are untouched. */
export function relinked(text: string, links: readonly ResolvedLink[], from: string, after: Relocation): string {
  return applyEdits(text, linkEdits(text, links, from, after));
}

export function linkEdits(text: string, links: readonly ResolvedLink[], from: string, after: Relocation): Edit[] {
  const edits = links.flatMap((link): Edit[] => {
    if (!("path" in link.to) || /^[#^]|^$/.test(link.target)) return [];
    const path = after.placeOf(link.to.path);
    if (leadsTo(after, from, link, path)) return [];
    return [
      { start: link.start, end: link.end, text: retarget(after, from, link, text.slice(link.start, link.end), path) },
    ];
  });
  return [...edits, ...definitionEdits(text, links, edits)];
}
