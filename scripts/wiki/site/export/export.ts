import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { unique, uniqueBy } from "../../../core/collections.ts";
import { type Draft, type Finding, numberFindings } from "../../../core/findings.ts";
import { joinPath, realLocation, shownPath } from "../../../core/paths.ts";
import type { Wiki } from "../../wiki.ts";
import { exportedAssetPath, routeOfContent } from "../addresses.ts";
import { damagedComments, deadLinks, renderError } from "../check.ts";
import { servablePath } from "../content/files.ts";
import type { SitePage } from "../content/page.ts";
import { sectionsOf } from "../content/sections.ts";
import { addressesOf, loadSite, pageAt, type Site } from "../content/site.ts";
import { treeOf } from "../content/tree.ts";
import { siteSettings } from "../settings.ts";
import { staticFiles } from "../static-files.ts";
import { frame } from "../views/frame.ts";
import { OWN_SCREENS, screenAt } from "../views/screens.ts";
import { dataFiles } from "./data-files.ts";
import { OutputFolder } from "./output.ts";

export interface Exported {
  out: string;
  pages: number;
  assets: number;
  findings: Finding[];
}

const fileFor = (route: string, part = 1): string => joinPath(route, part > 1 ? `part-${part}.html` : "index.html");

function routesOf(site: Site, pages: readonly SitePage[]): string[] {
  const addresses = [...pages.flatMap((page) => addressesOf(site, page)), ...treeOf(site).folders.keys()];
  const sections = sectionsOf(site).map(({ slug }) => `sections/${slug}`);
  return unique([...OWN_SCREENS.keys(), ...sections, ...addresses.map((address) => routeOfContent(address, true))]);
}

function linkedAssets(site: Site, pages: readonly SitePage[]): [path: string, read: () => Buffer][] {
  const files = pages.flatMap((page) => site.linksOf(page).flatMap(({ to }) => (to.kind === "file" ? to.path : [])));
  return unique(files).flatMap((file) => {
    const real = servablePath(site.settings.folder, site.files, file);
    return real && !staticFiles().has(file) ? [[exportedAssetPath(file), () => readFileSync(real)]] : [];
  });
}

/** Writes every part of the route's screen. A page that fails to render costs only itself. */
async function writeRoute(site: Site, route: string, output: OutputFolder): Promise<Draft[]> {
  const root = route ? "../".repeat(route.split("/").length) : "./";
  for (let part = 1, parts = 1; part <= parts; part++) {
    const view = { site, root, isExport: true, reader: null, part };
    let document: string;
    try {
      const screen = await screenAt(view, route);
      if (!screen) break;
      parts = screen.parts ?? 1;
      document = frame(view, screen);
    } catch (error) {
      const page = pageAt(site, route);
      if (!page) throw error;
      return [renderError(site, page, error)];
    }
    output.write(fileFor(route, part), document);
  }
  return [];
}

/** A read-only copy that needs no server: public pages and notes, and the files that they link to. */
export async function exportSite(
  wiki: Wiki,
  out?: string,
  onProgress?: (done: number, all: number) => void,
): Promise<Exported> {
  const settings = siteSettings(wiki);
  const folder = out === undefined ? resolve(wiki.project, settings.exportPath) : resolve(out);
  const shownAs = shownPath(wiki.project, realLocation(folder));
  const output = new OutputFolder(folder, shownAs);
  const site = await loadSite(wiki, settings, { masksTokens: true });
  const all = [...site.pages.values()];
  const pages = all.filter((page) => !page.isPrivate);
  const routes = routesOf(site, pages);
  const assets = linkedAssets(site, pages);
  const files: [string, () => string | Buffer][] = [
    // GitHub Pages would otherwise drop the dot-folders.
    [".nojekyll", () => ""],
    ...[...staticFiles()].map(([path, text]): [string, () => string] => [path, () => text]),
    ...dataFiles(site),
    ...assets,
  ];
  output.claim([...routes.map((route) => fileFor(route)), ...files.map(([path]) => path)]);
  const failures = all.flatMap((page) => (page.fault ? renderError(site, page, page.fault) : []));
  for (const [done, route] of routes.entries()) {
    failures.push(...(await writeRoute(site, route, output)));
    onProgress?.(done, routes.length);
  }
  for (const [path, make] of files) output.write(path, make());
  output.finish();
  const drafts = [
    ...damagedComments(wiki),
    ...uniqueBy(failures, ({ file }) => file),
    ...pages.flatMap((page) => deadLinks(site, page)),
  ];
  return { out: shownAs, pages: pages.length, assets: assets.length, findings: numberFindings("SITE", drafts) };
}
