import { lazy, memoize, tally } from "../../core/collections.ts";
import { git, nulSeparated } from "../../core/git.ts";
import { VERIFY_LIMITS } from "../../core/limits/verify.ts";
import { foldersUpFrom, isUnder } from "../../core/paths.ts";
import { DOCUMENT_GLOBS } from "./words.ts";

/** Stands for the changes that are not committed yet. */
const STAGED = "staged";
const COMMIT_MARK = "\x01";

/** What git remembers. Nothing is asked before it is needed; without git, it remembers nothing. */
export class History {
  private readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  /** Each deleted file, and each folder above one, with the last commit that deleted there. */
  readonly deletions = lazy((): Map<string, string> => {
    const options = ["--no-renames", "--diff-filter=D", "--name-only", "--relative", "-z"];
    const fields = [
      ...nulSeparated(git(this.root, ["diff", "--cached", ...options])),
      ...nulSeparated(git(this.root, ["ls-files", "--deleted", "-z"])),
      ...nulSeparated(git(this.root, ["log", ...options, "--format=%x01%H"])),
    ];
    const deletions = new Map<string, string>();
    let commit = STAGED;
    for (const field of fields) {
      if (field.startsWith(COMMIT_MARK)) commit = field.slice(1);
      else
        for (const path of foldersUpFrom(field.replace(/^\n/, "")))
          if (path && !deletions.has(path)) deletions.set(path, commit);
    }
    return deletions;
  });

  had(path: string): boolean {
    return this.deletions().has(path);
  }

  /** What the commit took away, each with its new path if it was renamed. */
  private readonly removalsIn = memoize((commit: string): [from: string, to: string][] => {
    const command = commit === STAGED ? ["diff", "--cached"] : ["show", "--format=", commit];
    const options = ["-M", "--diff-filter=RD", "--name-status", "--relative", "--no-ext-diff", "--no-textconv", "-z"];
    const output = git(this.root, [...command, ...options]) ?? "";
    const removals = output.matchAll(/R\d*\0([^\0]+)\0([^\0]+)\0|D\0([^\0]+)\0/g);
    return [...removals].map(([, from, to = "", deleted = ""]) => [from ?? deleted, to]);
  });

  /** Whether `other` may be `path`, moved and so changed that git saw no rename: it came in the commit where that went. */
  mayHaveBecome(path: string, other: string): boolean {
    const commit = this.deletions().get(path);
    if (!commit) return true;
    const isIn = (tree: string): boolean => git(this.root, ["cat-file", "-e", `${tree}:./${other}`]) !== null;
    if (this.removalsIn(commit).some(([from, to]) => (from === path && to !== "") || to === other)) return false;
    return commit === STAGED ? !isIn("HEAD") : isIn(commit) && !isIn(`${commit}^`);
  }

  /**
   * Where a file or folder went, through any chain of renames.
   * A folder went where most of its files did, and `isWhole` is false if others went elsewhere.
   */
  renamedTo(path: string, exists: (path: string) => boolean): { path: string; isWhole: boolean } | null {
    let current = path;
    let isWhole = true;
    for (let step = 0; step < VERIFY_LIMITS.renames; step++) {
      const commit = this.deletions().get(current);
      const old = current;
      const moves = commit ? this.removalsIn(commit).filter(([from]) => isUnder(old, from)) : [];
      const homes = moves.flatMap(([from, to]) =>
        to !== "" && to.endsWith(from.slice(old.length)) ? [to.slice(0, to.length - (from.length - old.length))] : [],
      );
      const [next, votes = 0] = tally(homes)[0] ?? [];
      if (!next || votes <= moves.length / 2) return null;
      // A folder whose files moved up into its parent was dissolved, not renamed.
      if (isUnder(next, old)) return null;
      isWhole &&= moves.every(([, to]) => to === "" || isUnder(next, to));
      if (exists(next)) return { path: next, isWhole };
      current = next;
    }
    return null;
  }

  private readonly recentCommits = lazy(() =>
    git(this.root, ["rev-list", `--max-count=${VERIFY_LIMITS.variableHistory}`, "HEAD"]),
  );

  /** Whether a recent commit added or removed the word outside documents. Each search reads many diffs. */
  readonly hadWord = memoize((word: string): boolean => {
    const input = this.recentCommits();
    const log = ["log", "--stdin", "--no-walk", "--no-renames", "--no-textconv", "--format=%h", `-S${word}`];
    const outsideDocuments = [".", ...DOCUMENT_GLOBS.map((glob) => `:(exclude)${glob}`)];
    return Boolean(input && git(this.root, [...log, "--", ...outsideDocuments], { input }));
  });
}
