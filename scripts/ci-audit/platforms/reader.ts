// What the six readers share.
import { UserError } from "../../core/errors.ts";
import { CI_LIMITS } from "../../core/limits/ci-audit.ts";
import type { ProjectFiles } from "../files.ts";
import { newPipeline, type Pipeline, type Platform, type Problem, type Variable } from "../model.ts";
import type { Source, Text } from "../source.ts";
import { type MaybeNode, type Node, nameAt, pairsOf } from "../yaml/nodes.ts";

export interface PlatformReader {
  platform: Platform;
  /** Whether a file of this name may be one that the platform starts from. */
  claims(path: string): boolean;
  /** None if the file proves to be something else. Throws a `UserError` if it cannot be understood. */
  read(source: Source, files: ProjectFiles): Pipeline[];
}

export function yamlRoot(source: Source, files: ProjectFiles): Node {
  const parsed = files.yaml(source);
  if (parsed instanceof UserError) throw parsed;
  return parsed.root;
}

/** Adds an include or template to the pipeline. If it does not parse, that is its one problem. */
export function pullIn(pipeline: Pipeline, path: string, files: ProjectFiles): Node | undefined {
  const source = files.source(path);
  if (!source) return undefined;
  const parsed = files.yaml(source);
  if (!pipeline.sources.includes(source)) {
    pipeline.sources.push(source);
    if (parsed instanceof UserError) pipeline.problems.push(problemOf(parsed, source));
    else pipeline.documents.push(parsed.root);
  }
  return parsed instanceof UserError ? undefined : parsed.root;
}

function problemOf({ reason, fault }: UserError, source: Source): Problem {
  const offset = Math.min(source.startOf(fault.line ?? 1), Math.max(source.text.trimEnd().length - 1, 0));
  return { at: { source, offset }, message: `The file ${reason}, so nothing else in it was checked.`, isFatal: true };
}

export function brokenPipeline(platform: Platform, source: Source, error: UserError): Pipeline {
  return newPipeline(platform, source, { problems: [problemOf(error, source)] });
}

/** Stops templates and references that multiply, as the YAML reader stops aliases. */
export class ExpansionBudget {
  private spent = 0;

  spend(depth: number, amount = 1): void {
    this.spent += amount;
    if (this.spent > CI_LIMITS.expandedSteps || depth > CI_LIMITS.nesting) {
      throw new UserError(`expands to more than ${CI_LIMITS.expandedSteps} steps or ${CI_LIMITS.nesting} levels`);
    }
  }
}

/** From `NAME: value` or `NAME: {value: …}`. */
export function variablesOf(node: MaybeNode): Variable[] {
  return pairsOf(node).flatMap(({ key, value }) => {
    const scalar = nameAt(value, "value");
    return scalar ? [{ name: key.text, value: scalar.text, at: key }] : [];
  });
}

export function present<T>(...values: (T | undefined)[]): T[] {
  return values.filter((value) => value !== undefined);
}

export interface Dependent {
  id: string;
  needs: Text[];
}

/** Names that nothing has, and circles. `mayExist` excuses a name that could come from a file we cannot read. */
export function dependencyProblems(
  keyword: string,
  dependents: readonly Dependent[],
  mayExist: (name: string) => boolean = () => false,
  normalise: (name: string) => string = (name) => name,
): Problem[] {
  const byId = new Map(dependents.map((dependent) => [normalise(dependent.id), dependent]));
  const problems: Problem[] = [];
  const states = new Map<Dependent, "open" | "done">();
  for (const first of dependents) {
    // A stack of our own, since a chain may be thousands of jobs long.
    const path = states.has(first) ? [] : [{ dependent: first, next: 0 }];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const need = top.dependent.needs[top.next++];
      states.set(top.dependent, need ? "open" : "done");
      if (!need) {
        path.pop();
        continue;
      }
      const target = byId.get(normalise(need.text));
      if (!target && !mayExist(need.text)) {
        problems.push({ at: need, message: `"${keyword}" names "${need.text}", which is not defined.` });
      } else if (target && states.get(target) === "open") {
        problems.push({ at: need, message: `"${keyword}" leads in a circle through "${need.text}".` });
      } else if (target && !states.has(target)) path.push({ dependent: target, next: 0 });
    }
  }
  return problems;
}
