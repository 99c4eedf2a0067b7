import { joinPath, parentOf } from "../../../core/paths.ts";
import type { ProjectFiles } from "../../files.ts";
import { type Job, newJob, newPipeline, type Pipeline, type Step, type Variable } from "../../model.ts";
import {
  descendants,
  get,
  type MaybeNode,
  type Node,
  nameAt,
  pairOf,
  type Scalar,
  scalarAt,
  textAt,
} from "../../yaml/nodes.ts";
import {
  type Dependent,
  dependencyProblems,
  ExpansionBudget,
  type PlatformReader,
  present,
  pullIn,
  yamlRoot,
} from "../reader.ts";
import { branchItems, branchPairs, branchScalars, branchValues } from "./branches.ts";
import { STEP_KEYS, settingsOf, stepsIn } from "./steps.ts";

const PLATFORM = "azure-pipelines";
const BY_NAME = /(?:^|\/)(?:\.?azure-(?:pipelines|ci)|\.vsts)[^/]*\.ya?ml$/;
const BY_FOLDER = /(?:^|\/)(?:\.?azure-pipelines|\.azure)\/.*\.ya?ml$/;

export const azureReader: PlatformReader = {
  platform: PLATFORM,
  claims: (path) => BY_NAME.test(path) || BY_FOLDER.test(path),
  read(source, files) {
    if (!BY_NAME.test(source.path) && !/^(?:steps|jobs|stages|extends) *:/m.test(source.text)) return [];
    return [new PipelineReader(yamlRoot(source, files), files).read()];
  },
};

/** Where a job stands: what it inherits, and the templates on the way to it. */
interface Scope {
  pool?: Node;
  variables: Variable[];
  isGated: boolean;
  trail: Node[];
}

/** Stages, or the jobs of one stage: the names that `dependsOn` may use. */
interface Siblings {
  members: Dependent[];
  isOpen: boolean;
}

class PipelineReader {
  private readonly budget = new ExpansionBudget();
  private readonly pipeline: Pipeline;
  private readonly templateAliases = new Set<string>();
  /** False for what may be a template of a pipeline that we cannot see. */
  private readonly standsAlone: boolean;
  private hasValidation = false;

  constructor(
    private readonly root: Node,
    private readonly files: ProjectFiles,
  ) {
    this.pipeline = newPipeline(PLATFORM, root.source, { root });
    const keys = ["trigger", "pr", "schedules", "resources", "pool"];
    this.standsAlone = BY_NAME.test(root.source.path) || keys.some((key) => get(root, key));
  }

