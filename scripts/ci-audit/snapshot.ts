import { unique } from "../core/collections.ts";
import { severityRank } from "../core/findings.ts";
import type { CiFinding } from "./findings.ts";
import type { Job, Pipeline, Platform, Step } from "./model.ts";
import { actionOf, isCommit } from "./platforms/github/actions.ts";
import { realJobs, usedName } from "./queries.ts";
import { isPrivileged, isProduction, isRelease } from "./roles.ts";
import { lineOf } from "./source.ts";
import { get, type MaybeNode, plainValue } from "./yaml/nodes.ts";

/** The facts of one pipeline, for a reader who should not have to work them out. */
export interface Snapshot {
  file: string;
  platform: Platform;
  name: string;
  triggers: string[];
  privileged: boolean;
  secrets: string[];
  includes: string[];
  /** Its top-level `on`, `permissions` and the like, as written. */
  settings: Record<string, unknown>;
  jobs: JobSnapshot[];
}

interface JobSnapshot {
  id: string;
  file: string;
  line: number;
  needs: string[];
  runners: string[];
  images: string[];
  environment: string | null;
  release: boolean;
  production: boolean;
  steps: number;
  uses: { name: string; pin: string | null }[];
  caches: boolean;
  settings: Record<string, unknown>;
}

const PIPELINE_SETTINGS = ["on", "permissions", "concurrency", "trigger", "pr"];
const JOB_SETTINGS = [
  "if",
  "condition",
  "when",
  "permissions",
  "concurrency",
  "strategy",
  "timeout-minutes",
  "timeoutInMinutes",
  "timeout",
  "max-time",
  "retry",
];

export function snapshotOf(pipeline: Pipeline): Snapshot {
  const { source, platform, name, root, triggers, includes } = pipeline;
  const secrets =
    platform === "github-actions" ? [...source.text.matchAll(/\bsecrets\.(\w+)/g)].map((match) => match[1] ?? "") : [];
  return {
    file: source.path,
    platform,
    name,
    triggers: triggers.map((trigger) => trigger.name),
    privileged: isPrivileged(pipeline),
    secrets: unique(secrets),
    includes: unique([
      ...pipeline.sources.slice(1).map(({ path }) => path),
      ...includes.map((each) => [each.name, each.version].filter(Boolean).join("@")),
    ]),
    settings: settingsOf(root, PIPELINE_SETTINGS),
    jobs: realJobs(pipeline).map(jobSnapshot),
  };
}

function jobSnapshot(job: Job): JobSnapshot {
  const caches = (step: Step): boolean =>
    usedName(step).includes("cache") ||
    step.inputs.some(({ name, value }) => name === "cache" && !/^(?:false)?$/.test(value));
  return {
    id: job.id,
    file: job.at.source.path,
    line: lineOf(job.at),
    needs: job.needs,
    runners: unique(job.runners.map(({ text }) => text)),
    images: job.images.map(({ text }) => text),
    environment: job.environment || null,
    release: isRelease(job),
    production: isProduction(job),
    steps: job.steps.length,
    uses: job.steps.flatMap((step) => (step.uses ? [{ name: step.uses.text, pin: pinStyle(step) }] : [])),
    caches: job.steps.some(caches) || Boolean(get(job.node, "cache") ?? get(job.node, "caches")),
    // An Azure strategy holds the job's steps.
    settings: settingsOf(
      job.node,
      get(job.node, "strategy", "matrix") ? JOB_SETTINGS : JOB_SETTINGS.filter((key) => key !== "strategy"),
    ),
  };
}

function pinStyle(step: Step): string | null {
  const action = actionOf(step);
  if (!action) return null;
  return isCommit(action.ref) ? "commit" : action.version ? "tag" : "branch";
}

function settingsOf(node: MaybeNode, keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(keys.filter((key) => get(node, key)).map((key) => [key, plainValue(get(node, key))]));
}

/** The pipeline that ships the most: production deploys count double. */
export function releaseWorkflowOf(snapshots: readonly Snapshot[]): string | null {
  const weightOf = ({ jobs }: Snapshot): number =>
    jobs.filter((job) => job.release).length + 2 * jobs.filter((job) => job.production).length;
  return snapshots.filter(weightOf).toSorted((a, b) => weightOf(b) - weightOf(a))[0]?.file ?? null;
}

/** Worst first and, within a severity, the release workflow's first. */
export function byRisk(findings: readonly CiFinding[], releaseWorkflow: string | null): CiFinding[] {
  const distance = ({ file }: CiFinding): number => (file === releaseWorkflow ? 0 : 1);
  return findings.toSorted((a, b) => severityRank(a.severity) - severityRank(b.severity) || distance(a) - distance(b));
}
