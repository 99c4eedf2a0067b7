import { cacheRestoredBy } from "../caching.ts";
import { stepsOf, usedName } from "../queries.ts";
import { isRelease } from "../roles.ts";
import { GITHUB, type Rule } from "../rule.ts";

export const cacheInRelease: Rule = {
  id: "cache-in-release",
  category: "A",
  severity: "medium",
  platforms: GITHUB,
  title: "A release job restores a cache",
  description:
    "Any workflow that runs on the default branch can write the cache, so one compromised job can plant files in what you publish.",
  fix: "Build releases with no cache: drop the step or its cache input (setup-go needs cache: false, and setup-node package-manager-cache: false).",
  example: "with:\n  cache: false",
  *check(pipeline, { files }) {
    for (const { job, step } of stepsOf(pipeline)) {
      const at = isRelease(job) && cacheRestoredBy(step, files);
      if (at) yield { at, message: `The release job "${job.id}" restores a cache through ${usedName(step)}.` };
    }
  },
};
