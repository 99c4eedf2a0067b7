import { type Job, newJob, newPipeline, newStep, type Pipeline, type Step } from "../model.ts";
import { Script } from "../script.ts";
import {
  descendants,
  get,
  itemsAt,
  type MaybeNode,
  type Node,
  nameAt,
  type Pair,
  pairOf,
  pairsOf,
  scalarAt,
  textAt,
} from "../yaml/nodes.ts";
import { type PlatformReader, present, variablesOf, yamlRoot } from "./reader.ts";

const PLATFORM = "bitbucket";

export const bitbucketReader: PlatformReader = {
  platform: PLATFORM,
  claims: (path) => path === "bitbucket-pipelines.yml",
  read(source, files) {
    const root = yamlRoot(source, files);
    const pipeline = newPipeline(PLATFORM, source, {
      root,
      handlesFailure: /BITBUCKET_EXIT_CODE|after-script["']?:[\s\S]*notify/.test(source.text),
    });
    for (const { key, value } of pairsOf(get(root, "pipelines"))) {
      pipeline.triggers.push({ name: key.text, at: key });
      const lists = key.text === "default" ? [value] : pairsOf(value).map((pair) => pair.value);
      for (const list of lists) readItems(list, pipeline, { isGated: key.text === "custom" });
    }
    pipeline.jobs.push(...definitionsOf(root));
    pipeline.includes = pipeline.jobs
      .flatMap(({ steps }) => steps)
      .flatMap(({ uses }) => {
        if (!uses || uses.text.startsWith("docker://")) return [];
        const [name = "", ...version] = uses.text.split(/[:@]/);
        return [{ kind: "pipe", name, version: version.join(":"), at: uses }];
      });
    return [pipeline];
  },
};

/** Once a step waits for a person, so does every later one: `progress` carries that along. */
function readItems(list: MaybeNode, pipeline: Pipeline, progress: { isGated: boolean }, deployment = ""): void {
  for (const item of itemsAt(list)) {
    const step = pairOf(item, "step") ?? pairOf(item, "final");
    const stage = get(item, "stage");
    const parallel = get(item, "parallel");
    progress.isGated ||= textAt(step?.value ?? stage, "trigger") === "manual";
    if (step) {
      const job = readJob(step, pipeline.root);
      pipeline.jobs.push({ ...job, isGated: progress.isGated, environment: job.environment || deployment });
    }
    if (stage) readItems(get(stage, "steps"), pipeline, progress, textAt(stage, "deployment"));
    if (parallel) {
      const branches = itemsAt(get(parallel, "steps") ?? parallel).map((branch) => {
        const own = { ...progress };
        readItems(branch, pipeline, own, deployment);
        return own;
      });
      progress.isGated ||= branches.some(({ isGated }) => isGated);
    }
  }
}

function readJob({ key, value: node }: Pair, root: MaybeNode): Job {
  const flatten = (item: Node): Node[] => (item.kind === "list" ? item.items.flatMap(flatten) : [item]);
  return newJob(textAt(node, "name") || "step", key, {
    node,
    steps: present(get(node, "script"), get(node, "after-script")).flatMap(flatten).map(readStep),
    images: present(nameAt(get(node, "image") ?? get(root, "image"))),
    environment: textAt(node, "deployment"),
  });
}

function readStep(item: Node): Step {
  if (item.kind === "scalar") return newStep(item, { script: new Script(item, PLATFORM) });
  return newStep(item, { node: item, uses: scalarAt(item, "pipe"), inputs: variablesOf(get(item, "variables")) });
}

/** Steps and services under `definitions`, whether or not a pipeline uses them. */
function definitionsOf(root: Node): Job[] {
  const steps = descendants(get(root, "definitions")).flatMap((node) => present(pairOf(node, "step")));
  const services = pairsOf(get(root, "definitions", "services")).map(({ key, value }) =>
    newJob(key.text, key, { images: present(nameAt(get(value, "image"))) }),
  );
  return [...steps.map((step) => readJob(step, undefined)), ...services].map((job) => ({ ...job, isTemplate: true }));
}
