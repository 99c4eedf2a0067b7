import { isProduction, isRelease } from "../roles.ts";
import type { Rule } from "../rule.ts";

export const floatingRunner: Rule = {
  id: "floating-runner",
  category: "C",
  severity: "low",
  platforms: ["github-actions", "azure-pipelines"],
  title: "A release or deploy runs on a -latest image",
  description: "The label moves to a new operating system without a commit, so the same tag can build differently.",
  fix: "Name the version, such as ubuntu-24.04.",
  *check(pipeline) {
    for (const job of pipeline.jobs.filter((each) => isRelease(each) || isProduction(each))) {
      for (const at of job.runners) {
        if (/-latest$/i.test(at.text))
          yield { at, message: `"${job.id}" ships from ${at.text}, which changes over time.` };
      }
    }
  },
};
