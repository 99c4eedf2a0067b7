// Whether a claimed path holds, and whether its absence means anything.

import { isUnder, joinPath, nameOf, parentOf, stemOf } from "../core/paths.ts";
import { isAmongExamples, isPlaceholder } from "./document/cues.ts";
import type { Document } from "./document/document.ts";
import { hasFileExtension, isGlob, type PathClaim } from "./document/paths.ts";
import type { Repository } from "./repository/repository.ts";

const SOURCE_EXTENSIONS = [
  ".ts",
  ".tsx",
  ".js",
  ".jsx",
  ".mjs",
  ".vue",
  ".svelte",
  ".py",
  ".go",
  ".rs",
  ".java",
  ".cs",
  ".rb",
  ".php",
  ".md",
];

/** After a `cd`, there and nowhere else. */
export function basesOf({ place }: PathClaim, document: Document): string[] {
  if (place === null || place === "lost") return document.bases;
  return place.isCertain ? [place.folder] : [place.folder, ...document.bases];
}

export const mayBeAnywhere = ({ place }: PathClaim): boolean => place === null || place === "lost" || !place.isCertain;

/** The paths that the claim may mean. Empty if it does not hold. */
export function locate(claim: PathClaim, document: Document, { files }: Repository): string[] {
  const path = joinPath(claim.path);
  const find = (name: string): string[] => {
    const direct = basesOf(claim, document)
      .map((base) => joinPath(base, name))
      .filter((full) => files.exists(full));
    return [...direct, ...(mayBeAnywhere(claim) ? files.endingWith(name.replace(/^(?:\.\.\/)+/, "")) : [])];
  };
  const found = find(path);
  if (found.length > 0) return found;
  // TypeScript's imports name `a.js` for `a.ts`.
  if (/^\.\.?\/.*\.js$/.test(claim.path) && !claim.isSurelyPath)
    return find(joinPath(parentOf(path), `${stemOf(path)}.ts`));
  return hasFileExtension(path) ? [] : SOURCE_EXTENSIONS.flatMap((extension) => find(path + extension));
}

/** Not `Node.js` or `example.com/a.html`. */
const isPlainlyOwnPath = (path: string): boolean =>
  (hasFileExtension(path) || path.endsWith("/")) && !/^[A-Z]\w*\.js$|^[\w-]+\.[a-z]{2,4}\/|^\.\w+$/.test(path);

export type Anchor = "history" | "folder";

/** What shows that a missing path was meant to be in this repository. `wasThere` looks it up in history. */
export function anchorOf(
  claim: PathClaim,
  document: Document,
  repository: Repository,
  wasThere: (full: string) => boolean,
): Anchor | null {
  const { files } = repository;
  const path = joinPath(claim.path);
  if (claim.isExcused || claim.place === "lost") return null;
  const bases = basesOf(claim, document);
  if (bases.some((base) => !isUnder("..", joinPath(base, path)) && files.mayBeAbsent(joinPath(base, path))))
    return null;

  const homes = mayBeAnywhere(claim) && path.includes("/") ? [...bases, ...repository.packageFolders()] : bases;
  const inside = homes.filter((home) => !isUnder("..", joinPath(home, path)));
  if (inside.some((home) => files.isFolder(parentOf(joinPath(home, path))) && files.mayBeAbsent(joinPath(home, path))))
    return null;
  if (inside.some((home) => wasThere(joinPath(home, path)))) return "history";
  if (document.anchor === "history") return null;
  if (document.anchor === "nothing" && isPlainlyOwnPath(claim.path) && !isPlaceholder(path)) return "folder";

  if (isAmongExamples(claim.context)) return null;

  const [first = "", ...rest] = path.split("/");
  const looksLikePath =
    claim.isSurelyPath || hasFileExtension(path) || claim.path.endsWith("/") || isGlob(path) || rest.length > 1;
  if (!looksLikePath || rest.length === 0 || first === ".." || isPlaceholder(path)) return null;
  // `a.json/toml` and `lib/a.js/b.js` are lists of alternatives.
  if (
    path
      .split("/")
      .slice(0, -1)
      .some((segment) => hasFileExtension(segment) && !files.endingWith(segment).some((found) => files.isFolder(found)))
  )
    return null;
  const isSubpathOfPackage =
    !hasFileExtension(nameOf(path)) &&
    repository
      .manifests()
      .some(({ name, dependencies }) => name === first || dependencies.some((item) => item.name === first));
  if (isSubpathOfPackage || !inside.some((home) => files.isFolder(joinPath(home, first)))) return null;
  return namesCode(claim, document, repository) || isMadeAtRunTime(claim.path, repository) ? null : "folder";
}

/** `pkg/store.Open`, `app/tasks/TaskService` and `src/App.ts(x)`: a real place, and then something in it. */
function namesCode(claim: PathClaim, document: Document, repository: Repository): boolean {
  if (hasFileExtension(claim.path) || claim.path.endsWith("/") || isGlob(claim.path)) return false;
  const { files, tree } = repository;
  const find = (path: string): string[] => locate({ ...claim, path }, document, repository);
  const [, owner] = /^(.*\/[\w-]+)\.[A-Za-z_][\w.]*(?:\(.*\))?$/.exec(claim.path) ?? [];
  if (owner) return find(owner).length > 0;
  const name = /\/(\w+)$/.exec(claim.path)?.[1];
  if (!name) return false;
  const declaration = new RegExp(`\\b(?:class|interface|struct|enum|trait|type|func|fn|def|function) ${name}\\b`);
  return find(parentOf(claim.path)).some((folder) =>
    [...(files.entriesOf(folder) ?? [])].some((entry) => declaration.test(tree.text(joinPath(folder, entry)))),
  );
}

/** A folder or data file that git never had, and that the program's own source names, is one that the program makes. */
export function isMadeAtRunTime(written: string, { words }: Repository): boolean {
  const lastTwo = joinPath(written).split("/").slice(-2);
  if (/\.(?:jsonl?|db|sqlite|csv|txt)$/.test(written)) return words.isInSource(nameOf(written), lastTwo[0] ?? "");
  return written.endsWith("/") && lastTwo.length === 2 && words.isInSource(lastTwo.join("/"));
}
