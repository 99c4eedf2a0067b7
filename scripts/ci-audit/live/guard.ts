import { UserError } from "../../core/errors.ts";
import { nameOf } from "../../core/paths.ts";
import { listed } from "../../core/wording.ts";
import type { Pipeline } from "../model.ts";
import { isWorkflow } from "../platforms/github/reader.ts";
import { stepsOf, triggerOf, usedName } from "../queries.ts";
import { isRelease, namesProduction } from "../roles.ts";
import { get, pairsOf, scalarsAt, textAt } from "../yaml/nodes.ts";

export interface Dispatch {
  /** A workflow's path or file name. */
  workflow: string;
  ref?: string;
  /** Each `NAME=VALUE`. */
  inputs: readonly string[];
  allowsProduction: boolean;
}

/** The workflow that `--runtime` may start. It throws before anything has been sent. */
export function dispatchTarget(dispatch: Dispatch, pipelines: readonly Pipeline[]): Pipeline {
  const workflows = pipelines.filter(isWorkflow);
  const target = workflows.find(
    ({ source }) => nameOf(source.path) === nameOf(dispatch.workflow.replaceAll("\\", "/")),
  );
  if (!target || !triggerOf(target, "workflow_dispatch")) {
    const choices = workflows
      .filter((each) => triggerOf(each, "workflow_dispatch"))
      .map(({ source }) => nameOf(source.path));
    const remedy = choices.length > 0 ? `Choose from ${listed(choices, 8)}` : "Add that trigger to a workflow";
    throw new UserError("is not a GitHub workflow with a workflow_dispatch trigger", {
      file: dispatch.workflow,
      remedy,
    });
  }
  if (dispatch.inputs.some((input) => !/^\w[\w-]*=/.test(input)))
    throw new UserError("--input needs NAME=VALUE", { remedy: "Write it like --input level=debug" });
  const reason = dispatch.allowsProduction ? undefined : productionSign(target, dispatch, pipelines);
  if (!reason) return target;
  throw new UserError(`was not started, because ${reason}`, {
    file: target.source.path,
    remedy: "Choose another workflow, or pass --i-really-mean-prod",
  });
}

function productionSign(
  target: Pipeline,
  { ref = "", inputs }: Dispatch,
  pipelines: readonly Pipeline[],
): string | undefined {
  const given = new Map(inputs.map((input) => [input.replace(/=.*/s, ""), input.replace(/^[^=]*=/, "")]));
  // A choice with no default takes its first option.
  const defaults = pairsOf(get(target.root, "on", "workflow_dispatch", "inputs")).map(
    ({ key, value }) => [key.text, textAt(value, "default") || (scalarsAt(value, "options")[0]?.text ?? "")] as const,
  );
  const values = new Map([...defaults, ...given]);
  const input = [...values].find(
    ([name, value]) => namesProduction(value) || (namesProduction(name) && value === "true"),
  );
  if (input) return `its input "${input[0]}" names production`;
  if (namesProduction(ref)) return "the ref names production";

  const reached = new Set([target]);
  for (const pipeline of reached) {
    const sign = signIn(pipeline, pipeline === target ? values : new Map());
    if (sign) return pipeline === target ? sign : `it leads to ${pipeline.source.path}, where ${sign}`;
    const called = stepsOf(pipeline).map(({ step }) => usedName(step).replace(/^[.$]\/|\/$/g, ""));
    for (const other of pipelines) {
      const isCalled = called.includes(other.source.path.toLowerCase().replace(/\/?action\.ya?ml$/, "") || ".");
      const follows = scalarsAt(other.root, "on", "workflow_run", "workflows").some(
        ({ text }) => text === pipeline.name,
      );
      if (isCalled || follows) reached.add(other);
    }
  }
  return undefined;
}

function signIn({ source, name, jobs }: Pipeline, inputs: ReadonlyMap<string, string>): string | undefined {
  if (namesProduction(nameOf(source.path)) || namesProduction(name)) return "its name has the word prod or production";
  for (const job of jobs) {
    const environment = job.environment.replace(
      /\$\{\{ *(?:github\.event\.)?inputs\.([\w-]+) *\}\}/g,
      (whole, input) => inputs.get(input) ?? whole,
    );
    const call = textAt(job.node, "uses");
    const passed = call ? [call, ...(job.steps[0]?.inputs.map(({ value }) => value) ?? [])] : [];
    if ([job.id, job.title, environment, ...passed].some(namesProduction))
      return `the job "${job.id}" names production`;
    if (environment.includes("${{")) return `the environment of "${job.id}" is only known at run time`;
    if (isRelease(job)) return `the job "${job.id}" publishes a release`;
  }
  return undefined;
}
