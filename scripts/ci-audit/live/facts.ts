import type { Platform } from "../model.ts";

export interface RunHistory {
  succeeded: number;
  failed: number;
  daysSinceLast?: number;
}

/** What the forge said. Whatever could not be read is simply absent, so no rule can fire on it. */
export interface LiveFacts {
  isPrivate: boolean;
  hasReadOnlyToken: boolean;
  /** Default branches that are known to require no check. */
  uncheckedBranches: string[];
  /** For each platform that answered, a test for each environment that someone must approve. */
  guardedEnvironments: Partial<Record<Platform, ((name: string) => boolean)[]>>;
  /** By the workflow's path. */
  runs: Map<string, RunHistory>;
  disabled: Set<string>;
  /** From `pinKey` to the tag's commit. */
  tags: Map<string, string>;
}

export function noLiveFacts(): LiveFacts {
  return {
    isPrivate: false,
    hasReadOnlyToken: false,
    uncheckedBranches: [],
    guardedEnvironments: {},
    runs: new Map(),
    disabled: new Set(),
    tags: new Map(),
  };
}
