import { isProduction } from "../roles.ts";
import type { Rule } from "../rule.ts";

export const cancellableDeploy: Rule = {
  id: "cancellable-deploy",
  category: "G",
  severity: "medium",
  platforms: ["github-actions", "gitlab-ci"],
  title: "A production deploy can be cancelled half-way",
  description: "A newer run stops this one wherever it is, and may leave production partly updated.",
  fix: "Set it to false for the deploy, so that runs queue.",
  example: "concurrency:\n  group: production\n  cancel-in-progress: false",
  check: ({ jobs }) =>
    jobs
      .filter(isProduction)
      .flatMap(({ id, cancellable: at }) =>
        at ? [{ at, message: `A newer run cancels "${id}" while it deploys to production.` }] : [],
      ),
};
