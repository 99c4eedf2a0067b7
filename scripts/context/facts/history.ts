import { git } from "../../core/git.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import type { Project } from "../project.ts";

export interface Commit {
  hash: string;
  date: string;
  subject: string;
  body: string;
  /** Less our own outputs. */
  files: string[];
}

/** Newest first, with no merges. A commit of our outputs alone is left out, or committing a document would outdate it. */
export function commitsOf(project: Project, ...filter: string[]): Commit[] {
  const format = "--format=%x01%H%x02%cI%x02%s%x02%b%x02";
  const log = git(project.root, [
    "log",
    "--no-merges",
    "--no-renames",
    "--name-only",
    "--relative",
    "-z",
    format,
    ...filter,
    "--",
    ".",
  ]);
  return (log ?? "")
    .split("\x01")
    .slice(1)
    .map((record) => {
      const [hash = "", date = "", subject = "", body = "", names = ""] = record.split("\x02");
      const files = names
        .split("\0")
        .map((name) => name.replace(/^\n/, ""))
        .filter((path) => path !== "" && !project.isOwn(path));
      return { hash, date, subject, body: body.trim(), files };
    })
    .filter(({ files }) => files.length > 0);
}

export function recentCommits(project: Project, count: number = CONTEXT_LIMITS.recentCommits): Commit[] {
  return commitsOf(project, `--max-count=${count + 50}`).slice(0, count);
}

/** `owner/name`, if a remote is on GitHub. */
export function githubRepository(root: string): string | null {
  const remotes = git(root, ["config", "--get-regexp", "^remote\\..*\\.url$"]) ?? "";
  const found = [...remotes.matchAll(/^remote\.(\S+)\.url .*github\.com[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/gm)];
  return (
    (found.find(([, name]) => name === "upstream") ?? found.find(([, name]) => name === "origin") ?? found[0])?.[2] ??
    null
  );
}
