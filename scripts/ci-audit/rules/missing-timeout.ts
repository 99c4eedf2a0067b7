import { uniqueBy } from "../../core/collections.ts";
import { addingUnder } from "../fixes/repair.ts";
import type { Job } from "../model.ts";
import { branchScalars } from "../platforms/azure/branches.ts";
import { realJobs } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { get, pairOf } from "../yaml/nodes.ts";

export const missingTimeout: Rule = {
  id: "missing-timeout",
  category: "B",
  severity: "low",
  platforms: ["github-actions", "jenkins", "azure-pipelines"],
  title: "A job has no time limit",
  description: "A job that hangs holds its runner for six hours on GitHub, and without end on Jenkins.",
  fix: "Set timeout-minutes to a little more than the job's longest run.",
  *check(pipeline) {
    if (pipeline.untimed) {
      yield {
        at: pipeline.untimed,
        message: "The pipeline has no timeout.",
        fix: "Add options { timeout(time: 1, unit: 'HOURS') }.",
      };
    }
    // A job that is an alias of another is the same text.
    for (const job of uniqueBy(realJobs(pipeline), ({ node }) => node)) {
      if (pipeline.platform === "azure-pipelines") {
        const at = branchScalars(job.node, "timeoutInMinutes").find(({ text }) => text === "0");
        if (at)
          yield {
            at,
            message: `A timeout of 0 lets "${job.id}" run as long as the agent allows.`,
            fix: "Set a number of minutes.",
          };
      } else if (pipeline.platform === "github-actions" && isUntimed(job)) {
        const pair = pairOf(get(pipeline.root, "jobs"), job.id);
        const repair = pair && addingUnder(pair, "timeout-minutes: 60");
        yield { at: job.at, message: `"${job.id}" has no timeout-minutes, so it can run for six hours.`, repair };
      }
    }
  },
};

function isUntimed({ node, steps }: Job): boolean {
  return (
    !pairOf(node, "uses") &&
    !pairOf(node, "timeout-minutes") &&
    steps.some((step) => !pairOf(step.node, "timeout-minutes"))
  );
}
