import { UserError } from "../../core/errors.ts";
import { bullets, escapeMarkdown, paragraphs } from "../../core/reporters/markdown.ts";
import { oneLine } from "../../core/wording.ts";
import { readDay } from "../dates.ts";
import { ITEM_KINDS } from "../items.ts";
import { type ItemKind, isPage, isRaw } from "../layout.ts";
import { appendLog } from "../log.ts";
import { parsePage, tryReadPage } from "../pages.ts";
import { fillTemplate } from "../profiles.ts";
import { linkFrom } from "../sections.ts";
import { inProject, type Wiki } from "../wiki.ts";
import { indexRewrite } from "./index-entries.ts";
import { withEditLock } from "./lock.ts";
import { checkType, freeSlug, newPageText, placeFor, slugFor } from "./new-page.ts";
import { destinationTyped, sourceTyped } from "./paths.ts";
import { checkNewPlace, saveAll } from "./save.ts";

export interface PageRequest {
  /** A page type, `question` or `action`. */
  kind: string;
  title: string;
  slug?: string;
  folder?: string;
  owner?: string;
  summary?: string;
  related?: readonly string[];
  due?: string;
  severity?: string;
}

export interface CreatedPage {
  path: string;
  slug: string;
  type: string;
}

async function relatedLinks(wiki: Wiki, from: string, names: readonly string[]): Promise<string> {
  const links: string[] = [];
  for (const name of names) {
    const path = sourceTyped(wiki, name);
    if (path === null) throw new UserError("no such file in the project", { file: name, remedy: "Check --related" });
    const page = isPage(path) && !path.startsWith("..") ? await tryReadPage(wiki, path) : null;
    links.push(linkFrom(from, path, page?.title ?? inProject(wiki, path)));
  }
  return bullets(links);
}

function itemFields(kind: ItemKind, { due, severity = "medium" }: PageRequest): Record<string, string> {
  if (kind === "question") return { status: "open" };
  if (due && readDay(due) !== due)
    throw new UserError(`--due cannot be "${due}"`, { remedy: "Give a day as YYYY-MM-DD" });
  return { status: "pending", severity, target_close_date: due ?? "<unscheduled>" };
}

/** Makes a page in its type's place, with valid front matter, and lists it in the index. */
export function createPage(wiki: Wiki, request: PageRequest): Promise<CreatedPage> {
  return withEditLock(wiki, async () => {
    const kinds: ItemKind[] = ["question", "action"];
    const item = kinds.find((kind) => kind === request.kind || ITEM_KINDS[kind].type === request.kind);
    const type = item ? ITEM_KINDS[item].type : request.kind;
    if (!item) checkType(wiki, type);
    const title = oneLine(request.title);
    const name = slugFor(wiki, request.slug ?? title);
    const path = placeFor(wiki, type, name, request.folder && destinationTyped(wiki, request.folder));
    checkNewPlace(wiki, path);

    const related = await relatedLinks(wiki, path, request.related ?? []);
    const summary = escapeMarkdown(request.summary ?? "");
    const body = item
      ? fillTemplate(item, { summary, related, title: escapeMarkdown(title) })
      : paragraphs(summary, related && `## Related\n\n${related}`);
    const statuses = wiki.config.frontmatter.enum.status ?? [];
    const fields = {
      title,
      slug: await freeSlug(wiki, name, type),
      type,
      status: statuses.includes("draft") ? "draft" : (statuses[0] ?? "draft"),
      ...(item && itemFields(item, request)),
      ...(item === "action" && { blocks: request.related?.join(", ") ?? "" }),
      ...(request.owner && { owner: request.owner }),
    };
    const text = newPageText(fields, body);
    const listed = await parsePage(path, newPageText(fields, ""));
    const entry = { ...listed, fields: { ...listed.fields, summary: request.summary } };
    saveAll(wiki, [{ path, text }, ...(isRaw(path) ? [] : [indexRewrite(wiki, [entry])])]);
    if (item) appendLog(wiki, item === "question" ? "open-question" : "owner-action", title);
    return { path: inProject(wiki, path), slug: fields.slug, type };
  });
}
