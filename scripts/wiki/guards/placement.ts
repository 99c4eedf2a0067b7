import { readdirSync } from "node:fs";
import { memoize } from "../../core/collections.ts";
import { stemOf } from "../../core/paths.ts";
import { DEFAULTS, type WikiConfig } from "../config.ts";
import { datedName, isDatedName } from "../dates.ts";
import { AUDITS, isIndexOrLog, isMachinery, readmeFolderOf } from "../layout.ts";
import { isKebabCase, kebabCase } from "../names.ts";
import { hasFile, inProject, onDisk, type Wiki } from "../wiki.ts";
import type { Fault, Guard } from "./guard.ts";

export interface PlacementFault extends Fault {
  /** The folder or file at fault, which many files may share. */
  place: string;
}

interface Segment {
  name: string;
  parent: string;
  place: string;
  isFile: boolean;
}

const ALWAYS_TOP_LEVEL = [...DEFAULTS.allowedTopLevel, AUDITS, ".inbox", ".autopilot", "next-session.md"];
const ALWAYS_NAMED = ["README.md", "AGENTS.md", "CHANGELOG.md", "CONVENTIONS.md"];

export function isAllowedTopLevel(config: WikiConfig, name: string): boolean {
  const own = [config.index.path, config.log.path].map((path) => path.split("/")[0] ?? "");
  const allowed = [...config.allowedTopLevel, ...ALWAYS_TOP_LEVEL, ...own];
  return config.allowedTopLevel.length === 0 || allowed.some((entry) => entry.normalize() === name.normalize());
}

/** Null for a pattern that is absent or will not compile: lint reports the latter. */
export const namePattern = memoize((source: string): RegExp | null => {
  for (const flags of source ? ["u", ""] : []) {
    try {
      return new RegExp(source, flags);
    } catch {
      // Some patterns compile only without the Unicode flag.
    }
  }
  return null;
});

function topLevelFault(wiki: Wiki, { name, parent, place }: Segment): PlacementFault | null {
  if (parent || isAllowedTopLevel(wiki.config, name)) return null;
  const folders = wiki.config.allowedTopLevel.filter((entry) => !entry.endsWith(".md") && entry !== ".state");
  return {
    rule: "top-level",
    place,
    message: `"${name}" is not allowed directly in ${wiki.config.root}/.`,
    fix: `Put it under one of: ${folders.join(", ")}. Or ask the user to add it to allowedTopLevel in ${wiki.configFile}.`,
  };
}

function datedFault({ config }: Wiki, { name, parent, place, isFile }: Segment): PlacementFault | null {
  const { paths, format } = config.datedFolders;
  if (!paths.includes(parent) || name === "README.md" || name.startsWith(".")) return null;
  if (paths.some((path) => `${path}/`.startsWith(`${place}/`))) return null;
  if (isDatedName(format, isFile ? stemOf(name) : name)) return null;
  return {
    rule: "dated-folder",
    place,
    message: `"${name}" is not a real date in the format ${format}, which ${parent}/ requires.`,
    fix: `Use a folder such as ${parent}/${datedName(format)}/.`,
  };
}

function nameFault({ config }: Wiki, { name, parent, place, isFile }: Segment): PlacementFault | null {
  const { exceptions, asciiOnly, filePattern, folderPattern } = config.naming;
  const stem = isFile ? stemOf(name) : name;
  if (name.startsWith(".") || exceptions.includes(name) || ALWAYS_NAMED.includes(name)) return null;
  if (!parent && config.allowedTopLevel.includes(name)) return null;
  const { paths, format } = config.datedFolders;
  // Lint saves its reports in dated folders whether or not the profile has any.
  if ((paths.includes(parent) || parent === AUDITS) && isDatedName(format, stem)) return null;
  const fault = (message: string, fix: string): PlacementFault => ({ rule: "name", place, message, fix });
  const pattern = namePattern(isFile ? filePattern : folderPattern);
  if (pattern) {
    if (pattern.test(name) || pattern.test(stem)) return null;
    const key = isFile ? "filePattern" : "folderPattern";
    return fault(`"${name}" does not match naming.${key}.`, `Choose a name that matches ${pattern.source}.`);
  }
  const extension = name.slice(stem.length);
  if (isKebabCase(stem, asciiOnly) && /^(?:\.[a-z0-9]+)?$/.test(extension)) return null;
  const better = kebabCase(stem, asciiOnly);
  return fault(
    `"${name}" is not ${asciiOnly ? "ASCII " : ""}kebab-case${isFile ? " with a lower-case extension" : ""}.`,
    better ? `Name it "${better}${extension.toLowerCase()}".` : "Use lower-case words joined by single hyphens.",
  );
}

function lookalikeFault(wiki: Wiki, { name, parent, place }: Segment): PlacementFault | null {
  if (name.normalize("NFC") === name.normalize("NFD") || !hasFile(wiki, parent)) return null;
  const isTwin = (sibling: string): boolean => sibling !== name && sibling.normalize() === name.normalize();
  const twin = readdirSync(onDisk(wiki, parent)).find(isTwin);
  if (!twin) return null;
  const message = `"${name}" differs from its sibling only by Unicode normalisation; on macOS they are one file.`;
  return { rule: "name", place, message, fix: `Use the existing "${twin}", or choose another name.` };
}

function readmeFault(wiki: Wiki, path: string): PlacementFault[] {
  const folder = readmeFolderOf(wiki.config, path);
  if (folder === null || path === `${folder}/README.md` || hasFile(wiki, `${folder}/README.md`)) return [];
  const message = `${inProject(wiki, folder)}/ has no README.md, which must be its first file.`;
  const fix = `Write ${inProject(wiki, folder)}/README.md first, with its front matter.`;
  return [{ rule: "readme-first", place: folder, message, fix }];
}

/** The four rules on where a file lies and what it is called. */
export function placementFaults(wiki: Wiki, path: string): PlacementFault[] {
  if (isMachinery(path) || isIndexOrLog(wiki.config, path) || inProject(wiki, path) === wiki.configFile) return [];
  const names = path.split("/");
  const segments = names.map((name, at) => ({
    name,
    parent: names.slice(0, at).join("/"),
    place: names.slice(0, at + 1).join("/"),
    isFile: at === names.length - 1,
  }));
  const checks = [topLevelFault, datedFault, nameFault, lookalikeFault];
  const faults = checks.flatMap((check) => segments.flatMap((segment) => check(wiki, segment) ?? []));
  return [...faults, ...readmeFault(wiki, path)].filter(({ rule }) => wiki.config.guards[rule] !== "off");
}

/** Only new files are judged, so that old pages stay editable. */
export const placementGuard: Guard = ({ wiki, path, isNew }) => (path && isNew ? placementFaults(wiki, path) : []);
