import { errorMessage, UserError } from "../../core/errors.ts";
import { type Draft, type Finding, numberFindings } from "../../core/findings.ts";
import { joinPath } from "../../core/paths.ts";
import { plural, truncate } from "../../core/wording.ts";
import { isFrozen } from "../layout.ts";
import { percentDecode } from "../links/resolver.ts";
import { inProject, type Wiki } from "../wiki.ts";
import type { SitePage } from "./content/page.ts";
import { loadSite, type Site } from "./content/site.ts";
import { firstRawHtml } from "./markdown/raw-html.ts";
import { damagedLines } from "./notes/comments.ts";
import { siteSettings } from "./settings.ts";
import { pageScreen } from "./views/page.ts";

export interface Checked {
  pages: number;
  findings: Finding[];
}

const fileOf = ({ settings }: Site, page: SitePage): string => joinPath(settings.contentRoot, page.file);

export function renderError(site: Site, page: SitePage, error: unknown): Draft {
  return {
    rule: "render-error",
    severity: "high",
    file: fileOf(site, page),
    line: null,
    evidence: "",
    message: `The page cannot be shown: ${error instanceof UserError ? error.reason : errorMessage(error)}.`,
    fix: "Mend the file, or leave it out with docsite.ignorePatterns.",
  };
}

export function deadLinks(site: Site, page: SitePage): Draft[] {
  // Sources and the log are never edited, so a link in them cannot be mended and fails no check.
  const isMendable = !isFrozen(site.wiki.config, page.path);
  return site
    .linksOf(page)
    .filter(({ to }) => to.kind === "dead")
    .map(({ form, target, line }) => ({
      rule: "dead-link",
      severity: isMendable ? "high" : "info",
      file: fileOf(site, page),
      line,
      evidence: form === "wikilink" ? `[[${target}]]` : percentDecode(target),
      message: `The link to "${percentDecode(target)}" leads to no page or file.`,
      fix: isMendable
        ? "Point it at an existing page, or write that page."
        : "None: this file is kept as it was written.",
    }));
}

function rawHtml(site: Site, page: SitePage): Draft[] {
  const found = firstRawHtml(page.text);
  if (!found) return [];
  return [
    {
      rule: "raw-html",
      severity: "info",
      file: fileOf(site, page),
      line: found.line,
      evidence: truncate(found.tag, 80),
      message: "The page holds HTML, which the site shows as text so that no page can run a script.",
      fix: isFrozen(site.wiki.config, page.path)
        ? "None: this file is kept as it was written."
        : "Write it as Markdown.",
    },
  ];
}

export const damagedComments = (wiki: Wiki): Draft[] =>
  damagedLines(wiki).map(({ path, lines }) => ({
    rule: "damaged-comment",
    severity: "medium",
    file: inProject(wiki, path),
    line: lines[0] ?? null,
    evidence: "",
    message: `${plural(lines.length, "line")} cannot be read as a comment, and will not be shown.`,
    fix: "Make each line one JSON object with an id, as after a merge conflict.",
  }));

/** Renders every page and keeps none. */
export async function checkSite(wiki: Wiki): Promise<Checked> {
  const site = await loadSite(wiki, siteSettings(wiki));
  const drafts = damagedComments(wiki);
  for (const page of site.pages.values()) {
    for (const draft of [...deadLinks(site, page), ...rawHtml(site, page)]) drafts.push(draft);
    await pageScreen({ site, root: "/", isExport: false, reader: null, part: 1 }, page).catch((error) =>
      drafts.push(renderError(site, page, error)),
    );
  }
  return { pages: site.pages.size, findings: numberFindings("SITE", drafts) };
}
