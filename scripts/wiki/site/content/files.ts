import { lstatSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { compareText } from "../../../core/collections.ts";
import { UserError } from "../../../core/errors.ts";
import { runGit } from "../../../core/git.ts";
import { WIKI_LIMITS } from "../../../core/limits/wiki.ts";
import { foldersUpFrom, isUnder, joinPath, nameOf, parentOf, relativePath } from "../../../core/paths.ts";
import { isInDotFolder, isMachinery, QUESTIONS, RULES, SITE_MARKER } from "../../layout.ts";
import { listFiles } from "../../pages.ts";
import type { Wiki } from "../../wiki.ts";
import type { SiteSettings } from "../settings.ts";
import { pathInWiki } from "./root.ts";

/** At any depth, since a project may hold a second wiki, or a worktree with a copy of this one. */
const NEVER_SHOWN = /(?:^|\/)(?:\.env[^/]*|\.git|\.comments|\.annotations|\.state|\.autopilot[^/]*|\.inbox)(?:\/|$)/i;

export interface Listing {
  /** All that may be served, sorted. Nothing else ever is. */
  files: Set<string>;
  folders: Set<string>;
}

export const isHiddenFile = (wiki: Wiki, file: string): boolean => isInDotFolder(pathInWiki(wiki, file) ?? file);

function exclusion(wiki: Wiki, settings: SiteSettings): (file: string) => boolean {
  const globs = settings.ignorePatterns.flatMap((pattern) => {
    const glob = pattern.replace(/^\.?\/|\/(?:\*\*)?$/g, "");
    return glob ? [`**/${glob}`, `**/${glob}/**`] : [];
  });
  const isIgnored = picomatch(globs, { dot: true });
  // What a form makes must open, even where dot-folders are hidden.
  const formFolders = settings.writeFeatures.flatMap((feature) =>
    feature === "rules" ? RULES : feature === "open-questions" ? QUESTIONS : [],
  );
  const isFormPage = (file: string): boolean => formFolders.some((top) => isUnder(top, pathInWiki(wiki, file) ?? ""));
  return (file) =>
    NEVER_SHOWN.test(file) ||
    isMachinery(file) ||
    isIgnored(file) ||
    (!settings.showHidden && isHiddenFile(wiki, file) && !isFormPage(file));
}

async function candidates(wiki: Wiki, settings: SiteSettings, folders: Set<string>): Promise<string[]> {
  const { folder, contentRoot, wikiFolder } = settings;
  if (wiki.config.root && isUnder(wiki.config.root, contentRoot)) {
    return listFiles({ ...wiki, root: folder }, "", (path) => folders.add(path));
  }
  const { listPaths } = await import("../../../scan/listing.ts");
  const { paths } = await listPaths(folder);
  // A wiki that git ignores as a whole is still what the site is for.
  const isWikiIgnored = wikiFolder && runGit(folder, ["check-ignore", "-q", "--", `./${wikiFolder}`]).status === 0;
  return isWikiIgnored ? [...paths, ...listFiles(wiki).map((path) => joinPath(wikiFolder, path))] : paths;
}

/** The real path of a listed file. Asked at each read, since a link may have taken the file's place. */
export function servablePath(folder: string, files: ReadonlySet<string>, file: string): string | null {
  try {
    if (!files.has(file)) return null;
    const real = realpathSync.native(join(folder, file));
    return files.has(relativePath(folder, real)) && statSync(real).isFile() ? real : null;
  } catch {
    return null;
  }
}

function isPlainFile(path: string): boolean {
  try {
    return lstatSync(path).isFile();
  } catch {
    return false;
  }
}

export async function listContent(wiki: Wiki, settings: SiteSettings): Promise<Listing> {
  const folders = new Set([""]);
  const found = await candidates(wiki, settings, folders);
  if (found.length > WIKI_LIMITS.files) {
    const remedy = "Narrow docsite.contentRoot";
    throw new UserError(`the site would hold over ${WIKI_LIMITS.files} files`, { file: wiki.configFile, remedy });
  }
  const exports = found.filter((file) => nameOf(file) === SITE_MARKER && parentOf(file)).map(parentOf);
  const isExcluded = exclusion(wiki, settings);
  const allowed = new Set(found.filter((file) => !isExcluded(file) && !exports.some((top) => isUnder(top, file))));
  const files = [...allowed]
    .filter((file) => isPlainFile(`${settings.folder}/${file}`) || servablePath(settings.folder, allowed, file))
    .sort(compareText);
  for (const file of files) {
    if (!folders.has(parentOf(file))) for (const folder of foldersUpFrom(parentOf(file))) folders.add(folder);
  }
  return { files: new Set(files), folders };
}
