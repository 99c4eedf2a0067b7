import { addTo, compareText, lazy, unique } from "../../core/collections.ts";
import { foldersUpFrom, joinPath, nameOf, parentOf, pathFrom } from "../../core/paths.ts";
import { isRaw, placeName } from "../layout.ts";

export interface LinkTarget {
  form: "markdown" | "wikilink";
  /** As the page has it, with any `#heading` but no label. */
  target: string;
}

export type Resolution =
  /** `rivals` are other pages that a wikilink's name fits as well. */
  | { kind: "page"; path: string; rivals: string[] }
  /** An asset or a folder. Outside the wiki, its path starts with `..`. */
  | { kind: "file"; path: string }
  | { kind: "external" }
  | { kind: "dead" };

export interface NamedPage {
  path: string;
  slug: string;
  title: string;
  aliases: readonly string[];
}

export interface LinkSpace {
  pages: readonly NamedPage[];
  /** All files, so that `![[chart.png]]` can be found by name. */
  files?: readonly string[];
  /** Whether anything else exists at this path. */
  exists?: (path: string) => boolean;
  /** The wiki's folder in the project. A link that starts with `/` may start at either. */
  rootPath: string;
  /** For a site that shows more than the wiki, and whose paths start above it: where the wiki lies in them. */
  wikiFolder?: string;
}

export type Resolver = (from: string, link: LinkTarget) => Resolution;

const nfc = (text: string): string => text.normalize("NFC");
const fold = (name: string): string => nfc(name).toLowerCase();

export function percentDecode(text: string): string {
  if (!text.includes("%")) return text;
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** Escapes only what would end or change a Markdown destination, so that other scripts stay readable. */
export function encodeDestination(path: string): string {
  const encode = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("");
  return path.replace(/[\s%()<>#?\\|:&]/g, encode);
}

/** The relative path from the page at `from` to `to`, which may lie outside the wiki. */
export function routeFrom(from: string, to: string): string {
  // Below made-up folders, a leading `..` has somewhere to go.
  const base = "\0/".repeat(to.split("/").length);
  return pathFrom(base + parentOf(from), base + to) || ".";
}

/** The one resolver, for lint, graph, moves, hooks and the site. */
export function createResolver(space: LinkSpace): Resolver {
  const { pages, files = [], exists = () => false, rootPath, wikiFolder = "" } = space;
  const isSource = (path: string): boolean => isRaw(wikiFolder ? pathFrom(wikiFolder, path) : path);
  const projectPath = pathFrom(rootPath, "");
  const pagePaths = new Map(pages.map(({ path }) => [nfc(path), path]));
  const filePaths = new Map(files.map((path) => [nfc(path), path]));
  const byName = (namesOf: (page: NamedPage) => readonly string[]): Map<string, string[]> => {
    const paths = new Map<string, string[]>();
    for (const page of pages) for (const name of unique(namesOf(page).map(fold))) addTo(paths, name, page.path);
    return paths;
  };
  const nameTables = lazy(() => [
    byName(({ slug }) => [slug]),
    byName(({ path }) => [placeName(path)]),
    byName(({ title }) => [title]),
    byName(({ aliases }) => aliases),
  ]);
  const filesByName = lazy(() => new Map(files.map((path) => [fold(nameOf(path)), path])));

  const pageAt = (path: string): string | undefined => {
    const key = nfc(path);
    const folder = key && `${key}/`;
    const candidates = [key, `${key}.md`, `${folder}index.md`, `${folder}README.md`];
    return pagePaths.get(candidates.find((candidate) => pagePaths.has(candidate)) ?? "");
  };
  const fileAt = (path: string): string | undefined =>
    filePaths.get(nfc(path)) ?? [path, `${path}.md`].find((candidate) => exists(candidate));

  const asPage = (path: string | undefined, rivals: string[] = []): Resolution | undefined =>
    path === undefined ? undefined : { kind: "page", path, rivals };
  const asFile = (path: string | undefined): Resolution | undefined =>
    path === undefined ? undefined : { kind: "file", path };

  function resolveMarkdown(from: string, target: string): Resolution | undefined {
    if (/^(?:[a-z][a-z0-9+.-]*:|\/\/|www\.)/i.test(target)) return { kind: "external" };
    const path = percentDecode(target.replace(/[#?].*/s, "")).replaceAll("\\", "/");
    if (!path) return asPage(from);
    const bases = path.startsWith("/") ? [wikiFolder, "", projectPath] : [parentOf(from)];
    for (const base of bases) {
      const place = withinWiki(joinPath(base, `./${path}`));
      const found = asPage(pageAt(place)) ?? asFile(fileAt(place));
      if (found) return found;
    }
    return undefined;
  }

  function resolveWikilink(from: string, target: string): Resolution | undefined {
    const name = target.replace(/[#^].*/s, "").trim();
    if (!name) return asPage(from);
    const places = unique(
      [wikiFolder, ...foldersUpFrom(parentOf(from))].map((folder) => joinPath(folder, `./${name}`)),
    );
    const byPath = places.flatMap((place) => pageAt(place) ?? []).map((path) => [path]);
    const key = fold(name).replace(/\.md$/, "");
    const tiers = [...byPath, ...nameTables().map((table) => table.get(key) ?? [])];
    const outsideRaw = tiers.map((tier) => tier.filter((path) => !isSource(path)));
    const [best, ...rivals] = ([...outsideRaw, ...tiers].find((tier) => tier.length > 0) ?? []).toSorted(compareText);
    const file = (): string | undefined => places.map(fileAt).find(Boolean) ?? filesByName().get(fold(name));
    // Obsidian writes the shortest tail of a path that is unique.
    const byTail = (): string | undefined =>
      key.includes("/") ? pages.find(({ path }) => fold(path).endsWith(`/${key}.md`))?.path : undefined;
    return asPage(best, rivals) ?? asFile(file()) ?? asPage(byTail());
  }

  /** A path that leaves the wiki and comes back in, such as `../.memex/a.md`, is the same as one that stayed. */
  function withinWiki(path: string): string {
    const reentry = rootPath && `${projectPath}/${rootPath}/`;
    return reentry && `${path}/`.startsWith(reentry) ? path.slice(reentry.length) : path;
  }

  return (from, { form, target }) =>
    (form === "markdown" ? resolveMarkdown(from, target) : resolveWikilink(from, target)) ?? { kind: "dead" };
}
