import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { lineEnding, withLineEnding } from "../../core/lines.ts";
import { readText } from "../../core/text.ts";
import { fieldText, setFields } from "../fields.ts";
import { isIndexOrLog, isRaw } from "../layout.ts";
import { outlineOf } from "../links/outline.ts";
import { appendLog } from "../log.ts";
import { loadModel } from "../model.ts";
import { parsePage } from "../pages.ts";
import { linkFrom } from "../sections.ts";
import { inProject, onDisk, type Wiki } from "../wiki.ts";
import type { CreatedPage } from "./create.ts";
import { indexRewrite } from "./index-entries.ts";
import { withEditLock } from "./lock.ts";
import { pageTyped } from "./move.ts";
import { checkType, freeSlug, placeFor, slugFor } from "./new-page.ts";
import { destinationTyped, pathTyped } from "./paths.ts";
import { relinked, relocation } from "./relink.ts";
import { checkNewPlace, saveAll } from "./save.ts";

export interface Promoted extends CreatedPage {
  source: string;
}

function withNote(text: string, note: string): string {
  return text + withLineEnding(`${/[\r\n]$/.test(text) ? "" : "\n"}\n> ${note}\n`, lineEnding(text));
}

/** Copies a Markdown file of the project into its type's place as an active page. The source stays, with a pointer. */
export function promote(
  wiki: Wiki,
  name: string,
  type: string,
  options: { slug?: string; folder?: string } = {},
): Promise<Promoted> {
  return withEditLock(wiki, async () => {
    checkType(wiki, type);
    const model = await loadModel(wiki);
    const from = pathTyped(wiki, name) ?? pageTyped(model, name).path;
    if (!/\.(?:md|markdown)$/i.test(from) || isIndexOrLog(wiki.config, from)) {
      throw new UserError("cannot be promoted", {
        file: name,
        remedy: "Name a Markdown file other than the index or log",
      });
    }
    const source = await parsePage(from, readText(onDisk(wiki, from), { shownAs: inProject(wiki, from) }).text);
    const placeName = slugFor(wiki, options.slug ?? source.slug);
    const path = placeFor(wiki, type, placeName, options.folder && destinationTyped(wiki, options.folder));
    checkNewPlace(wiki, path);

    const links = outlineOf(source.text).links.map((link) => ({ ...link, to: model.resolve(from, link) }));
    const copy = relinked(
      source.text,
      links,
      path,
      relocation(model, model.pages, (place) => place),
    );
    const slug = await freeSlug(wiki, placeName, type);
    const fields = {
      title: source.title,
      slug,
      type,
      status: "active",
      ...(!source.fields.owner && { owner: "unassigned" }),
      created: fieldText(source.fields, "created") ?? dayOf(),
      updated: dayOf(),
    };
    const text = withNote(
      setFields(copy, fields),
      `Promoted on ${dayOf()} from ${linkFrom(path, from, inProject(wiki, from))}.`,
    );
    // A source outside the wiki links back from the project's point of view.
    const pointer = linkFrom(inProject(wiki, from), inProject(wiki, path), source.title);
    const marked = isRaw(from)
      ? []
      : [{ path: from, text: withNote(source.text, `Promoted on ${dayOf()} to ${pointer}.`) }];
    saveAll(wiki, [{ path, text }, ...marked, indexRewrite(wiki, [await parsePage(path, text)])]);
    appendLog(wiki, "promote", `${inProject(wiki, from)} to ${inProject(wiki, path)}`);
    return { path: inProject(wiki, path), slug, type, source: inProject(wiki, from) };
  });
}
