import { groupBy } from "../../core/collections.ts";
import { type Job, newJob, newPipeline, newStep, type Pipeline, type Step } from "../model.ts";
import { upstreamOf } from "../queries.ts";
import { isProduction } from "../roles.ts";
import { Script, shellNamed } from "../script.ts";
import {
  get,
  itemsAt,
  type MaybeNode,
  type Node,
  nameAt,
  type Pair,
  pairOf,
  pairsOf,
  type Scalar,
  scalarAt,
  scalarsAt,
  textAt,
} from "../yaml/nodes.ts";
import { dependencyProblems, ExpansionBudget, type PlatformReader, present, variablesOf, yamlRoot } from "./reader.ts";

const PLATFORM = "circleci";

export const circleciReader: PlatformReader = {
  platform: PLATFORM,
  claims: (path) => /^\.circleci\/[^/]+\.ya?ml$/.test(path),
  read(source, files) {
    if (!/^[{\s]?\s*["']?version["']?\s*:/m.test(source.text) && !/\/config\.ya?ml$/.test(source.path)) return [];
    const root = yamlRoot(source, files);
    return get(root, "version") ? [new ConfigReader(root).read()] : [];
  },
};

/** A step or a workflow's entry is a name, or a map of one name to its settings. */
function named(node: Node): { name?: Scalar; settings?: Node } {
  const [first] = pairsOf(node);
  return { name: scalarAt(node) ?? first?.key, settings: first?.value };
}

function requirementsOf(settings: MaybeNode): Scalar[] {
  return itemsAt(settings, "requires").flatMap((item) => present(named(item).name));
}

function environmentOf(node: MaybeNode): Job["variables"] {
  return itemsAt(node, "environment").flatMap(variablesOf);
}

class ConfigReader {
  private readonly budget = new ExpansionBudget();
  private readonly usedDefinitions = new Set<Node>();
  private readonly pipeline: Pipeline;

  constructor(private readonly root: Node) {
    this.pipeline = newPipeline(PLATFORM, root.source, { root });
  }

  read(): Pipeline {
    const { root, pipeline } = this;
    for (const { value: workflow } of pairsOf(get(root, "workflows"))) this.readWorkflow(workflow);
    const orbs = pairsOf(get(root, "orbs")).map(({ value }) => value);
    for (const scope of [root, ...orbs]) {
      for (const definition of ["jobs", "commands", "executors"].flatMap((kind) => pairsOf(get(scope, kind)))) {
        if (this.usedDefinitions.has(definition.value)) continue;
        const runsByDefault = !get(root, "workflows") && definition === pairOf(get(root, "jobs"), "build");
        pipeline.jobs.push({ ...this.readJob(definition.key, definition.value, scope), isTemplate: !runsByDefault });
      }
    }
    for (const orb of orbs.flatMap((each) => present(scalarAt(each)))) {
      const [name = "", version = ""] = orb.text.split("@");
      pipeline.includes.push({ kind: "orb", name, version, at: orb });
    }
    pipeline.handlesFailure =
      /when: *["']?on_fail|event: *["']?fail|slack\/(?:status|notify)|\b(?:failed|terminal)\b *[\],]|: *failed\b/.test(
        root.source.text,
      );
    return pipeline;
  }

  private readWorkflow(workflow: Node): void {
    const entries = itemsAt(workflow, "jobs").flatMap((item) => {
      const { name, settings } = named(item);
      return name ? [{ name, settings, id: textAt(settings, "name") || name.text }] : [];
    });
    const approvals = new Set<Job>();
    const jobs = entries.map(({ name, settings, id }) => {
      const found = this.lookUp("jobs", name.text, this.root);
      const job = this.readJob(name, found?.pair.value, found?.scope ?? this.root);
      const around = (key: string): Step[] => this.readSteps(itemsAt(settings, key), this.root);
      const call = found ? [] : [newStep(name, { uses: name, inputs: variablesOf(settings) })];
      job.steps = [...around("pre-steps"), ...job.steps, ...call, ...around("steps"), ...around("post-steps")];
      Object.assign(job, { id, needs: requirementsOf(settings).map(({ text }) => text) });
      if ([settings, found?.pair.value].some((node) => textAt(node, "type") === "approval")) approvals.add(job);
      return job;
    });
    const byId = groupBy(jobs, ({ id }) => id);
    // An approval named "hold-deploy-prod" deploys nothing.
    for (const approval of approvals) approval.isTemplate = true;
    for (const job of jobs.filter(isProduction)) {
      const chain = [job, ...upstreamOf(job, { jobs })];
      const hasUnknownLink = chain.some(({ needs }) => needs.some((need) => !byId.has(need)));
      job.isGated = chain.some((each) => approvals.has(each)) || (hasUnknownLink && approvals.size > 0);
    }
    // A matrix, or a job listed twice, gives its instances names that begin with its own.
    const prefixes = entries.flatMap(({ name, settings, id }) => {
      if (get(settings, "matrix"))
        return [id.split("<<")[0] ?? "", name.text, textAt(settings, "matrix", "alias") || id];
      if (id.includes("<<")) return [id.split("<<")[0] ?? ""];
      return (byId.get(id)?.length ?? 0) > 1 ? [id] : [];
    });
    const mayExist = (need: string): boolean =>
      need.includes("<<") || prefixes.some((prefix) => need.startsWith(prefix));
    const dependents = entries.map(({ id, settings }) => ({ id, needs: requirementsOf(settings) }));
    this.pipeline.problems.push(...dependencyProblems("requires", dependents, mayExist));
    this.pipeline.jobs.push(...jobs);
    const schedule = itemsAt(workflow, "triggers").find((trigger) => get(trigger, "schedule"));
    if (schedule) this.pipeline.triggers.push({ name: "schedule", at: schedule });
  }

  /** `orb/name` is found in an inline orb. One of a published orb is not found. */
  private lookUp(kind: string, name: string, from: Node): { pair: Pair; scope: Node } | undefined {
    const [orb = "", member] = name.split("/");
    const scope = member === undefined ? from : get(from, "orbs", orb);
    const pair = pairOf(get(scope, kind), member ?? name);
    if (pair) this.usedDefinitions.add(pair.value);
    return pair && scope && { pair, scope };
  }

  private readJob(name: Scalar, node: Node | undefined, scope: Node): Job {
    const executor = this.lookUp("executors", nameAt(get(node, "executor"))?.text ?? "", scope)?.pair.value;
    const containers = itemsAt(get(node, "docker") ?? get(executor, "docker"));
    return newJob(name.text, name, {
      node,
      steps: this.readSteps(itemsAt(node, "steps"), scope),
      variables: [containers[0], executor, node].flatMap(environmentOf),
      images: containers.flatMap((container) => scalarsAt(container, "image")),
    });
  }

  private readSteps(items: readonly Node[], scope: Node, trail: readonly Node[] = []): Step[] {
    return items.flatMap((item) => {
      this.budget.spend(trail.length);
      if (item.kind === "list") return this.readSteps(item.items, scope, trail);
      const { name, settings } = named(item);
      if (!name) return [];
      if (name.text === "run" || name.text === "deploy") return [runStep(item, settings)];
      // `when`, `unless`, and any command that takes steps as a parameter.
      const inner = this.readSteps(
        name.text === "steps" ? itemsAt(settings) : itemsAt(settings, "steps"),
        scope,
        trail,
      );
      if (["when", "unless", "steps"].includes(name.text)) return inner;
      const command = this.lookUp("commands", name.text, scope);
      if (!command) return [newStep(name, { node: settings, uses: name, inputs: variablesOf(settings) }), ...inner];
      const { value } = command.pair;
      return trail.includes(value)
        ? []
        : [...this.readSteps(itemsAt(value, "steps"), command.scope, [...trail, value]), ...inner];
    });
  }
}

function runStep(item: Node, settings: Node | undefined): Step {
  const body = nameAt(settings, "command");
  const shell = textAt(settings, "shell");
  return newStep(item, {
    node: settings,
    script: body && new Script(body, PLATFORM, shell ? shellNamed(shell) : "posix"),
    variables: environmentOf(settings),
    folder: textAt(settings, "working_directory"),
  });
}
