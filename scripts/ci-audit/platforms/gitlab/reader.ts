import { unique } from "../../../core/collections.ts";
import type { ProjectFiles } from "../../files.ts";
import { type Job, newJob, newPipeline, newStep, type Pipeline, type Problem } from "../../model.ts";
import { upstreamOf } from "../../queries.ts";
import { isProduction } from "../../roles.ts";
import { Script } from "../../script.ts";
import type { Source } from "../../source.ts";
import {
  descendants,
  get,
  isTrue,
  itemsAt,
  type Node,
  nameAt,
  type Scalar,
  scalarAt,
  scalarsAt,
  textAt,
} from "../../yaml/nodes.ts";
import { dependencyProblems, type PlatformReader, present, variablesOf, yamlRoot } from "../reader.ts";
import { Configuration } from "./configuration.ts";

const PLATFORM = "gitlab-ci";
const NOT_JOBS = new Set(
  "default include stages types variables workflow spec image services cache before_script after_script".split(" "),
);

export const gitlabReader: PlatformReader = {
  platform: PLATFORM,
  claims: (path) => path === ".gitlab-ci.yml",
  read(source, files) {
    const root = yamlRoot(source, files);
    const pipelines = [readPipeline(source, files, root, (configuration) => configuration.load(root))];
    const started = new Set<string>();
    for (const parent of pipelines) {
      for (const job of parent.jobs) {
        const includes = itemsAt(job.node, "trigger", "include").filter((include) => !get(include, "artifact"));
        const key = includes.flatMap((include) => descendants(include).map((node) => textAt(node))).join();
        if (!key || started.has(key)) continue;
        started.add(key);
        const child = readPipeline(job.at.source, files, undefined, (configuration) => configuration.include(includes));
        for (const childJob of child.jobs) childJob.isGated ||= job.isGated;
        pipelines.push({ ...child, handlesFailure: child.handlesFailure || parent.handlesFailure });
      }
    }
    return pipelines;
  },
};

