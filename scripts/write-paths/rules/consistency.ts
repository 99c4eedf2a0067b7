// Whether a path's writes hold together.

import { unique } from "../../core/collections.ts";
import { listed } from "../../core/wording.ts";
import { isAuditWrite } from "../effects.ts";
import type { Write } from "../trace/record.ts";
import { isDatabaseKind } from "../types.ts";
import type { Rule } from "./rule.ts";

/** A path with more writes than this is judged by its first ones: pairs grow as the square. */
const MOST_COMPARED = 200;

const areExclusive = (a: Write, b: Write): boolean =>
  a.conditions.some((one) => b.conditions.some((other) => one.branch === other.branch && one.arm !== other.arm));
const isSameCall = (a: Write, b: Write): boolean =>
  a.file === b.file && a.line === b.line && a.target === b.target && a.operation === b.operation;

/** Two database writes that one run can make, and that can fail apart. An audit record is a kind of its own. */
function loosePair(writes: readonly Write[]): [Write, Write] | undefined {
  const rows = writes.filter((write) => isDatabaseKind(write.kind) && !isAuditWrite(write)).slice(0, MOST_COMPARED);
  for (const [at, later] of rows.entries()) {
    const earlier = rows
      .slice(0, at)
      .find(
        (each) =>
          (each.transaction === undefined || each.transaction !== later.transaction) &&
          !isSameCall(each, later) &&
          !areExclusive(each, later),
      );
    if (earlier) return [earlier, later];
  }
  return undefined;
}

export const missingTransaction: Rule = {
  id: "missing-transaction",
  check({ writes, label }) {
    const [first, second] = loosePair(writes) ?? [];
    if (!first || !second) return undefined;
    const fix = second.kind.startsWith("supabase")
      ? "Move both into one SQL function, and call it with rpc."
      : "Make both in one transaction.";
    return {
      severity: "high",
      site: second,
      message: `${label} writes ${first.target} (${first.file}:${first.line}) and then ${second.target} in separate transactions: a failure between them leaves the first.`,
      fix,
    };
  },
};

export const fanOutWrite: Rule = {
  id: "fan-out-write",
  check({ writes, path, label, entry }) {
    if (path.fan_out_count < 3) return undefined;
    const message = `${label} writes ${path.fan_out_count} targets: ${listed(unique(path.persistence_targets.map(({ target }) => target)), 5)}.`;
    if (loosePair(writes))
      return {
        severity: "high",
        site: entry.site,
        message,
        fix: "Make the database writes atomic, and do the rest after the commit.",
      };
    return {
      severity: "info",
      site: entry.site,
      message: `${message} Its database writes are atomic.`,
      fix: "See that the others can be retried.",
    };
  },
};

export const externalApiNoTimeout: Rule = {
  id: "external-api-no-timeout",
  check({ writes, label }) {
    const write = writes.find(({ lacksTimeout }) => lacksTimeout);
    return (
      write && {
        severity: "medium",
        site: write,
        message: `${label} calls ${write.target} with no timeout.`,
        fix: "Give the request a timeout or an abort signal.",
      }
    );
  },
};

export const dynamicDispatchWrite: Rule = {
  id: "dynamic-dispatch-write",
  check({ path, label }) {
    const site = path.unresolved.find(({ kind }) => kind === "dynamic");
    return (
      site && {
        severity: "info",
        site,
        message: `In ${label}, ${site.reason}.`,
        fix: "Read the code to see what it can reach.",
      }
    );
  },
};
