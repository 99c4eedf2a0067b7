import { asList, asString, dig } from "../../core/values.ts";
import type { Pipeline } from "../model.ts";
import { pinKey } from "../pins.ts";
import { actionOf, claimedTag, isCommit } from "../platforms/github/actions.ts";
import { isWorkflow } from "../platforms/github/reader.ts";
import { stepsOf } from "../queries.ts";
import { isProduction } from "../roles.ts";
import type { LiveFacts } from "./facts.ts";
import { type Forge, historyOf, refPath } from "./forge.ts";

/** A tag may point at a tag. No real chain is longer. */
const TAG_HOPS = 5;

export function readGithub(
  forge: Forge,
  repo: string,
  pipelines: readonly Pipeline[],
  facts: LiveFacts,
  now: Date,
): void {
  const reply = forge.ask(repo);
  const repository = forge.valueOf("the GitHub repository, so its workflows got the static audit only", reply);
  // A project with no repository of its own yet can still have its actions pinned.
  if (reply.ok || reply.status === 404 || /remote|git repository/i.test(reply.message))
    readTags(forge, pipelines, facts);
  if (!repository) return;

  facts.isPrivate = dig(repository, "private") === true;
  const permissions = forge.get("the token's default permissions", `${repo}/actions/permissions/workflow`);
  facts.hasReadOnlyToken = dig(permissions, "default_workflow_permissions") === "read";
  const branch = asString(dig(repository, "default_branch"));
  if (branch && pipelines.some(isWorkflow) && requiresNoCheck(forge, repo, branch))
    facts.uncheckedBranches.push(branch);
  if (pipelines.some(({ jobs }) => jobs.some(isProduction))) readEnvironments(forge, repo, facts);

  for (const workflow of forge.list("the list of workflows", `${repo}/actions/workflows`, "workflows") ?? []) {
    const path = asString(dig(workflow, "path")) ?? "";
    if (!pipelines.some(({ source }) => source.path === path)) continue;
    if (asString(dig(workflow, "state"))?.startsWith("disabled_")) facts.disabled.add(path);
    const runs = forge.get(
      `the runs of ${path}`,
      `${repo}/actions/workflows/${Number(dig(workflow, "id"))}/runs?status=completed&per_page=50`,
    );
    if (runs) facts.runs.set(path, historyOf(asList(dig(runs, "workflow_runs")), "conclusion", now));
  }
}

/** True only when both branch protection and rulesets were read, and neither has a check. */
function requiresNoCheck(forge: Forge, repo: string, branch: string): boolean {
  const rules = forge.list(`the rulesets of ${branch}`, `${repo}/rules/branches/${refPath(branch)}`);
  const isCheck = (rule: unknown): boolean =>
    dig(rule, "type") === "workflows" || asList(dig(rule, "parameters", "required_status_checks")).length > 0;
  if (!rules || rules.some(isCheck)) return false;
  const reply = forge.ask(`${repo}/branches/${refPath(branch)}/protection`);
  // Any other 404 only means that we may not look.
  if (!reply.ok && reply.status === 404 && reply.message.includes("Branch not protected")) return true;
  const protection = forge.valueOf(`the protection of ${branch}`, reply);
  return (
    protection !== undefined &&
    ["contexts", "checks"].every((key) => asList(dig(protection, "required_status_checks", key)).length === 0)
  );
}

function readEnvironments(forge: Forge, repo: string, facts: LiveFacts): void {
  const hasReviewers = (environment: unknown): boolean =>
    asList(dig(environment, "protection_rules")).some((rule) => asList(dig(rule, "reviewers")).length > 0);
  facts.guardedEnvironments["github-actions"] = forge
    .list("the environments", `${repo}/environments`, "environments")
    ?.filter(hasReviewers)
    .map((environment) => (name) => name.toLowerCase() === asString(dig(environment, "name"))?.toLowerCase());
}

function readTags(forge: Forge, pipelines: readonly Pipeline[], facts: LiveFacts): void {
  const asked = new Set<string>();
  for (const { step } of pipelines.flatMap(stepsOf)) {
    const action = actionOf(step);
    const ref = action && (isCommit(action.ref) ? claimedTag(action) : action.ref);
    // Git allows no ".." in a name, and in a path it would lead to another endpoint.
    if (!action || !ref || `${action.repository}/${ref}`.includes("..")) continue;
    const key = pinKey({ repository: action.repository, ref });
    if (asked.has(key)) continue;
    asked.add(key);
    const commit = commitOfTag(forge, action.repository, ref);
    if (commit) facts.tags.set(key, commit);
  }
}

function commitOfTag(forge: Forge, repository: string, tag: string): string | undefined {
  const what = `${repository}@${tag} as a tag (a branch is never pinned)`;
  let target = dig(forge.get(what, `repos/${repository}/git/ref/tags/${refPath(tag)}`), "object");
  for (let hops = 0; hops < TAG_HOPS; hops++) {
    const sha = asString(dig(target, "sha")) ?? "";
    if (!isCommit(sha)) break;
    if (dig(target, "type") !== "tag") return dig(target, "type") === "commit" ? sha.toLowerCase() : undefined;
    target = dig(forge.get(what, `repos/${repository}/git/tags/${sha}`), "object");
  }
  return undefined;
}
