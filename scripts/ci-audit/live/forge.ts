import { type GhOptions, type GhReply, ghApi, ghApiList } from "../../core/gh.ts";
import { asString, dig } from "../../core/values.ts";
import type { RunHistory } from "./facts.ts";

const DAY_MS = 86_400_000;

/** Read-only questions to GitHub or GitLab. One that gets no answer becomes a note. */
export class Forge {
  constructor(
    readonly options: GhOptions,
    private readonly notes: Set<string>,
  ) {}

  ask(path: string): GhReply<unknown> {
    return ghApi(path, this.options);
  }

  get(what: string, path: string): unknown {
    return this.valueOf(what, this.ask(path));
  }

  list(what: string, path: string, key?: string): unknown[] | undefined {
    return this.valueOf(what, ghApiList(path, { ...this.options, key }));
  }

  valueOf<Value>(what: string, reply: GhReply<Value>): Value | undefined {
    if (reply.ok) return reply.value;
    this.notes.add(`--live could not read ${what}: ${reply.message}.`);
    return undefined;
  }
}

/** A branch or tag in a path, where its slashes stay. */
export function refPath(ref: string): string {
  return ref.split("/").map(encodeURIComponent).join("/");
}

/** Cancelled and skipped runs count for neither side. */
export function historyOf(runs: readonly unknown[], field: string, now: Date): RunHistory {
  const count = (pattern: RegExp): number => runs.filter((run) => pattern.test(asString(dig(run, field)) ?? "")).length;
  const times = runs.map((run) => Date.parse(asString(dig(run, "created_at")) ?? "")).filter(Number.isFinite);
  return {
    succeeded: count(/^success$/),
    failed: count(/^(?:failure|failed|timed_out|startup_failure)$/),
    daysSinceLast: times.length > 0 ? Math.floor((now.getTime() - Math.max(...times)) / DAY_MS) : undefined,
  };
}
