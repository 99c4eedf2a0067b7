import { triggerOf } from "../queries.ts";
import { isProduction } from "../roles.ts";
import type { Rule } from "../rule.ts";

export const noFailureNotification: Rule = {
  id: "no-failure-notification",
  category: "H",
  severity: "info",
  title: "Nothing reports a failure",
  description: "Nobody is watching a scheduled run, and a failed deploy should not wait to be noticed.",
  fix: "Add a step that runs on failure and tells the team.",
  *check(pipeline) {
    if (pipeline.handlesFailure) return;
    const schedule = triggerOf(pipeline, "schedule");
    const deploy = pipeline.jobs.find(isProduction);
    if (schedule) yield { at: schedule.at, message: "The pipeline runs on a schedule, and has no step for failure." };
    else if (deploy)
      yield { at: deploy.at, message: "The pipeline deploys to production, and has no step for failure." };
  },
};
