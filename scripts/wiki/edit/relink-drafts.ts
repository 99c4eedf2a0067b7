import { applyEdits } from "../../core/lines.ts";
import { tryReadText } from "../../core/text.ts";
import { listInbox } from "../autopilot/inbox.ts";
import { outlineOf } from "../links/outline.ts";
import type { WikiModel } from "../model.ts";
import { isOwnFile } from "../pages.ts";
import { onDisk } from "../wiki.ts";
import { linkEdits, type Relocation } from "./relink.ts";
import { pathFieldEdits } from "./relink-hidden.ts";
import type { Rewrite } from "./save.ts";

/** The autopilot's drafts are not pages, but their links and their `target` must follow a move too. */
export function draftRewrites(model: WikiModel, after: Relocation): Rewrite[] {
  const { wiki } = model;
  return listInbox(wiki).flatMap(({ path }) => {
    const before = isOwnFile(wiki, path) ? tryReadText(onDisk(wiki, path)) : null;
    if (!before) return [];
    const outline = outlineOf(before);
    const links = outline.links.map((link) => ({ ...link, to: model.resolve(path, link) }));
    const bodyStart = outline.hidden[0]?.[1] ?? 0;
    const text = applyEdits(before, [
      ...linkEdits(before, links, path, after),
      ...pathFieldEdits(model, { path, text: before, bodyStart }, after.placeOf),
    ]);
    return text === before ? [] : { path, text };
  });
}
