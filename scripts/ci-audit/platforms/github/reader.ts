import { UserError } from "../../../core/errors.ts";
import type { ProjectFiles } from "../../files.ts";
import { type Job, newJob, newPipeline, newStep, type Pipeline, type Problem, type Step } from "../../model.ts";
import { Script, type Shell, shellNamed } from "../../script.ts";
import type { Source } from "../../source.ts";
import {
  get,
  itemsAt,
  type MaybeNode,
  type Node,
  nameAt,
  type Pair,
  pairsOf,
  type Scalar,
  scalarAt,
  scalarsAt,
  textAt,
} from "../../yaml/nodes.ts";
import { dependencyProblems, type PlatformReader, present, variablesOf, yamlRoot } from "../reader.ts";
import { conditionsIn, demands, expressionFault } from "./expressions.ts";
import { schemaProblems } from "./schema.ts";

const PLATFORM = "github-actions";
const WORKFLOW = /^\.github\/workflows\/[^/]+\.ya?ml$/;

export const githubReader: PlatformReader = {
  platform: PLATFORM,
  claims: (path) => WORKFLOW.test(path) || /(?:^|\/)action\.ya?ml$/.test(path),
  read: (source, files) => (WORKFLOW.test(source.path) ? [readWorkflow(source, files)] : readAction(source, files)),
};

export function isWorkflowPath(path: string): boolean {
  return WORKFLOW.test(path);
}

export function isWorkflow({ source }: Pipeline): boolean {
  return isWorkflowPath(source.path);
}

