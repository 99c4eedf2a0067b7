import { listed } from "../../core/wording.ts";
import { realJobs } from "../queries.ts";
import { stakesOf, weighted } from "../roles.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { pairOf } from "../yaml/nodes.ts";

export const missingPermissions: Rule = {
  id: "missing-permissions",
  category: "A",
  severity: "medium",
  platforms: GITHUB,
  title: "The token's permissions are left to the default",
  description:
    "With no permissions block, GITHUB_TOKEN gets the repository's default, which may be write access to everything.",
  fix: 'Add "permissions: contents: read" at the top, and give each job that writes its own scopes.',
  example: "permissions:\n  contents: read",
  *check(pipeline, { live }) {
    if (pairOf(pipeline.root, "permissions") || pipeline.triggers.every(({ name }) => name === "workflow_call")) return;
    const lacking = realJobs(pipeline).filter(({ node }) => !pairOf(node, "permissions"));
    const [first] = lacking;
    if (!first) return;
    const message = `No permissions are set for ${listed(
      lacking.map(({ id }) => `"${id}"`),
      4,
    )}, so the token gets the repository's default.`;
    const stakes = lacking.map((job) => stakesOf(pipeline, job)).find(Boolean) ?? "";
    if (live.hasReadOnlyToken) yield { at: first.at, severity: "low", message: `${message} That is read-only today.` };
    else yield { at: first.at, ...weighted(message, stakes) };
  },
};
