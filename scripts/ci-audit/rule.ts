import type { Severity } from "../core/findings.ts";
import type { ProjectFiles } from "./files.ts";
import type { Repair } from "./fixes/repair.ts";
import type { LiveFacts } from "./live/facts.ts";
import type { Pipeline, Platform } from "./model.ts";
import type { Place } from "./source.ts";

export const CATEGORIES = {
  A: { name: "Security", weight: 25 },
  B: { name: "Reliability", weight: 10 },
  C: { name: "Reproducibility", weight: 10 },
  D: { name: "Speed", weight: 10 },
  E: { name: "Supply chain", weight: 15 },
  F: { name: "Secrets", weight: 15 },
  G: { name: "Deploy safety", weight: 10 },
  H: { name: "Observability", weight: 5 },
} as const;
export type Category = keyof typeof CATEGORIES;

export interface Project {
  files: ProjectFiles;
  pipelines: Pipeline[];
  live: LiveFacts;
  /** From `owner/repo@ref`, in lower case up to the `@`, to a commit. */
  pins: ReadonlyMap<string, string>;
}

export interface Hit {
  /** Null for the project as a whole. */
  at: Place | null;
  message: string;
  /** Each of these overrides the rule's own. */
  severity?: Severity;
  fix?: string;
  example?: string;
  repair?: Repair;
}

export interface Rule {
  id: string;
  category: Category;
  severity: Severity;
  /** All, if left out. */
  platforms?: readonly Platform[];
  title: string;
  /** What goes wrong. */
  description: string;
  fix: string;
  /** GitHub syntax for the suggested-fixes file. */
  example?: string;
  /** A rule has one of these two. */
  check?(pipeline: Pipeline, project: Project): Iterable<Hit>;
  checkProject?(project: Project): Iterable<Hit>;
}

export const GITHUB: readonly Platform[] = ["github-actions"];
