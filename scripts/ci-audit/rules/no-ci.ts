import type { Rule } from "../rule.ts";

export const noCi: Rule = {
  id: "no-ci",
  category: "H",
  severity: "info",
  title: "No pipeline was found",
  description: "Nothing builds or tests the project on its own.",
  fix: "Add a pipeline that builds and tests each change, or run this from the repository's root.",
  checkProject: ({ pipelines }) =>
    pipelines.length > 0
      ? []
      : [
          {
            at: null,
            message: "No file of GitHub Actions, GitLab CI, CircleCI, Azure Pipelines, Jenkins or Bitbucket was read.",
          },
        ],
};
