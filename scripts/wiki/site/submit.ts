import { UserError } from "../../core/errors.ts";
import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { joinPath, pathFrom } from "../../core/paths.ts";
import { bullets, code, paragraphs } from "../../core/reporters/markdown.ts";
import { withEditLock } from "../edit/lock.ts";
import { newPageText } from "../edit/new-page.ts";
import { checkNewPlace, saveAll } from "../edit/save.ts";
import { readHead } from "../fields.ts";
import { describeFieldFaults, fieldFaults, needsFrontmatter } from "../guards/frontmatter.ts";
import { ITEM_KINDS } from "../items.ts";
import { QUESTIONS, RULES } from "../layout.ts";
import { appendLog } from "../log.ts";
import { slugify } from "../names.ts";
import { linkFrom } from "../sections.ts";
import { hasFile } from "../wiki.ts";
import { pageIn, type Site } from "./content/site.ts";

export interface Submission {
  type: "open-question" | "rule";
  title: string;
  body: string;
  author: string;
  owner: string;
  /** A question's `related`, or a rule's `scope`. */
  subject: string;
}

function freeName({ wiki, pages }: Site, folder: string, { title, type }: Submission): string {
  const words = slugify(title, wiki.config.naming.asciiOnly) || type;
  // An `index.md` would stand for its folder.
  const slugs = new Set(["index", "readme", ...[...pages.values()].map(({ slug }) => slug)]);
  const isTaken = (name: string): boolean =>
    slugs.has(name) || [folder, ITEM_KINDS.question.closedFolder].some((place) => hasFile(wiki, `${place}/${name}.md`));
  let name = words;
  for (let count = 2; isTaken(name); count++) {
    const stem = [...words].slice(0, WIKI_LIMITS.slugCharacters - `-${count}`.length).join("");
    name = `${stem.replace(/-$/, "")}-${count}`;
  }
  return name;
}

/** Links to what the reader named, since lint wants a question tied to its pages. */
function relatedFiles(site: Site, from: string, names: string): string {
  const { wiki, settings } = site;
  const entries = names.split(",").flatMap((typed) => {
    const name = typed.trim().replace(/^\[\[|\]\]$/g, "");
    if (!name) return [];
    const to = [
      site.resolve("", { form: "wikilink", target: name }),
      site.resolve("", { form: "markdown", target: `/${name}` }),
    ].find((resolution) => "path" in resolution && resolution.path);
    if (!to || !("path" in to)) return code(name);
    const path = pathFrom(wiki.config.root, joinPath(settings.contentRoot, to.path));
    return linkFrom(from, path, pageIn(site, to.path)?.title ?? name);
  });
  return entries.length > 0 ? `## Related files\n\n${bullets(entries)}` : "";
}

/** Saves a question or rule from a form, and returns its wiki path. */
export function submitPage(site: Site, submission: Submission): Promise<string> {
  const { wiki } = site;
  const { type, title, body, author, owner, subject } = submission;
  return withEditLock(wiki, async () => {
    const folder = type === "rule" ? RULES : QUESTIONS;
    const slug = freeName(site, folder, submission);
    const path = `${folder}/${slug}.md`;
    checkNewPlace(wiki, path);
    const extra: Record<string, string> = subject ? { [type === "rule" ? "scope" : "related"]: subject } : {};
    const text = newPageText(
      { title, slug, type, status: "draft", owner: owner || "unassigned", author, ...extra },
      paragraphs(body, type !== "rule" && relatedFiles(site, path, subject)),
    );
    const faults = needsFrontmatter(wiki.config, path)
      ? fieldFaults(wiki.config, path, (await readHead(text)).fields)
      : [];
    if (faults.length > 0) throw new UserError(describeFieldFaults(wiki.config, path, faults).message);
    saveAll(wiki, [{ path, text }]);
    appendLog(wiki, type, `${title} (by ${author})`);
    return path;
  });
}
