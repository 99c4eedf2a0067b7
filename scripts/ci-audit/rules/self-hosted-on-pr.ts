import { triggerOf } from "../queries.ts";
import { GITHUB, type Rule } from "../rule.ts";

export const selfHostedOnPr: Rule = {
  id: "self-hosted-on-pr",
  category: "A",
  severity: "low",
  platforms: GITHUB,
  title: "Pull requests run on a self-hosted runner",
  description: "In a public repository, a fork's code runs on your machine and can stay there after the job.",
  fix: "Use hosted or single-use runners for pull requests, and require approval for outside contributors.",
  *check(pipeline, { live }) {
    if (live.isPrivate || !triggerOf(pipeline, "pull_request", "pull_request_target")) return;
    for (const { id, runners } of pipeline.jobs) {
      const at = runners.find(({ text }) => text.toLowerCase() === "self-hosted");
      if (at) yield { at, message: `"${id}" runs pull requests on a self-hosted runner.` };
    }
  },
};
