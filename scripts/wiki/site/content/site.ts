import { existsSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { joinPath, nameOf, parentOf } from "../../../core/paths.ts";
import { leavesFolder } from "../../config.ts";
import { createResolver, type Resolver } from "../../links/resolver.ts";
import type { Wiki } from "../../wiki.ts";
import type { SiteSettings } from "../settings.ts";
import { type Listing, listContent, servablePath } from "./files.ts";
import { readSitePage, type SiteLink, type SitePage, stampAt } from "./page.ts";
import { addressOfFile, fileOnSite } from "./root.ts";

/** The content at one moment. It is never changed: an edit gives a new one that shares the untouched pages. */
export interface Site extends Listing {
  wiki: Wiki;
  settings: SiteSettings;
  /** By file, in NFC. */
  pages: Map<string, SitePage>;
  resolve: Resolver;
  linksOf(page: SitePage): SiteLink[];
}

export interface LoadOptions {
  earlier?: Site;
  /** The only files that changed, all of them pages of `earlier`. */
  edited?: readonly string[];
  /** Hide credentials, for a copy that will be passed around. */
  masksTokens?: boolean;
}

/** Wraps a computation so that it runs once for each site or page, and is forgotten with it. */
export function derived<From extends object, Value>(compute: (from: From) => Value): (from: From) => Value {
  const known = new WeakMap<From, Value>();
  return (from) => {
    if (!known.has(from)) known.set(from, compute(from));
    return known.get(from) as Value;
  };
}

const namesOf = (page: SitePage | undefined): string => JSON.stringify([page?.slug, page?.title, page?.aliases]);

function linking(
  wiki: Wiki,
  settings: SiteSettings,
  files: Set<string>,
  pages: SitePage[],
): Pick<Site, "resolve" | "linksOf"> {
  const { contentRoot, folder, wikiFolder } = settings;
  const resolve = createResolver({
    pages: pages.map(({ file, slug, title, aliases }) => ({ path: file, slug, title, aliases })),
    files: [...files],
    exists: (path) =>
      !leavesFolder(joinPath(contentRoot, path)) &&
      existsSync(path.startsWith("..") ? join(wiki.project, contentRoot, path) : join(folder, path)),
    rootPath: contentRoot,
    wikiFolder: wikiFolder ?? "",
  });
  return { resolve, linksOf: derived((page) => page.links.map((link) => ({ ...link, to: resolve(page.file, link) }))) };
}

export async function loadSite(wiki: Wiki, settings: SiteSettings, options: LoadOptions = {}): Promise<Site> {
  const { earlier, edited, masksTokens = false } = options;
  const { files, folders } = earlier && edited ? earlier : await listContent(wiki, settings);
  const pages = new Map(edited && earlier?.pages);
  const changed: string[] = [];
  for (const file of edited ?? [...files].filter((name) => name.endsWith(".md"))) {
    const key = file.normalize();
    const known = earlier?.pages.get(key);
    if (known?.stamp === stampAt(`${settings.folder}/${file}`)) {
      pages.set(key, known);
      continue;
    }
    const real = servablePath(settings.folder, files, file);
    if (real) pages.set(key, await readSitePage(wiki, file, real, masksTokens));
    else pages.delete(key);
    // A long load must not keep a signal waiting.
    if (changed.push(key) % 200 === 0) await nextTurn();
  }
  const hasSameFiles =
    earlier?.files === files ||
    (earlier?.files.size === files.size && [...files].every((file) => earlier.files.has(file)));
  if (earlier && hasSameFiles && changed.length === 0 && earlier.folders.size === folders.size) return earlier;
  const hasSameNames =
    hasSameFiles && changed.every((key) => namesOf(pages.get(key)) === namesOf(earlier?.pages.get(key)));
  const { resolve, linksOf } = earlier && hasSameNames ? earlier : linking(wiki, settings, files, [...pages.values()]);
  return { wiki, settings, files, folders, pages, resolve, linksOf };
}

export const pageIn = (site: Site, file: string | null): SitePage | undefined =>
  site.pages.get(file?.normalize() ?? "");

function homePage(site: Site): SitePage | undefined {
  const index = fileOnSite(site.wiki, site.wiki.config.index.path);
  const own = ["index.md", "README.md"];
  const files = site.settings.wikiFolder === "" ? [index, ...own] : [...own, index];
  return files.map((file) => pageIn(site, file)).find(Boolean);
}

/** The page that stands for a folder. */
export const folderPage = (site: Site, folder: string): SitePage | undefined =>
  pageIn(site, `${folder}/index.md`) ?? pageIn(site, `${folder}/README.md`);

export const logPage = (site: Site): SitePage | undefined =>
  pageIn(site, fileOnSite(site.wiki, site.wiki.config.log.path));

export function pageAt(site: Site, address: string): SitePage | undefined {
  if (address === "") return homePage(site);
  return pageIn(site, `${address}.md`) ?? folderPage(site, address) ?? (address === "log" ? logPage(site) : undefined);
}

/** The page's own address, then the others that show it. */
export function addressesOf(site: Site, page: SitePage): string[] {
  const folder = /^(?:index|README)$/.test(addressOfFile(nameOf(page.file))) ? parentOf(page.file) : "";
  const others = new Set([folder, "", "log"].filter((other) => other !== page.address && pageAt(site, other) === page));
  return [page.address, ...others];
}

/** Whether navigation, search and the graph may lead to it. */
export const isListed = (site: Site, page: SitePage): boolean =>
  !page.isPrivate && (site.settings.showHidden || !page.isHidden);

export const listedPages = derived((site: Site) => [...site.pages.values()].filter((page) => isListed(site, page)));
