import { compareText, groupBy } from "../../../core/collections.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { nameOf } from "../../../core/paths.ts";
import { readDay } from "../../dates.ts";
import { type Item, itemOf } from "../../items.ts";
import { isIndexOrLog, RULES } from "../../layout.ts";
import { slugify } from "../../names.ts";
import { sectionName, sectionSlug } from "../../sections.ts";
import type { SitePage } from "./page.ts";
import { derived, listedPages, type Site } from "./site.ts";
import { byTitle } from "./tree.ts";

const RECENT = "recent-activity";

export interface SiteSection {
  name: string;
  slug: string;
  pages: SitePage[];
  /** Its pages are in order of time, and not shown as a tree. */
  isRecent: boolean;
}

export interface SiteItem extends Item {
  page: SitePage;
}

function lastUpdated(pages: readonly SitePage[]): SitePage[] {
  return pages
    .flatMap((page) => (readDay(page.updated) ? { page, key: `${readDay(page.updated)} ${page.updated}` } : []))
    .sort((a, b) => compareText(b.key, a.key))
    .slice(0, WIKI_SITE_LIMITS.recentPages)
    .map(({ page }) => page);
}

/** The configured sections, then one for each other type, then the pages that have none. */
export const sectionsOf = derived((site: Site): SiteSection[] => {
  const { config } = site.wiki;
  const pages = listedPages(site).filter(({ path }) => !isIndexOrLog(config, path));
  const groups = groupBy(pages, (page) => sectionName(config, page));
  const others = [...groups.keys()]
    .filter((name) => !config.index.sections.some((section) => section.name === name))
    .sort((a, b) => Number(a === "Uncategorised") - Number(b === "Uncategorised") || compareText(a, b));
  const taken = new Set<string>();
  return [...config.index.sections, ...others.map((name) => ({ name }))].map((section) => {
    // A slug names a folder of the export, so it may not climb.
    const stem = sectionSlug(section).replace(/[/\\]|^\.+/g, "-") || "section";
    let slug = stem;
    for (let count = 2; taken.has(slug); count++) slug = `${stem}-${count}`;
    taken.add(slug);
    const isRecent = slugify(section.name) === RECENT || slug === RECENT;
    return {
      name: section.name,
      slug,
      isRecent,
      pages: isRecent ? lastUpdated(pages) : (groups.get(section.name) ?? []),
    };
  });
});

/** Questions, owner actions and rules. Their lists show them even where dot-folders are hidden from the tree. */
export const backlogOf = derived((site: Site) => {
  const pages = [...site.pages.values()].filter((page) => !page.isPrivate);
  const items = pages
    .flatMap((page) => (itemOf(page) as SiteItem | null) ?? [])
    .sort((a, b) => compareText(a.created ?? "~", b.created ?? "~"));
  const of = (kind: Item["kind"]): { open: SiteItem[]; closed: SiteItem[] } => ({
    open: items.filter((item) => item.kind === kind && item.isOpen),
    closed: items.filter((item) => item.kind === kind && !item.isOpen).reverse(),
  });
  const rules = pages.filter(({ path }) => path.startsWith(`${RULES}/`) && nameOf(path) !== "README.md").sort(byTitle);
  return { questions: of("question"), actions: of("action"), rules };
});
