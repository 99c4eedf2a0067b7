import { isProduction } from "../roles.ts";
import type { Rule } from "../rule.ts";

export const unprotectedEnvironment: Rule = {
  id: "unprotected-environment",
  category: "G",
  severity: "high",
  platforms: ["github-actions", "gitlab-ci"],
  title: "The production environment has no reviewers",
  description: "Naming an environment gates nothing until the repository's settings protect it.",
  fix: "In the repository's settings, require reviewers for the environment (on GitLab, protect it).",
  *check({ jobs, platform }, { live }) {
    const guarded = live.guardedEnvironments[platform];
    for (const { id, at, environment } of jobs.filter(isProduction)) {
      if (guarded && /^[^$]+$/.test(environment) && !guarded.some((matches) => matches(environment))) {
        yield { at, message: `"${id}" deploys to the environment "${environment}", which nobody has to approve.` };
      }
    }
  },
};
