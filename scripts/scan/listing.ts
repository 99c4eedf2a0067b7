import fs from "node:fs";
import { compareText, unique } from "../core/collections.ts";
import { git, nulSeparated } from "../core/git.ts";
import { nameOf } from "../core/paths.ts";
import { REPORT_FOLDER } from "../core/report-folder.ts";
import { tryReadText } from "../core/text.ts";

/** Outside git nothing says what is build output, so the usual names are left out. */
const PRUNED_FOLDERS = ["dist", "build", "target", "coverage", ".next", ".venv", "venv", "__pycache__"];

export interface Listing {
  method: "git" | "globby";
  /** Sorted, relative, with `/`. A submodule or a linked folder is one entry. Git may list a deleted file. */
  paths: string[];
  /** Build folders that the walk outside git did not enter. */
  pruned: string[];
}

/** The project's paths: exactly git's where git takes the folder. */
export async function listPaths(root: string): Promise<Listing> {
  const fromGit = git(root, ["ls-files", "-co", "--exclude-standard", "-z"]);
  const isIgnoredFolder = fromGit === "" && git(root, ["check-ignore", "-q", "."]) !== null;
  if (fromGit === null || isIgnoredFolder) return listWithoutGit(root);
  const paths = nulSeparated(fromGit).map((path) => path.replace(/\/$/, ""));
  return { method: "git", paths: tidy(paths), pruned: [] };
}

/** globby reads ignore files as UTF-8, and one in UTF-16 would then hide its whole folder. */
const decodingFs = { ...fs, promises: { ...fs.promises, readFile: async (path: string) => tryReadText(path) ?? "" } };

async function listWithoutGit(root: string): Promise<Listing> {
  const { globby } = await import("globby");
  const entries = await globby("**", {
    cwd: root,
    dot: true,
    onlyFiles: false,
    objectMode: true,
    followSymbolicLinks: false,
    suppressErrors: true,
    // Not `gitignore: true`: that also reads the rules above an ignored folder, which hide all of it.
    ignoreFiles: "**/.gitignore",
    fs: decodingFs,
    ignore: ["**/.git", ...PRUNED_FOLDERS.flatMap((name) => [`**/${name}/*`, `**/${name}/*/**`])],
  });
  const folders = entries.filter(({ dirent }) => dirent.isDirectory()).map(({ path }) => path);
  return {
    method: "globby",
    paths: tidy(entries.filter(({ dirent }) => !dirent.isDirectory()).map(({ path }) => path)),
    pruned: tidy(folders.filter((path) => PRUNED_FOLDERS.includes(nameOf(path)))),
  };
}

function tidy(paths: string[]): string[] {
  return unique(paths)
    .filter((path) => !`/${path}`.includes(`/${REPORT_FOLDER}/`))
    .sort(compareText);
}
