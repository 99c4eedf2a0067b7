import { basename } from "node:path";
import { UserError } from "../../core/errors.ts";
import { isUnder, pathFrom, pathInside, targetFolder } from "../../core/paths.ts";
import { schemaFaults } from "../../core/schemas.ts";
import { asRecord, asString, dig } from "../../core/values.ts";
import { listed } from "../../core/wording.ts";
import { leavesFolder, tidyPath } from "../config.ts";
import type { Wiki } from "../wiki.ts";
import { contentRootOf } from "./content/root.ts";
import type { Visibility } from "./notes/note.ts";

export type AuthMode = "none" | "token" | "proxy";
export type WriteFeature = "open-questions" | "rules" | "comments" | "annotations";

interface Stated {
  enabled: boolean;
  host: string;
  port: number;
  auth: AuthMode;
  title: string;
  theme: "auto" | "light" | "dark";
  showHidden: boolean;
  writeFeatures: WriteFeature[];
  exportPath: string;
  ignorePatterns: string[];
  allowedHosts: string[];
}

export interface SiteSettings extends Stated {
  /** From the project. */
  contentRoot: string;
  /** Its real, absolute path. */
  folder: string;
  /** Where the wiki lies in the content root, or null if it does not. */
  wikiFolder: string | null;
  defaultVisibility: Visibility;
  allowAnonymous: boolean;
}

const DEFAULTS: Omit<Stated, "title"> = {
  enabled: true,
  host: "127.0.0.1",
  port: 8000,
  auth: "none",
  theme: "auto",
  showHidden: true,
  writeFeatures: [],
  exportPath: "dist/",
  ignorePatterns: [],
  allowedHosts: [],
};

function defaultTitle({ project, config }: Wiki): string {
  const name = config.profile === "generic" ? basename(project) : config.profile.replace(/[-_]+/g, " ");
  const title = /wiki$/i.test(name) ? name : `${name} wiki`;
  return title.charAt(0).toUpperCase() + title.slice(1);
}

/** A misspelt `auth` or `ignorePatterns` must not quietly open the site, so a wrong value is refused. */
export function siteSettings(wiki: Wiki): SiteSettings {
  const docsite = wiki.config.docsite ?? {};
  const faults = schemaFaults("memex.config", { docsite }).filter((fault) => fault.startsWith("/docsite"));
  if (faults.length > 0) throw new UserError(listed(faults, 3), { file: wiki.configFile, remedy: "Mend the setting" });
  const stated = Object.fromEntries(Object.entries(asRecord(docsite)).filter(([, value]) => value !== null));
  if (leavesFolder(tidyPath(asString(stated.contentRoot) ?? ""))) {
    const remedy = "Give a relative path without ..";
    throw new UserError("docsite.contentRoot leads outside the project", { file: wiki.configFile, remedy });
  }
  const contentRoot = contentRootOf(wiki);
  const { root } = wiki.config;
  return {
    ...DEFAULTS,
    ...stated,
    title: asString(stated.title) || defaultTitle(wiki),
    contentRoot,
    folder: contentRoot === root ? wiki.root : targetFolder(pathInside(wiki.project, contentRoot)),
    wikiFolder: isUnder(contentRoot, root) ? pathFrom(contentRoot, root) : null,
    defaultVisibility: (dig(stated, "annotations", "defaultVisibility") ?? "public") as Visibility,
    allowAnonymous: dig(stated, "annotations", "allowAnonymous") !== false,
  };
}
