// Stars and downloads. They are looked up only with --online, and a later run keeps what was found.

import { tmpdir } from "node:os";
import { ghApi } from "../../core/gh.ts";
import { type RunProgram, runProgram } from "../../core/process.ts";
import { asList, dig } from "../../core/values.ts";
import { formatNumber } from "../../core/wording.ts";
import { githubRepository } from "../facts/history.ts";
import type { Project } from "../project.ts";

export const NOT_KNOWN = "N/A";
export const COMMUNITY_LABELS = { stars: "Stars / forks", downloads: "Downloads a month" };

export type Community = Record<keyof typeof COMMUNITY_LABELS, string>;

export interface CommunityOptions {
  online?: boolean;
  /** A count that the caller has looked up. */
  downloads?: number;
  run?: RunProgram;
}

function stars({ root }: Project, run: RunProgram): string | undefined {
  const repository = githubRepository(root);
  const reply = repository ? ghApi(`repos/${repository}`, { run }) : null;
  const counts = ["stargazers_count", "forks_count"].map((key) => reply?.ok && dig(reply.value, key));
  return counts.every((count) => typeof count === "number") ? counts.map(formatNumber).join(" / ") : undefined;
}

/** Through the user's own npm, away from the project, whose .npmrc could point it anywhere. */
function npmDownloads({ scan }: Project, run: RunProgram): unknown {
  const { name, private: isPrivate } = scan.context.tree.data("package.json");
  if (typeof name !== "string" || isPrivate || !/^[@\w][\w./-]*$/.test(name)) return undefined;
  try {
    const found = asList(
      JSON.parse(run("npm", ["search", "--json", name], { cwd: tmpdir(), timeoutMs: 20_000 }).stdout),
    );
    return dig(
      found.find((item) => dig(item, "name") === name),
      "downloads",
      "monthly",
    );
  } catch {
    return undefined;
  }
}

export function communityOf(
  project: Project,
  before: string | null,
  { online, downloads, run = runProgram }: CommunityOptions,
): Community {
  const kept = (label: string): string =>
    new RegExp(`^\\| ${label} \\| ([\\d, /]+) \\|`, "m").exec(before ?? "")?.[1] ?? NOT_KNOWN;
  const monthly = downloads ?? (online ? npmDownloads(project, run) : undefined);
  return {
    stars: (online ? stars(project, run) : undefined) ?? kept(COMMUNITY_LABELS.stars),
    downloads: typeof monthly === "number" ? formatNumber(monthly) : kept(COMMUNITY_LABELS.downloads),
  };
}
