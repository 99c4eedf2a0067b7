import { isInside, realLocation, relativePath } from "../../core/paths.ts";
import { belongsInIndex, isMachinery } from "../layout.ts";
import { isListed } from "../links/listed.ts";
import { isScaffolded, tryReadPage } from "../pages.ts";
import { markChanged } from "../search/overlay.ts";
import { indexEntry, sectionName } from "../sections.ts";
import { inProject, inWiki } from "../wiki.ts";
import type { Reply, WikiEvent } from "./event.ts";

export async function afterWrite({ wiki, session, file }: WikiEvent): Promise<Reply> {
  if (!file) return {};
  const real = realLocation(file.absolute);
  const path = inWiki(wiki, real);
  if (path === null) {
    const projectPath = isInside(wiki.project, real) ? relativePath(wiki.project, real) : file.inProject;
    // Hand-backs in the report folder are scratch work, not changes to the project.
    if (projectPath && !projectPath.startsWith(".bearings/")) session.record("wrote", [projectPath]);
    return {};
  }
  if (isMachinery(path)) return {};
  session.record("wrote", [inProject(wiki, path)]);
  markChanged(wiki, [path]);
  const page = belongsInIndex(wiki.config, path) ? await tryReadPage(wiki, path) : null;
  if (!page || isScaffolded(page) || (await isListed(wiki, page))) return {};
  const place = `"## ${sectionName(wiki.config, page)}" in ${inProject(wiki, wiki.config.index.path)}`;
  return {
    context: [
      `[wiki:not-indexed] ${inProject(wiki, path)} is not in the index. Add this line under ${place}:`,
      indexEntry(wiki.config, page),
      'Or run "bearings wiki lint --fix" when you have written all your pages.',
    ].join("\n"),
  };
}
