import { mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parentOf, pathInside } from "../../../core/paths.ts";
import { appendLines, namesIn, storedAt } from "../../store-files.ts";
import { hasFile, type Wiki } from "../../wiki.ts";
import { addressOfFile, fileOnSite } from "../content/root.ts";
import { annotationFolder, commentFile, noteKey } from "./names.ts";

/** Comments and annotations follow a page that has moved. `from` and `to` are wiki paths. */
export function moveNotes(wiki: Wiki, from: string, to: string): void {
  const [oldFile, newFile] = [fileOnSite(wiki, from), fileOnSite(wiki, to)];
  if (!oldFile || !newFile) return;
  const target = noteKey(addressOfFile(newFile));
  const isFolderPage =
    /\/(?:README|index)\.md$/.test(oldFile) && ![".md", "/index.md"].some((end) => hasFile(wiki, parentOf(from) + end));
  const keys = [addressOfFile(oldFile), ...(isFolderPage ? [parentOf(oldFile)] : [])].map(noteKey);
  for (const key of keys.filter((other) => commentFile(other) !== commentFile(target))) {
    const thread = storedAt(wiki, commentFile(key));
    if (thread) {
      appendLines(pathInside(wiki.root, commentFile(target)), readFileSync(thread, "utf8"));
      rmSync(thread);
    }
    for (const name of namesIn(wiki, annotationFolder(key)).filter((file) => file.endsWith(".md"))) {
      const folder = pathInside(wiki.root, annotationFolder(target));
      mkdirSync(folder, { recursive: true });
      renameSync(join(wiki.root, annotationFolder(key), name), join(folder, name));
    }
  }
}
