import { unique } from "../core/collections.ts";
import { isUnder } from "../core/paths.ts";
import { bullets, code, escapeMarkdown, table } from "../core/reporters/markdown.ts";
import { asString } from "../core/values.ts";
import type { WikiConfig } from "./config.ts";
import { newPageText } from "./edit/new-page.ts";
import { isAllowedTopLevel } from "./guards/placement.ts";
import { ACTIONS, placeName, QUESTIONS } from "./layout.ts";
import { routeFrom } from "./links/resolver.ts";
import { LOG_PREAMBLE } from "./log.ts";
import { slugify } from "./names.ts";
import { fillTemplate, type Profile } from "./profiles.ts";
import { EMPTY_SECTION, linkFrom } from "./sections.ts";

const SHARED_FOLDERS: Profile["folders"] = {
  [QUESTIONS]: { holds: "What is not known yet, one question to a file" },
  [ACTIONS]: { holds: "What only a person can do" },
  ".rules": { holds: "How this wiki and its project are kept" },
};

/** The profile's folders that the config allows, and those that only the config names. */
function foldersOf(config: WikiConfig, profile: Profile): string[] {
  const named = [
    ...config.readmeRequired.map((tree) => tree.replace(/\/?\*.*/, "")),
    ...config.datedFolders.paths,
    ...Object.values(config.typeFolders).map((place) => asString(place)?.replace(/\/(?:\{.*|[^/]*\.md)$/, "") ?? ""),
  ];
  const inner = [...Object.keys(profile.folders), ...named].filter(
    (folder) => folder && isAllowedTopLevel(config, folder.split("/")[0] ?? ""),
  );
  const top = config.allowedTopLevel.filter(
    (name) => !/.\.\w+$|^\.state$/.test(name) && !inner.some((folder) => isUnder(name, folder)),
  );
  return unique([...inner, ...top, QUESTIONS]);
}

function folderMap(config: WikiConfig, profile: Profile): string {
  const rows = foldersOf(config, profile).map((folder) => {
    const type = Object.keys(config.typeFolders).find((key) => config.typeFolders[key] === folder);
    const about = profile.folders[folder] ?? SHARED_FOLDERS[folder];
    const dated = config.datedFolders.paths.includes(folder) && `<${config.datedFolders.format}>/`;
    const shape = dated || (config.readmeRequired.includes(`${folder}/*`) ? "<slug>/README.md" : "");
    const pageType = type ?? about?.type;
    return [code(`${folder}/${shape}`), about?.holds ?? "", pageType ? code(pageType) : ""];
  });
  return table(["Place", "Holds", "Type"], rows);
}

/** A guide is a `rule` page, with values that this config accepts in every field that it requires. */
function guidePage({ frontmatter }: WikiConfig, title: string, slug: string, body: string): string {
  const usual = ["title", "slug", "owner", "created", "updated"];
  const wanted: Record<string, string> = { type: "rule", status: "active" };
  const values = unique([
    ...Object.keys(wanted),
    ...frontmatter.required.filter((field) => !usual.includes(field)),
  ]).map((field) => {
    const [value, allowed] = [wanted[field] ?? "none", frontmatter.enum[field]];
    return [field, !allowed || allowed.includes(value) ? value : allowed[0]];
  });
  return newPageText({ title, slug, ...Object.fromEntries(values) }, body);
}

/** Every file of a new wiki, by wiki path. */
export function scaffoldFiles(config: WikiConfig, profile: Profile): Map<string, string> {
  const ownPages = Object.entries(profile.pages ?? {}).filter(([path]) =>
    isAllowedTopLevel(config, path.split("/")[0] ?? ""),
  );
  const values = {
    description: profile.description,
    index: routeFrom("README.md", config.index.path),
    log: routeFrom("README.md", config.log.path),
    folders: folderMap(config, profile),
    required: config.frontmatter.required.map(code).join(", "),
    guides: bullets(ownPages.map(([path, { title }]) => linkFrom("AGENTS.md", path, title))),
    events: (profile.events ?? []).map(({ when, write }) => `| ${when} | ${write} |\n`).join(""),
    forbidden: (profile.forbidden ?? []).map((rule) => `- ${rule}\n`).join(""),
  };
  const guide = (template: string, title: string, slug: string): string =>
    guidePage(config, title, slug, fillTemplate(template, values));
  const sections = config.index.sections.map(({ name }) => {
    const line =
      name === "Recent Activity" ? `*See the ${linkFrom(config.index.path, config.log.path, "log")}.*` : EMPTY_SECTION;
    return `\n## ${escapeMarkdown(name)}\n\n${line}\n`;
  });
  const files = new Map([
    ["README.md", guide("readme", "About this wiki", "about-this-wiki")],
    ["AGENTS.md", guide("agents", "Keeping this wiki", "keeping-this-wiki")],
    [config.index.path, `# Index\n${sections.join("")}`],
    [config.log.path, LOG_PREAMBLE],
    [`${QUESTIONS}/README.md`, guide("questions", "Open questions", "about-open-questions")],
    [".state/.gitignore", "*\n"],
  ]);
  if (config.allowedTopLevel.includes(ACTIONS))
    files.set(`${ACTIONS}/README.md`, guide("actions", "Owner actions", "about-owner-actions"));
  for (const [path, { title, body }] of ownPages)
    files.set(path, guidePage(config, title, slugify(title) || placeName(path), body));
  // Git keeps no empty folder.
  for (const folder of foldersOf(config, profile)) {
    if (![...files.keys()].some((path) => isUnder(folder, path))) files.set(`${folder}/.gitkeep`, "");
  }
  return files;
}