function readPipeline(
  source: Source,
  files: ProjectFiles,
  root: Node | undefined,
  load: (into: Configuration) => void,
): Pipeline {
  const pipeline = newPipeline(PLATFORM, source, { root });
  const configuration = new Configuration(pipeline, files);
  load(configuration);
  const keys = [...configuration.entries.values()]
    .filter(({ key, value }) => !NOT_JOBS.has(key.text) && value.kind === "mapping")
    .map(({ key }) => key);
  const jobs = keys.filter(({ text }) => !text.startsWith(".")).map((key) => readJob(key, configuration));
  // A template that no job here uses may serve other projects, so its own text is still read.
  const templates = keys.filter(({ text }) => text.startsWith(".") && !configuration.used.has(text));
  pipeline.jobs = [...jobs, ...templates.map((key) => readJob(key, configuration))];
  for (const job of jobs.filter(isProduction))
    job.isGated ||= upstreamOf(job, pipeline).some(({ node }) => node && isManual(node));

  const variables = configuration.entries.get("variables")?.value;
  const workflowRules = itemsAt(configuration.entries.get("workflow")?.value, "rules");
  pipeline.variables = [
    variables && configuration.dereference(variables),
    ...workflowRules.map((rule) => get(rule, "variables")),
  ].flatMap(variablesOf);
  const conditions = [...workflowRules, ...jobs.flatMap(({ node }) => rulesOf(node))].filter(
    (rule) => textAt(rule, "when") !== "never",
  );
  const schedule =
    conditions
      .map((rule) => scalarAt(rule, "if"))
      .find((condition) => /== *["']schedule["']/.test(condition?.text ?? "")) ??
    jobs.flatMap(({ node }) => onlyOf(node)).find(({ text }) => text === "schedules");
  pipeline.triggers = schedule ? [{ name: "schedule", at: schedule }] : [];
  pipeline.handlesFailure = pipeline.sources.some(({ text }) => /when: *["']?on_failure|CI_JOB_STATUS/.test(text));
  pipeline.problems.push(...graphProblems(jobs, configuration));
  return pipeline;
}

function readJob(key: Scalar, configuration: Configuration): Job {
  const isTemplate = key.text.startsWith(".");
  const extended = configuration.extended(key.text) ?? key;
  const node = configuration.dereference(isTemplate ? extended : configuration.withDefaults(extended));
  const lines = unique(["before_script", "script", "after_script"].flatMap((part) => scalarsAt(node, part)));
  const isWindows = scalarsAt(node, "tags").some(({ text }) => /windows/i.test(text));
  const interruptible = scalarAt(node, "interruptible");
  // Stopping or checking an environment deploys nothing.
  const deploys = ["", "start"].includes(textAt(node, "environment", "action"));
  return newJob(key.text, key, {
    node,
    isTemplate,
    steps: lines.map((line) =>
      newStep(line, { script: new Script(line, PLATFORM, isWindows ? "powershell" : "posix") }),
    ),
    needs: needsOf(node).map(({ text }) => text),
    variables: [node, ...rulesOf(node)].flatMap((scope) => variablesOf(get(scope, "variables"))),
    images: [get(node, "image"), ...itemsAt(node, "services")].flatMap((image) => present(nameAt(image))),
    environment: deploys ? (nameAt(get(node, "environment"))?.text ?? "") : "",
    isGated: isManual(node) || !configuration.isFullyKnown(key.text) || hasUnknownRules(node),
    cancellable: isTrue(interruptible?.text ?? "") ? interruptible : undefined,
  });
}

function rulesOf(job: Node | undefined): Node[] {
  const flatten = (node: Node): Node[] =>
    node.kind === "list" && !node.isReference ? node.items.flatMap(flatten) : [node];
  return present(get(job, "rules")).flatMap(flatten);
}

function onlyOf(job: Node | undefined): Scalar[] {
  return scalarsAt(get(job, "only", "refs") ?? get(job, "only"));
}

function hasUnknownRules(job: Node): boolean {
  return rulesOf(job).some((rule) => rule.kind === "list") || textAt(job, "when").includes("$");
}

function isManual(job: Node): boolean {
  const rules = rulesOf(job).filter((rule) => textAt(rule, "when") !== "never");
  const fromWebOnly =
    (rules.length > 0 && rules.every((rule) => /^[^|]*== *["']web["'][^|]*$/.test(textAt(rule, "if")))) ||
    onlyOf(job)
      .map(({ text }) => text)
      .join() === "web";
  return fromWebOnly || [job, ...rules].some((scope) => textAt(scope, "when") === "manual");
}

/** Those that must be in this pipeline. */
function needsOf(job: Node | undefined): Scalar[] {
  const isRequiredHere = (need: Node): boolean =>
    !get(need, "pipeline") && !get(need, "project") && !isTrue(textAt(need, "optional"));
  return itemsAt(job, "needs").flatMap((need) => (isRequiredHere(need) ? present(nameAt(need, "job")) : []));
}

function graphProblems(jobs: readonly Job[], configuration: Configuration): Problem[] {
  const mayExist = (name: string): boolean => configuration.isOpen || name.includes("$");
  // One instance of a parallel job is `name 1/3` or `name: [a, b]`.
  const isInstance = (name: string): boolean =>
    configuration.entries.has(name.replace(/ \d+\/\d+$|: \[.*\]$/, "")) && /[\d\]]$/.test(name);
  const extenders = [...configuration.entries].map(([id, { value }]) => ({
    id,
    needs: NOT_JOBS.has(id) ? [] : scalarsAt(value, "extends"),
  }));
  const dependents = jobs.map(({ id, node }) => ({ id, needs: needsOf(node) }));
  return [
    ...dependencyProblems("extends", extenders, mayExist),
    ...dependencyProblems("needs", dependents, (name) => mayExist(name) || isInstance(name)),
  ];
}