  read(): Pipeline {
    const { root, pipeline } = this;
    pipeline.triggers = ["trigger", "pr", "schedules"].flatMap((name) => {
      const pair = pairOf(root, name);
      return pair && textAt(pair.value) !== "none"
        ? [{ name: name === "schedules" ? "schedule" : name, at: pair.key }]
        : [];
    });
    const isByHand =
      textAt(root, "trigger") === "none" && pipeline.triggers.length === 0 && !get(root, "resources", "pipelines");
    pipeline.variables = this.readVariables(root, []);
    this.readBody(root, { pool: get(root, "pool"), variables: [], isGated: isByHand, trail: [] });
    this.readResources();
    pipeline.handlesFailure = pipeline.sources.some(({ text }) =>
      /condition:.*(?:failed\(|not\(succeeded|'Failed')/.test(text),
    );
    return pipeline;
  }

  /** A pipeline, a template that it extends, or the parameters given to one. */
  private readBody(body: Node, scope: Scope): void {
    const stages = branchValues(body, "stages");
    const jobs = branchValues(body, "jobs");
    if (stages.length > 0) this.readSiblings(stages, scope, "stages");
    if (jobs.length > 0) this.readSiblings(jobs, scope, "jobs");
    const steps = branchPairs(body).find(({ key }) => key.text === "steps");
    if (steps) this.readJob(body, steps.key, "job", scope);
    for (const extension of branchValues(body, "extends")) {
      const template = this.template(extension, scope.trail);
      if (template) this.readBody(template, { ...scope, trail: [...scope.trail, template] });
      this.readParameters(extension, scope);
    }
  }

  /** Stages, jobs and steps that are handed to a template, under any name. */
  private readParameters(call: Node, scope: Scope): void {
    const open: Siblings = { members: [], isOpen: true };
    for (const { key, value } of branchValues(call, "parameters").flatMap(branchPairs)) {
      const has = (...keys: string[]): boolean =>
        value.kind === "list" && branchItems(value).some((item) => keys.some((each) => pairOf(item, each)));
      if (key.text === "stages" || has("stage")) this.readMembers(value, scope, "stages", open);
      else if (key.text === "jobs" || has("job", "deployment")) this.readMembers(value, scope, "jobs", open);
      else if (has(...STEP_KEYS, "template")) {
        this.pipeline.jobs.push(newJob(key.text, key, { isTemplate: true, steps: this.readSteps(value, scope.trail) }));
      }
    }
  }

  private readSiblings(lists: Node[], scope: Scope, kind: "stages" | "jobs"): void {
    const siblings: Siblings = { members: [], isOpen: !this.standsAlone };
    for (const list of lists) this.readMembers(list, scope, kind, siblings);
    const mayExist = (name: string): boolean => siblings.isOpen || name.includes("$");
    const ids = siblings.members.map(({ id }) => id.toLowerCase());
    // The branches of an `if` may give one name twice, with dependencies that never meet.
    const members = siblings.members.map((member, at) =>
      ids.indexOf(ids[at] ?? "") === ids.lastIndexOf(ids[at] ?? "") ? member : { ...member, needs: [] },
    );
    this.pipeline.problems.push(...dependencyProblems("dependsOn", members, mayExist, (name) => name.toLowerCase()));
  }

  private readMembers(list: Node, scope: Scope, kind: "stages" | "jobs", siblings: Siblings): void {
    for (const item of branchItems(list)) {
      this.budget.spend(scope.trail.length);
      const head = branchPairs(item).find(({ key }) => ["stage", "job", "deployment"].includes(key.text));
      const id = textAt(head?.value);
      if (!head || id.includes("$")) siblings.isOpen ||= id !== "" || !get(item, "template");
      if (head) {
        const needs = branchValues(item, "dependsOn")
          .flatMap(branchItems)
          .flatMap((need) => present(scalarAt(need)));
        siblings.members.push({ id, needs: needs.filter(({ text }) => text !== "" && !text.includes("$")) });
        if (head.key.text === "stage") this.readStage(item, scope);
        else this.readJob(item, head.key, id, scope);
      } else if (get(item, "template")) {
        const template = this.template(item, scope.trail);
        if (!template) siblings.isOpen = true;
        for (const inner of branchValues(template, kind)) {
          this.readMembers(inner, { ...scope, trail: [...scope.trail, template ?? inner] }, kind, siblings);
        }
        this.readParameters(item, scope);
      }
    }
  }

  private readStage(stage: Node, scope: Scope): void {
    this.readSiblings(
      branchValues(stage, "jobs"),
      {
        pool: get(stage, "pool") ?? scope.pool,
        variables: [...scope.variables, ...this.readVariables(stage, scope.trail)],
        isGated: scope.isGated || textAt(stage, "trigger") === "manual",
        trail: scope.trail,
      },
      "jobs",
    );
  }

  private readJob(node: Node, key: Scalar, id: string, scope: Scope): void {
    const hooks = descendants(get(node, "strategy")).flatMap((hook) => present(get(hook, "steps")));
    const steps = [...branchValues(node, "steps"), ...hooks].flatMap((list) => this.readSteps(list, scope.trail));
    const environment = nameAt(branchValues(node, "environment")[0])?.text ?? "";
    const pools = branchValues(node, "pool");
    const services = branchValues(node, "services")
      .flatMap(branchPairs)
      .map(({ value }) => value);
    this.hasValidation ||= steps.some(({ uses }) => /^ManualValidation@/i.test(uses?.text ?? ""));
    const job: Job = newJob(id, key, {
      node,
      title: textAt(node, "displayName"),
      isTemplate: key.text === "steps" && !this.standsAlone,
      steps,
      needs: branchValues(node, "dependsOn")
        .flatMap(branchItems)
        .map((need) => textAt(need)),
      variables: [...scope.variables, ...(node === this.root ? [] : this.readVariables(node, scope.trail))],
      images: [...branchValues(node, "container"), ...services].flatMap((container) => this.imageOf(container)),
      runners: (pools.length > 0 ? pools : present(scope.pool))
        .flatMap((pool) => branchScalars(pool, "vmImage"))
        .flatMap((image) => this.throughVariables(image, node)),
      // `production.web` is a resource in the environment `production`.
      environment: environment.includes("$") ? environment : (environment.split(".")[0] ?? ""),
      isGated: scope.isGated || this.hasValidation || (key.text === "deployment" && environment !== ""),
    });
    this.pipeline.jobs.push(job);
  }

  private containers(): Node[] {
    return branchItems(get(this.root, "resources", "containers"));
  }

  private imageOf(container: Node): Scalar[] {
    const name = scalarAt(container);
    if (!name) return branchScalars(container, "image");
    const declared = this.containers().find((each) => textAt(each, "container") === name.text);
    if (declared) return branchScalars(declared, "image");
    // A bare word may be an alias that some other file declares.
    return /[/:]/.test(name.text) ||
      (this.standsAlone && name.source === this.root.source && !get(this.root, "extends"))
      ? [name]
      : [];
  }

  /** The values of `$(name)` in the job's matrix or in the variables. */
  private throughVariables(value: Scalar, job: Node): Scalar[] {
    const name = /^\$\((\w+)\)$/.exec(value.text)?.[1];
    if (!name) return [value];
    const cells = branchPairs(get(job, "strategy", "matrix")).map((cell) => cell.value);
    const found = [cells, [get(job, "variables")], [get(this.root, "variables")]].map((scopes) =>
      scopes.flatMap((scope) => branchScalars(scope, name)),
    );
    return found.find((values) => values.length > 0) ?? [value];
  }

  private readSteps(list: MaybeNode, trail: Node[]): Step[] {
    return branchItems(list).flatMap((item) => {
      this.budget.spend(trail.length);
      if (!get(item, "template")) return stepsIn(item);
      const template = this.template(item, trail);
      const handed = branchValues(item, "parameters")
        .flatMap(branchPairs)
        .filter(({ value }) => value.kind === "list");
      return [
        ...branchValues(template, "steps").flatMap((steps) => this.readSteps(steps, [...trail, template ?? steps])),
        ...handed.flatMap(({ value }) => this.readSteps(value, trail)),
      ];
    });
  }

  private readVariables(owner: MaybeNode, trail: Node[]): Variable[] {
    return branchValues(owner, "variables").flatMap((variables) => {
      if (variables.kind === "mapping") return settingsOf(variables);
      return branchItems(variables).flatMap((item) => {
        this.budget.spend(trail.length);
        const template = this.template(item, trail);
        if (template) return this.readVariables(template, [...trail, template]);
        return branchScalars(item, "value").map((value) => ({
          name: textAt(item, "name"),
          value: value.text,
          at: value,
        }));
      });
    });
  }

  private template(call: Node, trail: readonly Node[]): Node | undefined {
    const written = scalarAt(call, "template");
    if (!written) return undefined;
    const [path = "", alias = "self"] = written.text.replaceAll("\\", "/").split("@");
    if (alias !== "self" || path.includes("$")) {
      this.templateAliases.add(alias);
      const cause = alias === "self" ? "whose path is an expression" : `from the repository "${alias}"`;
      this.files.notes.add(`${written.source.path} uses templates ${cause}, which were not read.`);
      return undefined;
    }
    const beside = joinPath(parentOf(written.source.path), path);
    const isFromRoot = path.startsWith("/") || (written.text.endsWith("@self") && !this.files.has(beside));
    const document = pullIn(this.pipeline, isFromRoot ? joinPath(path.replace(/^\/+/, "")) : beside, this.files);
    return document && document !== this.root && !trail.includes(document) ? document : undefined;
  }

  private readResources(): void {
    for (const repository of branchItems(get(this.root, "resources", "repositories"))) {
      if (!this.templateAliases.has(textAt(repository, "repository")) || textAt(repository, "repository") === "self")
        continue;
      const [ref] = branchScalars(repository, "ref");
      const name = textAt(repository, "name");
      this.pipeline.includes.push({
        kind: "template repository",
        name,
        version: ref?.text ?? "",
        at: ref ?? repository,
      });
    }
    for (const container of this.containers()) {
      const images = branchScalars(container, "image");
      this.pipeline.jobs.push(newJob(textAt(container, "container"), container, { isTemplate: true, images }));
    }
  }
}