function readAction(source: Source, files: ProjectFiles): Pipeline[] {
  if (!/\busing["']?: *["']?composite/i.test(source.text)) return [];
  const root = yamlRoot(source, files);
  const runs = get(root, "runs");
  if (!runs || textAt(runs, "using").toLowerCase() !== "composite") return [];
  const steps = itemsAt(runs, "steps").map((step) => readStep(step, "unknown", ""));
  const jobs = [newJob("runs", runs, { isTemplate: true, steps })];
  return [newPipeline(PLATFORM, source, { root, name: textAt(root, "name"), jobs })];
}

function readWorkflow(source: Source, files: ProjectFiles): Pipeline {
  const parsed = files.yaml(source);
  if (parsed instanceof UserError) throw parsed;
  const { root, mergeKeys } = parsed;
  if (root.kind === "scalar" && root.value === null)
    throw new UserError("is empty or all comments, which GitHub counts as an invalid workflow");
  const events = [...scalarsAt(root, "on"), ...pairsOf(get(root, "on")).map(({ key }) => key)];
  const isByHand = events.length > 0 && events.every(({ text }) => text === "workflow_dispatch");
  const jobs = pairsOf(get(root, "jobs")).map((pair) => readJob(pair, root, isByHand));
  const dependents = jobs.map(({ id, node }) => ({ id, needs: scalarsAt(node, "needs") }));
  return newPipeline(PLATFORM, source, {
    root,
    name: textAt(root, "name"),
    triggers: events.map((event) => ({ name: event.text, at: event })),
    jobs,
    variables: variablesOf(get(root, "env")),
    handlesFailure: conditionsOf(jobs).some(({ text }) => /failure\b|always\(|cancelled\(|success'/i.test(text)),
    problems: [
      ...mergeKeys.map((at) => ({ at, message: 'GitHub takes anchors and aliases, but not the merge key "<<".' })),
      ...withoutSecretsInConditions(schemaProblems(root), conditionsOf(jobs)),
      ...conditionsOf(jobs).flatMap(bareConditionProblem),
      ...dependencyProblems("needs", dependents, undefined, (name) => name.toLowerCase()),
    ],
  });
}

/** The `if` of every job and step. */
export function conditionsOf(jobs: readonly Job[]): Scalar[] {
  return jobs.flatMap((job) => [job, ...job.steps]).flatMap(({ node }) => scalarAt(node, "if") ?? []);
}

/** That error has a rule of its own. */
function withoutSecretsInConditions(problems: Problem[], conditions: Scalar[]): Problem[] {
  const isInCondition = ({ at }: Problem): boolean =>
    conditions.some(({ offset, end }) => offset <= at.offset && at.offset < end);
  return problems.filter((problem) => !(/named-value: 'secrets'/i.test(problem.message) && isInCondition(problem)));
}

/** The schema check reads only what is inside braces. */
function bareConditionProblem(condition: Scalar): Problem[] {
  const fault = condition.text.includes("${{") ? undefined : expressionFault(condition.text);
  return fault ? [{ at: condition, message: `GitHub rejects this condition: ${fault}.` }] : [];
}

function readJob({ key, value: node }: Pair, root: Node, isByHand: boolean): Job {
  const runsOn = scalarsAt(get(node, "runs-on", "labels") ?? get(node, "runs-on"));
  const runners = runsOn.flatMap((label) => throughMatrix(label, node));
  const byDefault = (setting: string): string =>
    textAt(node, "defaults", "run", setting) || textAt(root, "defaults", "run", setting);
  const shell = byDefault("shell") ? shellNamed(byDefault("shell")) : runnerShell(runners);
  const containers = [get(node, "container"), ...pairsOf(get(node, "services")).map(({ value }) => value)];
  const environment = nameAt(get(node, "environment"))?.text ?? "";
  const uses = scalarAt(node, "uses");
  const call =
    uses && newStep(uses, { uses, inputs: [...variablesOf(get(node, "with")), ...variablesOf(get(node, "secrets"))] });
  const cancellable = [node, root].map((scope) => scalarAt(scope, "concurrency", "cancel-in-progress"));
  return newJob(key.text, key, {
    node,
    title: textAt(node, "name"),
    steps: call ? [call] : itemsAt(node, "steps").map((step) => readStep(step, shell, byDefault("working-directory"))),
    needs: scalarsAt(node, "needs").map(({ text }) => text),
    variables: [...variablesOf(get(node, "container", "env")), ...variablesOf(get(node, "env"))],
    images: containers
      .flatMap((container) => present(nameAt(container, "image")))
      .flatMap((image) => throughMatrix(image, node)),
    runners,
    environment,
    // A job that calls a workflow cannot have an environment: the gate belongs to the called one.
    isGated: isByHand || environment !== "" || Boolean(uses) || runsOnlyOnDispatch(node),
    cancellable: cancellable.find((setting) => setting?.text.toLowerCase() === "true"),
  });
}

function runsOnlyOnDispatch(job: Node): boolean {
  return conditionsIn(textAt(job, "if")).some((condition) =>
    demands(condition, ({ holds, sides }) => holds && sides.includes("'workflow_dispatch'")),
  );
}

/** The values that `${{ matrix.a.b }}` takes. Anything else is returned as it is. */
function throughMatrix(value: Scalar, job: Node): Scalar[] {
  const [axis, ...fields] = /^\$\{\{\s*matrix\.([\w.-]+)\s*\}\}$/.exec(value.text)?.[1]?.split(".") ?? [];
  if (!axis) return [value];
  const matrix = get(job, "strategy", "matrix");
  const isExcluded = (cell: Node): boolean =>
    itemsAt(matrix, "exclude").some(
      (rule) => pairsOf(rule).length === 1 && textAt(rule, axis) === scalarAt(cell)?.text,
    );
  const cells: MaybeNode[] = [
    ...itemsAt(matrix, axis).filter((cell) => !isExcluded(cell)),
    ...itemsAt(matrix, "include").map((cell) => get(cell, axis)),
  ];
  const values = cells.flatMap((cell) => scalarsAt(cell, ...fields));
  return values.length > 0 ? values : [value];
}

function runnerShell(runners: readonly Scalar[]): Shell {
  const labels = runners.map(({ text }) => text.toLowerCase());
  const isUnix = labels.some((label) => /ubuntu|linux|macos/.test(label));
  if (labels.some((label) => label.includes("${{"))) return "unknown";
  if (labels.some((label) => label.includes("windows"))) return isUnix ? "unknown" : "powershell";
  return isUnix ? "posix" : "unknown";
}

function readStep(node: Node, defaultShell: Shell, defaultFolder: string): Step {
  const uses = scalarAt(node, "uses");
  const run = scalarAt(node, "run");
  const javascript = /^actions\/github-script@/i.test(uses?.text ?? "") ? scalarAt(node, "with", "script") : undefined;
  const shell = textAt(node, "shell") ? shellNamed(textAt(node, "shell")) : defaultShell;
  const body = run ?? javascript;
  return newStep(node, {
    node,
    uses,
    inputs: variablesOf(get(node, "with")),
    variables: variablesOf(get(node, "env")),
    script: body && new Script(body, PLATFORM, run ? shell : "other"),
    folder: textAt(node, "working-directory") || defaultFolder,
  });
}
