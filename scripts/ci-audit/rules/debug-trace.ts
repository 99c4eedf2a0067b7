import { allVariables } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { isTrue } from "../yaml/nodes.ts";

export const debugTrace: Rule = {
  id: "debug-trace",
  category: "F",
  severity: "high",
  platforms: ["gitlab-ci"],
  title: "Debug logging is switched on",
  description: "The job's log then holds its variables, secrets included.",
  fix: "Remove the variable, erase the logs that it made, and rotate what they showed.",
  *check(pipeline) {
    for (const { name, at } of allVariables(pipeline).filter(({ value }) => isTrue(value))) {
      if (name === "CI_DEBUG_TRACE") yield { at, message: "CI_DEBUG_TRACE writes every variable to the log." };
      if (name === "CI_DEBUG_SERVICES")
        yield {
          at,
          severity: "low",
          message: "CI_DEBUG_SERVICES mixes service logs into the job's, which can defeat masking.",
        };
    }
  },
};
