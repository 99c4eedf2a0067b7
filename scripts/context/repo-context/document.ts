// REPO_CONTEXT.md: what git alone can tell, and the sections that insights go into.

import { tally } from "../../core/collections.ts";
import { nameOf } from "../../core/paths.ts";
import { bullets, code, escapeMarkdown, paragraphs } from "../../core/reporters/markdown.ts";
import { plural, truncate } from "../../core/wording.ts";
import { isManifestPath } from "../../scan/manifests/index.ts";
import type { DocumentPlan } from "../documents/plan.ts";
import type { Commit } from "../facts/history.ts";
import type { Project } from "../project.ts";
import type { State } from "./queue.ts";

export const DOCUMENT = "agent_artefacts/repo_context/REPO_CONTEXT.md";

export const SECTION_TASKS = {
  "Rules & Conventions": "What maintainers require or forbid, beyond the contributing guide.",
  "Testing Recipes": "How tests are to be set up and written.",
  "Known Tech Debt": "Shortcuts taken on purpose, which should not be mended without asking.",
  "CI/Tooling": "What the build and its checks need.",
  "Open Issues": "Known bugs, and where the design is heading.",
};

/** A sweeping commit says nothing about which files belong together. */
const MOST_FILES_IN_PAIRS = 15;
const FEWEST_TOGETHER = 3;
const SECTION_CHARACTERS = 200_000;

function coupledFiles(commits: readonly string[][], changes: ReadonlyMap<string, number>): string[] {
  const pairs = commits
    .filter((files) => files.length <= MOST_FILES_IN_PAIRS)
    .flatMap((files) => files.flatMap((a) => files.filter((b) => a < b).map((b) => `${a}\0${b}`)));
  const stem = (path: string): string => nameOf(path).replace(/^test_|[._-](?:test|spec)\b|\..*/g, "");
  return (
    tally(pairs)
      .map(([pair, count]) => ({ files: pair.split("\0") as [string, string], count }))
      // That a file changes with its own test is no news.
      .filter(
        ({ files: [a, b], count }) =>
          count >= FEWEST_TOGETHER &&
          stem(a) !== stem(b) &&
          count >= 0.6 * Math.max(changes.get(a) ?? 0, changes.get(b) ?? 0),
      )
      .slice(0, 8)
      .map(({ files: [a, b] }) => {
        const together = commits.filter((files) => files.includes(a) && files.includes(b)).length;
        return `${code(a)} and ${code(b)}: ${plural(together, "commit")}`;
      })
  );
}

export function repoContextPlan({ scan }: Project, commits: readonly Commit[], state: State): DocumentPlan {
  const living = new Set(
    scan.files
      .filter(({ path }) => !isManifestPath(path) && !/^(?:change|history)/i.test(nameOf(path)))
      .map(({ path }) => path),
  );
  const touched = commits.map(({ files }) => files.filter((path) => living.has(path)));
  const changes = tally(touched.flat());
  const busiest = (isWanted: (path: string) => boolean): string[] =>
    changes
      .filter(([path, count]) => count > 1 && isWanted(path))
      .slice(0, 10)
      .map(([path, count]) => `${code(path)}: ${plural(count, "commit")}`);
  // To change often is no debt in itself.
  const isMarked = (path: string): boolean => {
    const file = scan.context.files.get(path);
    return file?.role === "source" && Boolean(file.has_debt_marks);
  };
  const reverts = commits
    .filter(({ subject }) => /^revert\b/i.test(subject))
    .slice(0, 8)
    .map(
      ({ hash, date, subject }) =>
        `${date.slice(0, 10)} ${code(hash.slice(0, 8))} ${escapeMarkdown(truncate(subject, 120))}`,
    );
  const [newest, oldest] = [commits[0], commits.at(-1)];
  const range = [
    newest && oldest
      ? `Commits read: ${commits.length}, from ${oldest.date.slice(0, 10)} to ${newest.date.slice(0, 10)}.`
      : "There is no git history to read.",
    state.acknowledged.length > 0
      ? `Pull requests read: ${state.acknowledged.length}${state.cursor ? `, merged up to ${state.cursor.slice(0, 10)}` : ""}.`
      : "No pull request has been read: the facts here come from git alone.",
  ];
  const titled = (title: string, lines: string[]): string => (lines.length > 0 ? `${title}\n\n${bullets(lines)}` : "");
  const facts: Record<string, string> = {
    "Rules & Conventions": titled("Files that usually change together:", coupledFiles(touched, new Map(changes))),
    "Known Tech Debt": paragraphs(
      titled("Often changed, with a TODO, FIXME or deprecation mark:", busiest(isMarked)),
      titled("Reverts:", reverts),
    ),
  };
  const sections = Object.entries(SECTION_TASKS).map(([title, task]) => ({
    id: `repo-context-${title.toLowerCase().replace(/\W+/g, "-")}`,
    heading: `## ${title}`,
    facts: facts[title] ?? "",
    isRequired: true,
    budget: SECTION_CHARACTERS,
    task,
  }));
  return {
    path: DOCUMENT,
    opening: "# Repository Context",
    sections: [
      {
        id: "repo-context-range",
        heading: null,
        facts: paragraphs(
          bullets(range),
          titled(
            "Most changed files:",
            busiest(() => true),
          ),
        ),
      },
      ...sections,
    ],
  };
}
