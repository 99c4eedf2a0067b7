import { nameOf, parentOf } from "../core/paths.ts";
import type { WikiConfig } from "./config.ts";

// What a path means in a wiki. Nothing here touches the disk.

export const QUESTIONS = ".open-questions";
export const ACTIONS = ".project-owner-actions";
export const AUDITS = ".audits";
export const RULES = ".rules";
export const INBOX = ".inbox";
/** Marks a folder that `wiki build` wrote. */
export const SITE_MARKER = ".bearings-site";

const MACHINERY = /^\.(?:state|autopilot[^/]*|inbox|annotations|comments)(?:\/|$)/;
/** Met when the root is the project itself, or a folder that another tool also uses. */
const OTHER_TOOLS = /(?:^|\/)(?:\.git|node_modules|\.obsidian|\.trash|\.bearings)(?:\/|$)/;

/** Folders that programs fill: no rule applies in them. */
export const isMachinery = (path: string): boolean => MACHINERY.test(path) || OTHER_TOOLS.test(path);

export const isPage = (path: string): boolean => path.endsWith(".md") && !isMachinery(path);

export const isRaw = (path: string): boolean => path.startsWith("raw/");

export const isInDotFolder = (path: string): boolean => /(?:^|\/)\.[^/]*\//.test(path);

export const isIndexOrLog = (config: WikiConfig, path: string): boolean =>
  path === config.index.path || path === config.log.path;

/** What `lint --save` wrote: a record about the wiki, and no part of its knowledge. */
export const isLintReport = (path: string): boolean =>
  path.startsWith(`${AUDITS}/`) && nameOf(path) === "lint-report.md";

/** Sources and the log are never edited, so a fault in their text cannot be mended. */
export const isFrozen = (config: WikiConfig, path: string): boolean => isRaw(path) || path === config.log.path;

export const isRootGuide = (path: string): boolean => /^(?:README|AGENTS|CLAUDE|next-session)\.md$/i.test(path);

/** Whether the index should list the page. */
export function belongsInIndex(config: WikiConfig, path: string): boolean {
  return isPage(path) && !isIndexOrLog(config, path) && !isRootGuide(path) && !isRaw(path) && !isInDotFolder(path);
}

export type ItemKind = "question" | "action";

export function itemKindOf(path: string): ItemKind | null {
  if (!isPage(path) || nameOf(path) === "README.md") return null;
  if (path.startsWith(`${QUESTIONS}/`)) return "question";
  return path.startsWith(`${ACTIONS}/`) ? "action" : null;
}

/** What a page is called by its place: the file's stem, or the folder of a README. */
export function placeName(path: string): string {
  const name = nameOf(path).replace(/\.md$/, "");
  return (name === "README" || name === "index") && parentOf(path) ? nameOf(parentOf(path)) : name;
}

/** The folder that must start with a README, if `path` lies in a README tree. */
export function readmeFolderOf(config: WikiConfig, path: string): string | null {
  const folders = path.split("/").slice(0, -1);
  for (const tree of config.readmeRequired) {
    const parts = tree.split("/");
    const fits = (part: string, at: number): boolean =>
      part === folders[at] || (part === "*" && folders[at]?.startsWith(".") === false);
    if (parts.every(fits)) return folders.slice(0, parts.length).join("/");
  }
  return null;
}
