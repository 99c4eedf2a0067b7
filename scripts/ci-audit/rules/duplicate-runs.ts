import { triggerOf } from "../queries.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { get, pairsOf, scalarsAt } from "../yaml/nodes.ts";

export const duplicateRuns: Rule = {
  id: "duplicate-runs",
  category: "D",
  severity: "info",
  platforms: GITHUB,
  title: "Each push to a pull request runs twice",
  description: "A branch of this repository with an open pull request fires both push and pull_request.",
  fix: "Limit push to the default branch and tags.",
  *check(pipeline) {
    const push = triggerOf(pipeline, "push");
    const isFiltered = pairsOf(get(pipeline.root, "on", "push")).some(({ key }) => /^(?:branches|tags)/.test(key.text));
    const types = scalarsAt(pipeline.root, "on", "pull_request", "types").map(({ text }) => text);
    if (
      push &&
      !isFiltered &&
      triggerOf(pipeline, "pull_request") &&
      (types.length === 0 || types.includes("synchronize"))
    ) {
      yield { at: push.at, message: "The workflow runs on every push and on pull requests." };
    }
  },
};
