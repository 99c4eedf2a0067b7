import { daysBetween } from "../../core/days.ts";
import { git } from "../../core/git.ts";
import { recentCommits } from "../facts/history.ts";
import type { Project } from "../project.ts";

/** Each tier's lower bounds. */
const TIERS = [
  { name: "experimental", days: 0, releases: 0, contributors: 0 },
  { name: "growing", days: 91, releases: 3, contributors: 2 },
  { name: "stable", days: 365, releases: 10, contributors: 5 },
  { name: "mature", days: 3 * 365, releases: 51, contributors: 21 },
];

export interface Track {
  firstCommit: string;
  days: number;
  releases: number;
  contributors: number;
}

export function maturityOf(track: Omit<Track, "firstCommit">): string {
  const byPeople = TIERS.findLastIndex(
    ({ days, contributors }) => track.days >= days && track.contributors >= contributors,
  );
  const byReleases = TIERS.findLastIndex(({ releases }) => track.releases >= releases);
  // Many projects tag no releases, so a lack of tags costs one tier at most.
  return TIERS[Math.max(Math.min(byPeople, byReleases), byPeople - 1)]?.name ?? "experimental";
}

/** Null without history, and for a shallow clone, whose history would mislead. Contributors are counted, never named. */
export function trackOf(project: Project): Track | null {
  const { root } = project;
  const [newest] = recentCommits(project, 1);
  if (!newest || git(root, ["rev-parse", "--is-shallow-repository"])?.trim() !== "false") return null;
  const commits = (git(root, ["log", "--format=%as %aN", newest.hash]) ?? "").split("\n").filter(Boolean);
  const firstCommit = commits.map((line) => line.slice(0, 10)).sort()[0] ?? "";
  const people = new Set(commits.map((line) => line.slice(11).toLowerCase()).filter((name) => !name.endsWith("[bot]")));
  const tags = (git(root, ["tag", "--list"]) ?? "").split("\n").filter((tag) => /\d+\.\d+/.test(tag));
  return { firstCommit, days: daysBetween(firstCommit, newest.date), releases: tags.length, contributors: people.size };
}
