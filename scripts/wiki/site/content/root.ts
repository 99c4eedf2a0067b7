import { isUnder, joinPath, pathFrom } from "../../../core/paths.ts";
import { asString, dig } from "../../../core/values.ts";
import { tidyPath } from "../../config.ts";
import { inProject, type Wiki } from "../../wiki.ts";

// The site names a file by its path under the content root. The rest of the wiki counts from the wiki's root.

/** From the project. */
export function contentRootOf({ config }: Wiki): string {
  const stated = asString(dig(config, "docsite", "contentRoot"));
  return stated ? tidyPath(stated) : config.root;
}

/** The site's path for a wiki path, or null if the site does not show that place. */
export function fileOnSite(wiki: Wiki, path: string): string | null {
  const root = contentRootOf(wiki);
  const place = inProject(wiki, path);
  return isUnder(root, place) ? pathFrom(root, place) : null;
}

/** The wiki path of a site's file, or null if it lies outside the wiki. */
export function pathInWiki(wiki: Wiki, file: string): string | null {
  const root = contentRootOf(wiki);
  if (root === wiki.config.root) return file;
  const place = joinPath(root, file);
  return isUnder(wiki.config.root, place) ? pathFrom(wiki.config.root, place) : null;
}

export const addressOfFile = (file: string): string => file.replace(/\.md$/, "");
