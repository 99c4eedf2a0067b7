import type { Platform } from "../model.ts";
import { isProduction } from "../roles.ts";
import type { Rule } from "../rule.ts";

const GATES: Record<Platform, string> = {
  "github-actions": "Give the job an environment that has required reviewers.",
  "gitlab-ci": "Add when: manual, and protect the environment.",
  circleci: "Make it require a job of type: approval.",
  "azure-pipelines": "Make it a deployment job whose environment has an approval check.",
  jenkins: "Add an input step in or before the stage.",
  bitbucket: "Add trigger: manual to the step.",
};

export const ungatedProduction: Rule = {
  id: "ungated-production",
  category: "G",
  severity: "medium",
  title: "A production deploy has no gate",
  description: "Whatever reaches the branch goes to production, with no person in between.",
  fix: "Put an approval before the job. If you deploy continuously on purpose, ignore this rule.",
  example: "environment: production",
  check: ({ jobs, platform }) =>
    jobs
      .filter((job) => isProduction(job) && !job.isGated)
      .map(({ id, at }) => ({
        at,
        message: `"${id}" deploys to production with no approval in the file.`,
        fix: GATES[platform],
      })),
};
