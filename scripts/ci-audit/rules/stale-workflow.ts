import type { Rule } from "../rule.ts";

const STALE_DAYS = 180;

export const staleWorkflow: Rule = {
  id: "stale-workflow",
  category: "H",
  severity: "info",
  platforms: ["github-actions", "gitlab-ci"],
  title: "The pipeline is disabled or has not run for months",
  description: "It may be dead, or it may be a check that everyone believes is running.",
  fix: "Bring it back, or remove it.",
  *check({ source, triggers }, { live }) {
    const at = { source, offset: 0 };
    const days = live.runs.get(source.path)?.daysSinceLast;
    // A called workflow's runs are listed under its caller.
    const isCalled = triggers.some(({ name }) => name === "workflow_call");
    if (live.disabled.has(source.path)) yield { at, message: "The workflow is disabled." };
    else if (days !== undefined && days > STALE_DAYS && !isCalled)
      yield { at, message: `It last ran ${days} days ago.` };
  },
};
