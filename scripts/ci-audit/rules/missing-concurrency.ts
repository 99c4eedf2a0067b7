import { triggerOf } from "../queries.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { pairOf } from "../yaml/nodes.ts";

export const missingConcurrency: Rule = {
  id: "missing-concurrency",
  category: "B",
  severity: "info",
  platforms: GITHUB,
  title: "Outdated pull request runs are not cancelled",
  description: "Each push to a pull request starts a run while the earlier ones go on.",
  fix: "Add a concurrency group for each ref, with cancel-in-progress for pull requests only.",
  *check(pipeline) {
    const trigger = triggerOf(pipeline, "pull_request");
    const owners = [pipeline.root, ...pipeline.jobs.map(({ node }) => node)];
    if (trigger && !owners.some((owner) => pairOf(owner, "concurrency"))) {
      yield { at: trigger.at, message: "The workflow runs on pull requests with no concurrency group." };
    }
  },
};
