// One entry, from its first guard to its last write.

import { uniqueBy } from "../core/collections.ts";
import { WRITE_PATH_LIMITS } from "../core/limits/write-paths.ts";
import { type Entry, type Guard, UNKNOWN_PART } from "./frameworks/entry.ts";
import { roleByName } from "./frameworks/middleware.ts";
import { newRequest } from "./libraries/request.ts";
import { type Sign, Stage, TraceRecord, type Write } from "./trace/record.ts";
import type { Tracer } from "./trace/tracer.ts";
import { holds, isFromCaller } from "./trace/values.ts";
import type { Middleware, Role } from "./types.ts";

export interface Followed {
  entry: Entry;
  record: TraceRecord;
  writes: Write[];
  middleware: Middleware[];
  auth: Sign | "unknown" | null;
  signature: Sign | null;
}

function roleOf(guard: Guard, stage: Stage): Role {
  if (guard.role) return guard.role;
  if (stage.signature) return "webhook-signature";
  if (stage.refusal) return "auth";
  if (stage.roles.has("validation")) return "validation";
  return roleByName(guard.name) ?? (/tenan/i.test(guard.name) ? "tenancy" : "other");
}

/** A change to a loaded row counts once it is committed, unless a call already saves that table. */
function settled({ writes, hasCommitted }: TraceRecord): Write[] {
  const isSaved = ({ target }: Write): boolean =>
    writes.some((other) => !other.isChange && other.target === target && other.operation !== "insert");
  const changes = hasCommitted
    ? uniqueBy(
        writes.filter((write) => write.isChange && !isSaved(write)),
        ({ target }) => target,
      )
    : [];
  return writes.filter((write) => write.target && (!write.isChange || changes.includes(write)));
}

export function follow(tracer: Tracer, entry: Entry): Followed {
  const record = new TraceRecord(false, WRITE_PATH_LIMITS.entrySteps);
  const request = newRequest(entry.verb, entry.route);
  const followed: Followed = { entry, record, writes: [], middleware: [], auth: null, signature: null };
  let isUnsure = entry.unresolved !== undefined;
  Object.assign(record, { request, handler: entry.handler?.node, unresolved: [...(entry.unresolved ?? [])] });
  if (entry.route?.includes(UNKNOWN_PART))
    record.unresolved.push({
      kind: "route",
      name: entry.route,
      reason: "a part of the route is only known at run time",
      ...entry.site,
    });
  const runStage = (isGuard: boolean, run: Guard["run"]): Stage => {
    record.stage = new Stage(isGuard);
    try {
      tracer.apart(record, () => run?.(request));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      tracer.unresolved("limit", entry.name ?? "handler", "its code is nested too deeply", entry.site);
    }
    return record.stage;
  };

  for (const guard of entry.guards) {
    const before = { writes: record.writes.length, unresolved: record.unresolved.length, bodyRead: record.bodyRead };
    const stage = runStage(true, guard.run);
    const role = roleOf(guard, stage);
    // A function with no name is known by what it checks.
    const sign = { label: (guard.name === "anonymous" && stage.refusal?.label) || guard.name, ...guard.site };
    followed.middleware.push({ name: guard.name, role, ...guard.site });
    if (role === "auth" || stage.refusal) followed.auth ??= sign;
    if (role === "webhook-signature") followed.signature ??= sign;
    const isBlind = record.unresolved
      .slice(before.unresolved)
      .some(({ kind, reason }) => kind !== "call" || reason.includes("not found"));
    // What guards write, such as a session or a counter, is not the route's.
    if (!guard.isOwn || role !== "other") {
      record.writes.length = before.writes;
      record.unresolved.length = before.unresolved;
      record.bodyRead = before.bodyRead;
    }
    const isUnknown = guard.isUnknown || (role !== "auth" && isBlind);
    if (isUnknown)
      record.unresolved.push({
        kind: "guard",
        name: guard.name,
        reason: "it may be auth, and its code could not be followed",
        ...guard.site,
      });
    isUnsure ||=
      isUnknown || (role === "other" && stage.denial !== null && /auth|login|admin|protect|permi/i.test(guard.name));
  }

  const stage = runStage(false, entry.run);
  if (record.steps > record.mostSteps)
    tracer.apart(record, () =>
      tracer.unresolved("limit", entry.name ?? "handler", "it reaches more code than one trace may visit", entry.site),
    );
  const writes = settled(record);
  const isInTime = stage.writesBeforeRefusal < record.writes.length || record.writes.length === 0;
  const isConditional =
    writes.length > 0 && writes.every(({ conditions }) => conditions.some(({ caller }) => caller === "known"));
  followed.auth ??=
    (isInTime ? stage.refusal : null) ??
    (isConditional ? (stage.identity ?? { label: "a check of the caller", ...entry.site }) : null);
  followed.signature ??= stage.signature;
  // A write to the caller's own row cannot be made without a caller, though no check says so.
  const needsCaller =
    (entry.verb === "GET" && writes.some(({ inputs }) => inputs.some((input) => holds(input, isFromCaller)))) ||
    writes.some(({ inputs: [subject] }) => subject?.kind === "object" && subject.of && isFromCaller(subject));
  const isBlind = record.unresolved.some(
    ({ kind, name }) =>
      kind === "handler" || kind === "guard" || kind === "limit" || /auth|session|guard|require|verify/i.test(name),
  );
  followed.auth ??=
    isUnsure || record.mayCheckCaller || needsCaller || isBlind || (stage.denial && stage.identity) ? "unknown" : null;
  return { ...followed, writes };
}
