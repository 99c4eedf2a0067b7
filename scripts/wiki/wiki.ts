import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../core/errors.ts";
import { parseJson } from "../core/formats/json.ts";
import { isInside, joinPath, pathInside, realLocation, relativePath } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import { readConfig, type WikiConfig } from "./config.ts";
import { CONFIG_NAME, locateWiki, type WikiPlace } from "./locate.ts";

/** Inside this capability a path is relative to the wiki's root. `inProject` gives the form that results use. */
export interface Wiki extends WikiPlace {
  /** Absolute, with links resolved, as `project` is. */
  root: string;
  config: WikiConfig;
}

export function readConfigFile({ project, configFile }: WikiPlace): unknown {
  return parseJson(readText(join(project, configFile), { shownAs: configFile }).text, configFile);
}

export function loadWiki(place: WikiPlace, settings: unknown = readConfigFile(place)): Wiki {
  const project = realLocation(place.project);
  const config = readConfig(settings, place.configFile);
  return { project, configFile: place.configFile, root: realLocation(join(project, config.root)), config };
}

/** The wiki of the project that holds `folder`. */
export function openWiki(folder = "."): Wiki {
  const place = locateWiki(folder);
  if (!place) {
    const remedy = 'Run "bearings wiki init" in the project\'s folder';
    throw new UserError(`no wiki here: found no ${CONFIG_NAME} in this folder or above`, { remedy });
  }
  const wiki = loadWiki(place);
  if (existsSync(wiki.root)) return wiki;
  const remedy = 'Mend "root", or run "bearings wiki init --missing"';
  throw new UserError(`the wiki's folder ${wiki.config.root} does not exist`, { file: wiki.configFile, remedy });
}

export function inProject(wiki: Wiki, path: string): string {
  return joinPath(wiki.config.root, path);
}

/** The wiki path of a real, absolute path, or null if it lies elsewhere. */
export function inWiki(wiki: Wiki, realPath: string): string | null {
  return isInside(wiki.root, realPath) ? relativePath(wiki.root, realPath) : null;
}

/** The absolute path to read. A path that climbs out of the wiki is followed from where the project sees the root. */
export function onDisk(wiki: Wiki, path: string): string {
  return path.startsWith("..") ? join(wiki.project, inProject(wiki, path)) : join(wiki.root, path);
}

export const hasFile = (wiki: Wiki, path: string): boolean => existsSync(onDisk(wiki, path));

const STATE = ".state/bearings";

export function statePath(wiki: Wiki, name: string): string {
  return join(wiki.root, STATE, name);
}

/** As `statePath`, with the folder made and kept out of git. */
export function writableStatePath(wiki: Wiki, name: string): string {
  const path = pathInside(wiki.root, `${STATE}/${name}`);
  mkdirSync(join(path, ".."), { recursive: true });
  const ignore = statePath(wiki, ".gitignore");
  if (!existsSync(ignore)) writeFileSync(pathInside(wiki.root, ignore), "*\n");
  return path;
}
