import { inputOf, stepsOf, usedName } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { scalarsAt } from "../yaml/nodes.ts";

const DEPENDENCY_FOLDER =
  /node_modules|\.(?:npm|m2|gradle|cargo|venv|nuget|ivy2|bundle)\b|\b(?:pip|yarn|pnpm|composer|vendor|venv)\b|pkg\/mod/i;
/** Parts of a key that stay the same when the dependencies change. */
const STEADY =
  /\$\{\{\s*(?:runner\.(?:os|arch)|matrix\.[\w.-]+|github\.(?:ref|ref_name|head_ref|base_ref|job|workflow))\s*\}\}|\{\{\s*(?:arch|\.Branch)\s*\}\}/gi;

export const staticCacheKey: Rule = {
  id: "static-cache-key",
  category: "D",
  severity: "low",
  platforms: ["github-actions", "circleci"],
  title: "A dependency cache's key never changes",
  description: "A saved cache cannot be overwritten, so this one keeps the dependencies of its first run.",
  fix: "Put a hash of the lockfile in the key.",
  *check(pipeline) {
    for (const { step } of stepsOf(pipeline)) {
      const key = /^(?:actions\/cache(?:\/save)?|save_cache)$/.test(usedName(step)) && inputOf(step, "key");
      if (!key || /\{\{|<</.test(key.value.replace(STEADY, ""))) continue;
      const paths = [inputOf(step, "path")?.value ?? "", ...scalarsAt(step.node, "paths").map(({ text }) => text)];
      if (paths.some((path) => DEPENDENCY_FOLDER.test(path)))
        yield { at: key.at, message: "The key does not change when the dependencies do." };
    }
  },
};
