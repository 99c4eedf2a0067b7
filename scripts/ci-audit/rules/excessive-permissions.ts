import { listed } from "../../core/wording.ts";
import { realJobs } from "../queries.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { get, pairOf, pairsOf, scalarAt, textAt } from "../yaml/nodes.ts";

export const excessivePermissions: Rule = {
  id: "excessive-permissions",
  category: "A",
  severity: "medium",
  platforms: GITHUB,
  title: "The token can write more than a job needs",
  description: "Every step of every job that inherits a write scope can use it, third-party actions included.",
  fix: "Keep the top level read-only, and grant each write scope on the job that uses it.",
  example: "permissions:\n  contents: read\njobs:\n  release:\n    permissions:\n      contents: write",
  *check(pipeline) {
    const jobs = realJobs(pipeline);
    for (const owner of [pipeline.root, ...jobs.map(({ node }) => node)]) {
      const setting = scalarAt(owner, "permissions");
      if (setting?.text === "write-all")
        yield { at: setting, severity: "high", message: "write-all lets the token write to every scope." };
    }
    const scopes = pairsOf(get(pipeline.root, "permissions"))
      .filter(({ value }) => textAt(value) === "write")
      .map(({ key }) => key);
    const heirs = jobs.filter(({ node }) => !pairOf(node, "permissions"));
    if (scopes[0] && heirs.length >= 2) {
      yield {
        at: scopes[0],
        message: `${heirs.length} jobs inherit write access to ${listed(scopes.map(({ text }) => text))}.`,
      };
    }
  },
};
