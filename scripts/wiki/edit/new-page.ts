import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { joinPath } from "../../core/paths.ts";
import { escapeMarkdown } from "../../core/reporters/markdown.ts";
import { asString, dig } from "../../core/values.ts";
import { datedName } from "../dates.ts";
import { fieldText, setFields } from "../fields.ts";
import { ITEM_KINDS } from "../items.ts";
import { isPage, isRaw, readmeFolderOf } from "../layout.ts";
import { pluralOf, slugify } from "../names.ts";
import { listFiles, tryReadPage } from "../pages.ts";
import { builtInProfile, typeFoldersOf } from "../profiles.ts";
import { hasFile, type Wiki } from "../wiki.ts";

export interface NewFields extends Record<string, string> {
  title: string;
  slug: string;
  type: string;
  status: string;
}

export function newPageText(fields: NewFields, body: string): string {
  const { title, slug, type, status, ...extra } = fields;
  const all = { title, slug, type, status, owner: "unassigned", created: dayOf(), updated: dayOf(), ...extra };
  return setFields(`# ${escapeMarkdown(title)}\n${body.trim() && `\n${body.trim()}\n`}`, all);
}

export function slugFor(wiki: Wiki, title: string): string {
  const slug = slugify(title, wiki.config.naming.asciiOnly);
  if (slug) return slug;
  throw new UserError(`"${title}" has no letters or digits to make a name from`, { remedy: "Give one with --slug" });
}

/** `slug`, or with its type added if another page has that already. */
export async function freeSlug(wiki: Wiki, slug: string, type: string): Promise<string> {
  const taken = new Set<string | null>();
  for (const path of listFiles(wiki).filter((file) => isPage(file) && !isRaw(file))) {
    taken.add(fieldText((await tryReadPage(wiki, path))?.fields ?? {}, "slug"));
  }
  let free = slug;
  for (let count = 1; taken.has(free); count++) free = `${slug}-${slugify(type)}${count > 1 ? `-${count}` : ""}`;
  return free;
}

export function checkType({ config }: Wiki, type: string): void {
  const allowed = config.frontmatter.enum.type;
  if (!allowed || allowed.includes(type)) return;
  throw new UserError(`this wiki has no type "${type}"`, { remedy: `Choose from ${allowed.join(", ")}` });
}

/** From the config, else the profile of its name, else a folder that is named after the type. */
function folderOfType(wiki: Wiki, type: string): string {
  const { config } = wiki;
  const profile = builtInProfile(config.profile);
  const shared = {
    rule: ".rules",
    ...Object.fromEntries(Object.values(ITEM_KINDS).map((kind) => [kind.type, kind.folder])),
  };
  const stated = asString(dig({ ...shared, ...(profile && typeFoldersOf(profile)), ...config.typeFolders }, type));
  const names = [pluralOf(type), type];
  const known = [
    ...config.readmeRequired.map((tree) => tree.replace(/\/\*$/, "")),
    ...config.allowedTopLevel.flatMap((top) => [
      top,
      ...names.map((name) => `${top}/${name}`).filter((path) => hasFile(wiki, path)),
    ]),
  ];
  const folder = stated ?? known.find((path) => names.includes(path.replace(/^.*\/|^\./, "")));
  if (folder) return folder;
  throw new UserError(`no folder is known for the type "${type}"`, {
    remedy: `Give --in FOLDER, or add it to typeFolders in ${wiki.configFile}`,
  });
}

/** Where a new page of this type goes. */
export function placeFor(wiki: Wiki, type: string, slug: string, chosenFolder?: string): string {
  const folder = chosenFolder ?? folderOfType(wiki, type);
  const date = datedName(wiki.config.datedFolders.format);
  if (folder.endsWith(".md")) return joinPath(folder.replaceAll("{date}", date).replaceAll("{slug}", slug));
  if (wiki.config.datedFolders.paths.includes(folder)) return joinPath(folder, date, `${slug}.md`);
  const readme = joinPath(folder, slug, "README.md");
  return readmeFolderOf(wiki.config, readme) === joinPath(folder, slug) ? readme : joinPath(folder, `${slug}.md`);
}
