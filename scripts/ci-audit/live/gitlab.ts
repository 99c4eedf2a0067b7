import { asList, asString, dig } from "../../core/values.ts";
import type { Pipeline } from "../model.ts";
import { isProduction } from "../roles.ts";
import type { LiveFacts } from "./facts.ts";
import { type Forge, historyOf } from "./forge.ts";

const PROJECT = "projects/:fullpath";

export function readGitlab(forge: Forge, pipelines: readonly Pipeline[], facts: LiveFacts, now: Date): void {
  const project = forge.get("the GitLab project, so its pipeline got the static audit only", PROJECT);
  const branch = asString(dig(project, "default_branch"));
  if (!branch) return;
  if (dig(project, "only_allow_merge_if_pipeline_succeeds") === false) facts.uncheckedBranches.push(branch);
  if (pipelines.some(({ jobs }) => jobs.some(isProduction))) {
    facts.guardedEnvironments["gitlab-ci"] = forge
      .list("the protected environments (a paid feature)", `${PROJECT}/protected_environments`)
      ?.map((environment) => (name) => name === dig(environment, "name"));
  }
  const runs = forge.get("the recent pipelines", `${PROJECT}/pipelines?ref=${encodeURIComponent(branch)}&per_page=50`);
  if (runs) facts.runs.set(".gitlab-ci.yml", historyOf(asList(runs), "status", now));
}
