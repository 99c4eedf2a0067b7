import { existsSync, readdirSync } from "node:fs";
import { UserError } from "../core/errors.ts";
import { parseYaml } from "../core/formats/yaml.ts";
import { withLineEnding } from "../core/lines.ts";
import { pluginPath } from "../core/plugin.ts";
import { schemaFaults } from "../core/schemas.ts";
import { readText } from "../core/text.ts";
import { listed } from "../core/wording.ts";
import { DEFAULT_ROOT } from "./locate.ts";

/** A wiki's starting point, as schemas/wiki-profile.schema.json describes it. */
export interface Profile {
  name: string;
  description: string;
  config: Record<string, unknown>;
  folders: Record<string, { holds: string; type?: string; file?: string }>;
  /** What calls for which page. */
  events?: { when: string; write: string }[];
  forbidden?: string[];
  pages?: Record<string, { title: string; body: string }>;
}

const PROFILES = "templates/wiki/profiles";

export function profileNames(): string[] {
  return readdirSync(pluginPath(PROFILES))
    .map((file) => file.replace(/\.yaml$/, ""))
    .sort();
}

export function builtInProfile(name: string): Profile | null {
  if (!profileNames().includes(name)) return null;
  return parseYaml(readText(pluginPath(PROFILES, `${name}.yaml`)).text, name) as Profile;
}

/** One of ours by name, or a user's own from a YAML or JSON file. */
export function loadProfile(name: string): Profile {
  const builtIn = builtInProfile(name);
  if (builtIn) return builtIn;
  if (!/\.(?:ya?ml|json)$/i.test(name) || !existsSync(name)) {
    throw new UserError(`unknown profile "${name}"`, {
      remedy: `Choose from ${profileNames().join(", ")}, or name a profile's YAML file`,
    });
  }
  const profile = parseYaml(withLineEnding(readText(name).text, "\n"), name);
  const faults = schemaFaults("wiki-profile", profile);
  if (faults.length === 0) return profile as Profile;
  throw new UserError(listed(faults, 5), { file: name, remedy: "See schemas/wiki-profile.schema.json" });
}

export function typeFoldersOf({ folders }: Profile): Record<string, string> {
  const places = Object.entries(folders).flatMap(([folder, { type, file }]) =>
    type ? [[type, file ? `${folder}/${file}` : folder]] : [],
  );
  return Object.fromEntries(places);
}

/** The memex.config.json that a profile starts with. */
export function settingsOf(profile: Profile): Record<string, unknown> {
  return {
    version: "1",
    profile: profile.name,
    root: DEFAULT_ROOT,
    ...profile.config,
    typeFolders: typeFoldersOf(profile),
  };
}

/** A skeleton from templates/wiki/pages, with each `{{name}}` filled in. */
export function fillTemplate(name: string, values: Record<string, string>): string {
  return withLineEnding(readText(pluginPath("templates/wiki/pages", `${name}.txt`)).text, "\n")
    .replace(/\{\{(\w+)\}\}/g, (_, key: string) => values[key] ?? "")
    .replace(/\n{3,}/g, "\n\n");
}
