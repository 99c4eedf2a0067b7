import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { UserError } from "../core/errors.ts";
import { parseJson } from "../core/formats/json.ts";
import { lineEnding, withLineEnding } from "../core/lines.ts";
import { isInside, pathInside, realLocation, relativePath } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import { asRecord, asString } from "../core/values.ts";
import { listed } from "../core/wording.ts";
import { encodeLike, writableMode, writeAtomic } from "../core/write.ts";
import { configFaults } from "./lint/rules/config.ts";
import { CONFIG_NAME, DEFAULT_ROOT, locateWiki } from "./locate.ts";
import { appendLog } from "./log.ts";
import { builtInProfile, fillTemplate, loadProfile, type Profile, settingsOf } from "./profiles.ts";
import { scaffoldFiles } from "./scaffold.ts";
import { refreshIndex } from "./search/store.ts";
import { hasFile, inProject, loadWiki, readConfigFile, type Wiki } from "./wiki.ts";

export interface InitOptions {
  /** A profile's name or file. */
  profile?: string;
  /** A config to use as it is. */
  config?: string;
  /** Add what is absent to a wiki that exists. */
  missing?: boolean;
}

export interface InitResult {
  profile: string;
  root: string;
  created: string[];
  /** Files that were there already. */
  skipped: string[];
  /** Files that a block was appended to. */
  updated: string[];
}

export const INSTRUCTIONS = "CLAUDE.md";
const MARK = "<!-- bearings-wiki -->";

/** With a config alone, its folders come from it and its guides from the profile that it names, if that is one of ours. */
function profileFor(settings: unknown): Profile {
  const name = asString(asRecord(settings).profile) ?? "custom";
  return (
    builtInProfile(name) ?? {
      name,
      description: "This project's knowledge, kept as linked pages.",
      config: {},
      folders: {},
    }
  );
}

/** The project's instructions with a pointer to the wiki, or null to leave them be. */
function instructionsFor(wiki: Wiki, isMissingOnly: boolean): Buffer | null {
  const path = join(wiki.project, INSTRUCTIONS);
  const block = `${MARK}\n${fillTemplate("claude", { root: wiki.config.root, index: wiki.config.index.path })}<!-- /bearings-wiki -->\n`;
  if (!isInside(wiki.project, realLocation(path))) return null;
  // Claude Code stops reading AGENTS.md as soon as a CLAUDE.md appears beside it.
  if (!existsSync(path)) return existsSync(join(wiki.project, "AGENTS.md")) ? null : Buffer.from(block);
  const { text } = readText(path, { shownAs: INSTRUCTIONS });
  if (isMissingOnly || text.includes(MARK)) return null;
  writableMode(path, INSTRUCTIONS);
  const gap = text === "" ? "" : /[\r\n]$/.test(text) ? "\n" : "\n\n";
  return encodeLike(path, text + withLineEnding(gap + block, lineEnding(text)), INSTRUCTIONS);
}

/** Scaffolds a wiki in `folder`. It replaces no file, and checks all that it can before it writes the first. */
export async function initWiki(folder: string, options: InitOptions = {}): Promise<InitResult> {
  const chosen = options.profile === undefined ? null : loadProfile(options.profile);
  const existing = locateWiki(folder);
  if (!options.missing && (existing || existsSync(join(folder, DEFAULT_ROOT)))) {
    const file = existing ? join(existing.project, existing.configFile) : DEFAULT_ROOT;
    throw new UserError("a wiki exists already", {
      file,
      remedy: "Pass --missing to add only the files that it lacks",
    });
  }
  const given = options.config && parseJson(readText(options.config).text, options.config);
  const settings = existing ? readConfigFile(existing) : (given ?? settingsOf(chosen ?? loadProfile("generic")));
  const wiki = loadWiki(existing ?? { project: folder, configFile: CONFIG_NAME }, settings);
  const faults = existing ? [] : configFaults(settings, wiki.config);
  if (faults.length > 0) {
    throw new UserError(listed(faults, 5), {
      file: options.config ?? options.profile,
      remedy: "See schemas/memex.config.schema.json",
    });
  }
  const profile = existing
    ? (builtInProfile(wiki.config.profile) ?? chosen ?? profileFor(settings))
    : (chosen ?? profileFor(settings));
  const isNeeded = (path: string, place: string): boolean =>
    !path.endsWith("/.gitkeep") || !existsSync(dirname(place)) || readdirSync(dirname(place)).length === 0;
  const planned = [...scaffoldFiles(wiki.config, profile)]
    .map(([path, text]) => ({ path, text, place: pathInside(wiki.root, path), isPresent: hasFile(wiki, path) }))
    .filter(({ path, place }) => isNeeded(path, place));
  const hadInstructions = existsSync(join(wiki.project, INSTRUCTIONS));
  const instructions = instructionsFor(wiki, options.missing === true);

  const absent = planned.filter(({ isPresent }) => !isPresent);
  for (const { path, place, text } of absent) writeAtomic(place, text, inProject(wiki, path));
  if (instructions) writeAtomic(join(wiki.project, INSTRUCTIONS), instructions, INSTRUCTIONS);
  if (!existing) writeAtomic(pathInside(wiki.project, CONFIG_NAME), `${JSON.stringify(settings, null, 2)}\n`);
  if (absent.some(({ path }) => path === wiki.config.log.path))
    appendLog(wiki, "init", `${wiki.config.profile} profile`);
  await refreshIndex(wiki);

  const result: InitResult = {
    profile: wiki.config.profile,
    root: wiki.config.root,
    created: [],
    skipped: [],
    updated: [],
  };
  result[existing ? "skipped" : "created"].push(wiki.configFile);
  for (const { path, isPresent } of planned) result[isPresent ? "skipped" : "created"].push(inProject(wiki, path));
  // CLAUDE.md is often a link to AGENTS.md, and that is then the file that git shows as changed.
  if (instructions && hadInstructions)
    result.updated.push(relativePath(wiki.project, realLocation(join(wiki.project, INSTRUCTIONS))));
  else if (instructions || hadInstructions) result[instructions ? "created" : "skipped"].push(INSTRUCTIONS);
  return result;
}
