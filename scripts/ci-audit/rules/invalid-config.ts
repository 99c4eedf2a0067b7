import type { Rule } from "../rule.ts";

export const invalidConfig: Rule = {
  id: "invalid-config",
  category: "B",
  severity: "high",
  title: "The platform cannot run this file",
  description: "A syntax or schema error, or a dependency that is undefined or circular, stops the whole pipeline.",
  fix: "Correct the file, then audit it again.",
  check: (pipeline) => pipeline.problems,
};
