import type { Rule } from "../rule.ts";

const FEWEST_RUNS = 10;
const LOWEST_RATE = 0.8;

export const lowSuccessRate: Rule = {
  id: "low-success-rate",
  category: "H",
  severity: "medium",
  platforms: ["github-actions", "gitlab-ci"],
  title: "The pipeline often fails",
  description: "People learn to ignore a pipeline that is often red, and then miss the failure that matters.",
  fix: "Find the jobs that fail most, and mend or quarantine them.",
  *check({ source }, { live }) {
    const { succeeded = 0, failed = 0 } = live.runs.get(source.path) ?? {};
    const total = succeeded + failed;
    if (total >= FEWEST_RUNS && succeeded / total < LOWEST_RATE) {
      yield { at: { source, offset: 0 }, message: `Only ${succeeded} of its last ${total} runs succeeded.` };
    }
  },
};
