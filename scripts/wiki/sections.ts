import { escapeMarkdown } from "../core/reporters/markdown.ts";
import type { IndexSection, WikiConfig } from "./config.ts";
import { encodeDestination, routeFrom } from "./links/resolver.ts";
import { pluralOf, slugify } from "./names.ts";
import { type Page, summaryOf } from "./pages.ts";

export const EMPTY_SECTION = "*Nothing here yet.*";

export const sectionSlug = (section: IndexSection): string => section.slug ?? slugify(section.name);

/** The configured section that a page belongs to. */
export function configuredSection(config: WikiConfig, page: Pick<Page, "path" | "type">): IndexSection | undefined {
  const { sections } = config.index;
  const type = page.type ?? "";
  const plural = type && pluralOf(slugify(type));
  const folders = page.path.split("/").slice(0, -1);
  return (
    sections.find((section) => section.types?.includes(type)) ??
    sections.find((section) => slugify(section.name) === plural) ??
    sections.find((section) => plural && slugify(section.name).endsWith(`-${plural}`)) ??
    sections.find((section) => folders.some((folder) => folder.replace(/^\./, "") === sectionSlug(section)))
  );
}

/** The heading to list a page under: its configured section, else one named after its type. */
export function sectionName(config: WikiConfig, page: Pick<Page, "path" | "type">): string {
  const configured = configuredSection(config, page);
  if (configured) return configured.name;
  if (page.type === "project-owner-action") return "Project-owner actions";
  const type = slugify(page.type ?? "");
  if (!type) return "Uncategorised";
  return pluralOf(type).replace(/(^|-)(.)/g, (_, dash: string, first: string) => (dash && " ") + first.toUpperCase());
}

/** A Markdown link, as it must be written in the page at `from`. */
export function linkFrom(from: string, to: string, label: string): string {
  return `[${escapeMarkdown(label)}](${encodeDestination(routeFrom(from, to))})`;
}

export function indexEntry(config: WikiConfig, page: Page): string {
  const summary = summaryOf(page);
  return `- ${linkFrom(config.index.path, page.path, page.title)}${summary && ` — ${escapeMarkdown(summary)}`}`;
}
