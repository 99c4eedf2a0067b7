import { compareText } from "../core/collections.ts";
import { foldersUpFrom, nameOf, parentOf } from "../core/paths.ts";
import type { ScannedFile } from "./types.ts";

export interface Folder {
  path: string;
  name: string;
  /** Every file at or below it. */
  files: ScannedFile[];
  tokens: number;
  folders: Folder[];
}

/** The scanned files as a tree of folders, each with its totals. */
export function folderTree(files: readonly ScannedFile[]): Folder {
  const root: Folder = { path: "", name: "", files: [], tokens: 0, folders: [] };
  const known = new Map([["", root]]);
  for (const file of files) {
    let above = root;
    for (const path of foldersUpFrom(parentOf(file.path)).reverse()) {
      let folder = known.get(path);
      if (!folder) {
        folder = { path, name: nameOf(path), files: [], tokens: 0, folders: [] };
        known.set(path, folder);
        above.folders.push(folder);
      }
      folder.files.push(file);
      folder.tokens += file.tokens;
      above = folder;
    }
  }
  for (const folder of known.values()) folder.folders.sort((a, b) => compareText(a.name, b.name));
  return root;
}

/** The files that lie in the folder itself. */
export function ownFiles(folder: Folder): ScannedFile[] {
  return folder.files.filter(({ path }) => parentOf(path) === folder.path);
}
