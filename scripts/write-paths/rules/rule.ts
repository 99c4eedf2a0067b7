import type { Severity } from "../../core/findings.ts";
import type { Schema } from "../../database/model.ts";
import type { Followed } from "../follow.ts";
import type { Site } from "../trace/values.ts";
import type { WritePath } from "../types.ts";

export interface Subject extends Followed {
  path: WritePath;
  /** The entry, as a report names it. */
  label: string;
  schemas: readonly Schema[];
  /** The names of all queues that have a consumer, and of all that some code publishes to. */
  consumed: Set<string | null>;
  isPublished(queue: string): boolean;
}

export interface Risk {
  severity: Severity;
  site: Site;
  message: string;
  fix: string;
}

/** At most one finding for a path. A rule stays silent where something was not resolved. */
export interface Rule {
  id: string;
  check(subject: Subject): Risk | undefined;
}

export const isCallable = ({ path }: Subject): boolean =>
  !/^(?:queue-consumer|cron-job|cli-command)$/.test(path.entry.type);
export const isOpen = (subject: Subject): boolean => isCallable(subject) && subject.path.auth.layer === null;
