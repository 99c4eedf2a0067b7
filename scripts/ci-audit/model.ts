// Every platform is read into these types, and rules see little else.
import type { Script } from "./script.ts";
import type { Place, Source, Text } from "./source.ts";
import type { Node } from "./yaml/nodes.ts";

export const PLATFORM_NAMES = {
  "github-actions": "GitHub Actions",
  "gitlab-ci": "GitLab CI",
  circleci: "CircleCI",
  "azure-pipelines": "Azure Pipelines",
  jenkins: "Jenkins",
  bitbucket: "Bitbucket Pipelines",
} as const;
export type Platform = keyof typeof PLATFORM_NAMES;

export interface Variable {
  name: string;
  value: string;
  at: Place;
  /** Bound from Jenkins's credential store. */
  isCredential?: boolean;
}

export interface Step {
  at: Place;
  node?: Node;
  /** The action, task, orb command, pipe or built-in step. */
  uses?: Text;
  inputs: Variable[];
  variables: Variable[];
  script?: Script;
  /** What the script prints goes to a variable, not to the log. */
  isCaptured?: boolean;
  /** Where the script starts, as written. */
  folder?: string;
}

export interface Job {
  id: string;
  /** The name that people see, if it has another. */
  title: string;
  at: Place;
  node?: Node;
  /** Steps that are written down but are no job: a template, a command, a composite action. */
  isTemplate: boolean;
  steps: Step[];
  needs: string[];
  variables: Variable[];
  images: Text[];
  /** With a matrix written out. */
  runners: Text[];
  environment: string;
  /** Someone must approve it or start it by hand. Also true where that cannot be known. */
  isGated: boolean;
  /** The setting that lets a newer run cancel it. */
  cancellable?: Place;
}

/** Pipeline code from another repository or a registry. */
export interface Include {
  kind: "project" | "remote" | "component" | "orb" | "template repository" | "library" | "pipe";
  name: string;
  /** Empty if none is given. */
  version: string;
  at: Place;
}

/** Something that stops the platform from running the pipeline. */
export interface Problem {
  at: Place;
  message: string;
  /** The file could not be parsed at all. */
  isFatal?: true;
}

/** One file that a platform starts from, with all that it pulls in. */
export interface Pipeline {
  platform: Platform;
  source: Source;
  name: string;
  root?: Node;
  /** The files of `source`, its includes and its templates. */
  sources: Source[];
  /** The YAML of each of `sources`. */
  documents: Node[];
  triggers: { name: string; at: Place }[];
  jobs: Job[];
  variables: Variable[];
  includes: Include[];
  problems: Problem[];
  /** A step runs when the pipeline fails. Also true where that cannot be known. */
  handlesFailure: boolean;
  /** Jenkins: a `pipeline {` block with no timeout anywhere. */
  untimed?: Place;
}

export function newPipeline(platform: Platform, source: Source, fields: Partial<Pipeline> = {}): Pipeline {
  return {
    platform,
    source,
    name: "",
    sources: [source],
    documents: fields.root ? [fields.root] : [],
    triggers: [],
    jobs: [],
    variables: [],
    includes: [],
    problems: [],
    handlesFailure: false,
    ...fields,
  };
}

export function newJob(id: string, at: Place, fields: Partial<Job> = {}): Job {
  return {
    id,
    at,
    title: "",
    isTemplate: false,
    steps: [],
    needs: [],
    variables: [],
    images: [],
    runners: [],
    environment: "",
    isGated: false,
    ...fields,
  };
}

export function newStep(at: Place, fields: Partial<Step> = {}): Step {
  return { at, inputs: [], variables: [], ...fields };
}
