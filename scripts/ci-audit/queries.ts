// Ways through the model that many rules share.
import { groupBy } from "../core/collections.ts";
import type { Job, Pipeline, Step, Variable } from "./model.ts";
import type { Command, Script } from "./script.ts";

export interface StepSite {
  pipeline: Pipeline;
  job: Job;
  step: Step;
}

export interface ScriptSite extends StepSite {
  script: Script;
}

export interface CommandSite extends ScriptSite {
  command: Command;
}

/** Like `memoize`, but lets go of a pipeline that nothing else holds. */
export function cached<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

export const stepsOf = cached((pipeline: Pipeline): StepSite[] =>
  pipeline.jobs.flatMap((job) => job.steps.map((step) => ({ pipeline, job, step }))),
);

export const scriptsOf = cached((pipeline: Pipeline): ScriptSite[] =>
  stepsOf(pipeline).flatMap(({ job, step }) => (step.script ? [{ pipeline, job, step, script: step.script }] : [])),
);

export const commandsOf = cached((pipeline: Pipeline): CommandSite[] =>
  scriptsOf(pipeline).flatMap(({ job, step, script }) =>
    script.commands().map((command) => ({ pipeline, job, step, script, command })),
  ),
);

export function commandsIn(steps: readonly Step[]): Command[] {
  return steps.flatMap(({ script }) => script?.commands() ?? []);
}

export function realJobs({ jobs }: Pipeline): Job[] {
  return jobs.filter(({ isTemplate }) => !isTemplate);
}

/** The jobs that must finish first, at any depth. */
export function upstreamOf(job: Job, scope: Pick<Pipeline, "jobs">): Job[] {
  const byId = jobsById(scope.jobs);
  const found = new Set([job]);
  for (const { needs } of found) for (const need of needs) found.add(byId.get(need) ?? job);
  return [...found].slice(1);
}

const jobsById = cached((jobs: Job[]) => new Map(jobs.map((job) => [job.id, job])));

/** Weakest first. */
export function variablesAt({ pipeline, job, step }: StepSite): Variable[] {
  return [...pipeline.variables, ...job.variables, ...step.variables];
}

export function variableAt(site: StepSite, name: string): Variable | undefined {
  return variablesAt(site).findLast((variable) => variable.name.toLowerCase() === name.toLowerCase());
}

export function allVariables(pipeline: Pipeline): Variable[] {
  return [
    ...pipeline.variables,
    ...pipeline.jobs.flatMap((job) => [job, ...job.steps].flatMap(({ variables }) => variables)),
  ];
}

export function inputOf(step: Step, name: string): Variable | undefined {
  return step.inputs.find((input) => input.name.toLowerCase() === name.toLowerCase());
}

/** The action, task or pipe without its version, in lower case. */
export function usedName({ uses }: Step): string {
  return uses?.text.toLowerCase().replace(/[@:].*/s, "") ?? "";
}

export function triggerOf(pipeline: Pipeline, ...names: string[]): Pipeline["triggers"][number] | undefined {
  return pipeline.triggers.find(({ name }) => names.includes(name));
}

/** What `NAME=value` and `export NAME=value` set in a command. */
export function assignmentsOf({ script, command }: Pick<CommandSite, "script" | "command">): Variable[] {
  const { shell } = command;
  const declares = ["export", "env", "local", "readonly", "declare", "set"].includes(shell.words[0]?.text ?? "");
  return [...shell.assignments.map(({ word }) => word), ...(declares ? shell.words : [])].flatMap((word) => {
    const [, name, value] = /^(\w+)=(.*)$/s.exec(word.text) ?? [];
    return name && value !== undefined ? [{ name, value, at: script.placeOf(word) }] : [];
  });
}

const assignmentsByName = cached((script: Script) => {
  const all = script
    .commands()
    .flatMap((command) =>
      assignmentsOf({ script, command }).map(({ name, value }) => ({ name, value, start: command.shell.start })),
    );
  return groupBy(all, ({ name }) => name);
});

/** A command's arguments, with each variable that the pipeline sets written out. */
export function resolvedArguments(site: CommandSite): string[] {
  const { script, command } = site;
  const lookUp = (whole: string, name: string): string => {
    const assigned = assignmentsByName(script)
      .get(name)
      ?.findLast(({ start }) => start < command.shell.start);
    return (assigned ?? variableAt(site, name))?.value ?? whole;
  };
  return command.args.map((arg) => arg.replace(/\$[{(]{0,2} ?(?:env[.:])?(\w+)(?: ?\}\}|[})])?/g, lookUp));
}

export function isLoopback(address: string): boolean {
  return /^(?:\w+:\/\/)?(?:[^/@]*@)?(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1\])(?:[:/]|$)/i.test(
    address,
  );
}
