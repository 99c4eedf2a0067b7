import { groupBy } from "../../core/collections.ts";
import type { RunProgram } from "../../core/process.ts";
import type { Inventory } from "../audit.ts";
import type { ProjectFiles } from "../files.ts";
import { PLATFORM_NAMES } from "../model.ts";
import { type LiveFacts, noLiveFacts } from "./facts.ts";
import { Forge } from "./forge.ts";
import { readGithub } from "./github.ts";
import { readGitlab } from "./gitlab.ts";

/** All that reaches beyond the files, so that a test can stand in for it. */
export interface Outside {
  run: RunProgram;
  now(): Date;
  sleep(ms: number): Promise<unknown>;
}

/** With no origin on github.com, gh fills the placeholders in from its own settings. */
export function repositoryPath(files: ProjectFiles): string {
  return `repos/${files.githubRepository() ?? "{owner}/{repo}"}`;
}

export function readLiveFacts({ files, pipelines }: Inventory, { run, now }: Outside): LiveFacts {
  const facts = noLiveFacts();
  const forge = (program: "gh" | "glab"): Forge => new Forge({ program, run, cwd: files.root }, files.notes);
  for (const [platform, own] of groupBy(pipelines, (pipeline) => pipeline.platform)) {
    if (platform === "github-actions") readGithub(forge("gh"), repositoryPath(files), own, facts, now());
    else if (platform === "gitlab-ci") readGitlab(forge("glab"), own, facts, now());
    else files.notes.add(`--live has no checks for ${PLATFORM_NAMES[platform]}, which got the static audit only.`);
  }
  return facts;
}
