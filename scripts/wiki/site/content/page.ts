import { statSync } from "node:fs";
import { errorMessage, UserError } from "../../../core/errors.ts";
import { WIKI_LIMITS } from "../../../core/limits/wiki.ts";
import { maskTokens } from "../../../core/secrets.ts";
import { readText } from "../../../core/text.ts";
import { fieldText } from "../../fields.ts";
import { isIndexOrLog } from "../../layout.ts";
import type { Resolution } from "../../links/resolver.ts";
import { isPrivate, type Page, parsePage } from "../../pages.ts";
import type { Wiki } from "../../wiki.ts";
import { type FoundLink, surveyPage } from "../markdown/survey.ts";
import { isHiddenFile } from "./files.ts";
import { addressOfFile, pathInWiki } from "./root.ts";

/** Its `path` is from the wiki's root, as everywhere. For a page outside the wiki it is `/` and the `file`. */
export interface SitePage extends Page {
  /** Under the content root. */
  file: string;
  /** `file` without `.md`: the site's routes and JSON call this the slug. */
  address: string;
  stamp: string;
  isHidden: boolean;
  isPrivate: boolean;
  links: FoundLink[];
  /** Why the page could not be read. It then counts as empty, so that links to it still hold. */
  fault?: string;
}

export interface SiteLink extends FoundLink {
  to: Resolution;
}

/** Changes whenever the file does. Empty if it is gone. */
export function stampAt(path: string): string {
  try {
    const { size, mtimeMs, ctimeMs, ino } = statSync(path);
    return `${ino}:${size}:${mtimeMs}:${ctimeMs}`;
  } catch {
    return "";
  }
}

export async function readSitePage(wiki: Wiki, file: string, real: string, masks: boolean): Promise<SitePage> {
  const path = pathInWiki(wiki, file) ?? `/${file}`;
  const place = { file, address: addressOfFile(file), stamp: stampAt(real), isHidden: isHiddenFile(wiki, file) };
  try {
    const maxBytes = isIndexOrLog(wiki.config, path) ? undefined : WIKI_LIMITS.pageBytes;
    const { text } = readText(real, { shownAs: file, maxBytes });
    const page = await parsePage(path, masks ? maskTokens(text) : text);
    const { heading, links } = surveyPage(page);
    const title = fieldText(page.fields, "title") ? page.title : heading || page.title;
    return { ...page, ...place, title, links, isPrivate: isPrivate(page) };
  } catch (error) {
    const fault = error instanceof UserError ? error.reason : errorMessage(error);
    // Its front matter is unknown, and may say that it is private.
    return { ...(await parsePage(path, "")), ...place, links: [], isPrivate: true, fault };
  }
}
