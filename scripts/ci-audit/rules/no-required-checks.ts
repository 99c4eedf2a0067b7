import type { Rule } from "../rule.ts";

export const noRequiredChecks: Rule = {
  id: "no-required-checks",
  category: "H",
  severity: "medium",
  platforms: ["github-actions", "gitlab-ci"],
  title: "A failing pipeline does not block a merge",
  description: "With no required check on the default branch, the pipeline is advice only.",
  fix: 'Require the main checks in a ruleset or branch protection (on GitLab, turn on "Pipelines must succeed").',
  checkProject: ({ live }) =>
    live.uncheckedBranches.map((branch) => ({
      at: null,
      message: `No check has to pass before a merge into ${branch}.`,
    })),
};
