import type { Job, Pipeline } from "../model.ts";
import { actionOf, versionNumbers } from "../platforms/github/actions.ts";
import { conditionsIn, demands, type Test } from "../platforms/github/expressions.ts";
import {
  commandsIn,
  inputOf,
  resolvedArguments,
  type StepSite,
  stepsOf,
  triggerOf,
  upstreamOf,
  usedName,
} from "../queries.ts";
import { privilegedTriggers } from "../roles.ts";
import { GITHUB, type Project, type Rule } from "../rule.ts";
import { type Command, placeholdersIn } from "../script.ts";
import type { Place } from "../source.ts";
import { githubFlows } from "../taint.ts";
import { scalarsAt, textAt } from "../yaml/nodes.ts";

const HEAD =
  /^github\.(?:head_ref|event\.(?:pull_request\.(?:head\.(?:sha|ref)|merge_commit_sha)|workflow_run\.(?:head_sha|head_branch|head_commit\.id|pull_requests\.\*\.head\.(?:sha|ref))))$/;
const PULL_REF = /\bpull\/.+\/(?:head|merge)\b/;
/** These read the files without running any of them. */
const INERT =
  /^(?:|git|gh|echo|printf|cat|ls|cd|grep|diff|jq|test|\[\[?|set|exit|export|wc|head|tail|sort|cut|tr|mkdir|cp|mv|rm|true)$/;
/** By major version, the first minor of actions/checkout that refuses a fork's code. */
const REFUSES_FROM: Record<number, number> = { 2: 8, 3: 7, 4: 4, 5: 1, 6: 1 };

export const untrustedCheckout: Rule = {
  id: "untrusted-checkout",
  category: "A",
  severity: "critical",
  platforms: GITHUB,
  title: "A pull request's code runs with secrets",
  description:
    "A privileged workflow checks out a pull request and then runs commands, so a fork's code gets the repository's token and secrets.",
  fix: "Build the pull request under pull_request, and pass only its results to a privileged workflow_run job.",
  example: "if: github.event.pull_request.head.repo.full_name == github.repository",
  *check(pipeline, project) {
    const triggers = privilegedTriggers(pipeline).filter(
      (name) => name !== "workflow_run" || followsPullRequests(pipeline, project),
    );
    if (triggers.length === 0) return;
    for (const site of stepsOf(pipeline)) {
      const checkout = checkoutIn(site);
      if (!checkout || !runsCode(site, checkout.later) || conditionsAround(site).some(demandsOwnCode)) continue;
      const message = `Under ${triggers[0]}, the job checks out the pull request's code and then runs commands on it.`;
      if (refuses(site, triggers)) {
        yield {
          at: checkout.at,
          severity: "medium",
          message: `${message} This version of actions/checkout refuses forks, which is all that prevents it.`,
        };
      } else if (isGated(site)) {
        yield {
          at: checkout.at,
          severity: "medium",
          message: `${message} A gate stands before it, but code pushed after an approval can get through.`,
        };
      } else yield { at: checkout.at, message };
    }
  },
};

/** False only if every workflow that it follows is here, and none runs for pull requests. */
function followsPullRequests({ root }: Pipeline, { pipelines }: Project): boolean {
  const followed = scalarsAt(root, "on", "workflow_run", "workflows").map(({ text }) =>
    pipelines.find(({ name }) => name === text),
  );
  return (
    followed.length === 0 ||
    followed.some(
      (each) => !each || triggerOf(each, "pull_request", "pull_request_target", "pull_request_review", "workflow_run"),
    )
  );
}

function namesHead(text: string, site: StepSite): boolean {
  const flows = placeholdersIn(text, "github-actions").flatMap(({ expression }) => githubFlows(expression, site));
  return PULL_REF.test(text) || flows.some(({ path }) => HEAD.test(path));
}

/** Where the step checks the pull request out, and its own commands after that. */
function checkoutIn(site: StepSite): { at: Place; later: Command[] } | undefined {
  const { step } = site;
  const ref = usedName(step) === "actions/checkout" ? inputOf(step, "ref") : undefined;
  if (ref) return namesHead(ref.value, site) ? { at: ref.at, later: [] } : undefined;
  const { script } = step;
  if (!script) return undefined;
  const commands = script.commands();
  let fetched = "";
  for (const [index, command] of commands.entries()) {
    if (command.program !== "git" && command.program !== "gh") continue;
    const line = [command.program, ...resolvedArguments({ ...site, script, command })].join(" ");
    if (line.startsWith("git fetch") && namesHead(line, site)) fetched = /:([\w./-]+)$/.exec(line)?.[1] ?? "FETCH_HEAD";
    const switches =
      /^git (?:checkout|switch|merge|pull|reset) /.test(line) &&
      (namesHead(line, site) || command.args.includes(fetched));
    if (switches || line.startsWith("gh pr checkout"))
      return { at: script.placeOf(command.shell), later: commands.slice(index + 1) };
  }
  return undefined;
}

function runsCode({ job, step }: StepSite, later: Command[]): boolean {
  const steps = job.steps.slice(job.steps.indexOf(step) + 1);
  return (
    steps.some((each) => usedName(each).startsWith("./")) ||
    [...later, ...commandsIn(steps)].some(({ program }) => !INERT.test(program))
  );
}

function conditionsAround({ pipeline, job, step }: StepSite): string[] {
  const skipsWithNeeds = !/always\(|cancelled\(/.test(textAt(job.node, "if"));
  return [step, job, ...(skipsWithNeeds ? upstreamOf(job, pipeline) : [])].map(({ node }) => textAt(node, "if"));
}

function demandsOwnCode(condition: string): boolean {
  const isOwnCode = ({ holds, sides }: Test): boolean => {
    const has = (pattern: RegExp): boolean => sides.some((side) => pattern.test(side));
    if (has(/head[._]repo(?:sitory)?\.(?:full_name|id|owner\.login)$/)) return holds;
    if (has(/head[._]repo(?:sitory)?\.fork$/)) return holds === has(/^'false'$/);
    if (has(/pull_request\.merged$/)) return holds !== has(/^'false'$/);
    return (
      has(/^github\.(?:event_name|event\.workflow_run\.event)$/) &&
      holds !== has(/^'(?:pull_request|issue|workflow_run|discussion)/)
    );
  };
  return conditionsIn(condition).some((parsed) => demands(parsed, isOwnCode));
}

function isGated(site: StepSite): boolean {
  const { pipeline, job, step } = site;
  const upstream: Job[] = upstreamOf(job, pipeline);
  const before = [...upstream.flatMap(({ steps }) => steps), ...job.steps.slice(0, job.steps.indexOf(step))];
  return (
    [job, ...upstream].some(({ environment }) => environment !== "") ||
    scalarsAt(pipeline.root, "on", "pull_request_target", "types")
      .map(({ text }) => text)
      .join() === "labeled" ||
    conditionsAround(site).some((condition) =>
      /\.labels?\b|author_association|\.login\b|github\.(?:triggering_)?actor/i.test(condition),
    ) ||
    before.some(
      (each) =>
        /permission|membership/i.test(usedName(each)) ||
        /CollaboratorPermission|\/collaborators\//.test(each.script?.body.text ?? ""),
    )
  );
}

function refuses({ step }: StepSite, triggers: readonly string[]): boolean {
  const action = actionOf(step);
  if (action?.name !== "actions/checkout" || (inputOf(step, "allow-unsafe-pr-checkout")?.value ?? "false") !== "false")
    return false;
  if (triggers.some((name) => name !== "pull_request_target" && name !== "workflow_run")) return false;
  const [major = 0, minor] = versionNumbers(action);
  // `v4` moves with its releases, unless it is only the comment on a commit.
  if (minor === undefined && major < 7) return action.ref === "main" || (major >= 2 && action.ref === action.version);
  return major >= 7 || (minor ?? 0) >= (REFUSES_FROM[major] ?? Infinity);
}
