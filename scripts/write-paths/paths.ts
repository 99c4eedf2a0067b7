// From what a trace saw to a path as the map gives it.

import { groupBy, unique, uniqueBy } from "../core/collections.ts";
import { sha256 } from "../core/hash.ts";
import { policiesFor, tableNamed, triggerEffects } from "./database.ts";
import { isDefiner } from "./definers.ts";
import { auditEffects, cronEffects, isAuditWrite, webhookEffects } from "./effects.ts";
import { type Followed, follow } from "./follow.ts";
import { type Entry, jobEntry } from "./frameworks/entry.ts";
import { subscribersOf } from "./jobs/events.ts";
import { invoke } from "./trace/calls.ts";
import type { Write } from "./trace/record.ts";
import type { Tracer } from "./trace/tracer.ts";
import { isFunction, nameOf, siteOf, type Value } from "./trace/values.ts";
import { type DownstreamEffect, isDatabaseKind, type PathEntry, type Target, type WritePath } from "./types.ts";

export const STEPS = 9;

export const isWebhook = ({ route, verb }: Pick<Entry, "route" | "verb">): boolean =>
  verb !== null && /webhook/i.test(route ?? "");
export const labelOf = ({ verb, route, handler_name }: PathEntry): string =>
  verb ? `${verb} ${route}` : (route ?? handler_name ?? "entry");

/** What makes an entry the same one from run to run. Names of actions and schedules repeat across files. */
export function identityOf(tracer: Tracer, { type, verb, route, name, site }: Entry): string {
  // An action keeps its id whether or not a form uses it.
  const kind = type === "next-form-action" ? "next-server-action" : type;
  return [tracer.program.packageOf(site.file), verb ?? kind, route ?? `${site.file} ${name}`].join("\n");
}

export function pathEntryOf({ entry, signature, auth }: Followed): PathEntry {
  const { verb, route, framework, site, name } = entry;
  const isReceiver =
    entry.type !== "edge-function-write" &&
    verb === "POST" &&
    (signature !== null || (isWebhook(entry) && auth === null));
  return { type: isReceiver ? "webhook-receiver" : entry.type, verb, route, framework, ...site, handler_name: name };
}

function subscriberEffects(tracer: Tracer, handler: Value, args: Value[], name: string): DownstreamEffect[] {
  if (!isFunction(handler)) return [];
  const { writes } = follow(
    tracer,
    jobEntry("queue-consumer", "events", null, siteOf(handler), handler, () => void invoke(tracer, handler, args)),
  );
  return writes.map(({ target }) => ({ kind: "event-subscriber", name, target }));
}

function effectsOf(tracer: Tracer, followed: Followed, consumers: Map<string | null, Followed[]>): DownstreamEffect[] {
  const { writes, record } = followed;
  const effects = writes.flatMap(({ kind, target, operation }): DownstreamEffect[] => {
    const name = target ?? "";
    if (isDatabaseKind(kind)) return triggerEffects(tracer.schemas, target, operation);
    if (kind === "event-emit")
      return subscribersOf(tracer, name).flatMap((handler) => subscriberEffects(tracer, handler, [], name));
    if (kind !== "queue-publish")
      return /cache|redis/.test(kind) && operation === "delete" ? [{ kind: "cache-invalidation", name, target }] : [];
    return (consumers.get(target) ?? []).flatMap(({ writes: theirs }) =>
      (theirs.length > 0 ? theirs : [{ target: null }]).map((write) => ({
        kind: "queue-fanout" as const,
        name,
        target: write.target,
      })),
    );
  });
  const signalled = record.subscribers.flatMap(({ handler, args }) =>
    subscriberEffects(tracer, handler, args, nameOf(handler)),
  );
  const direct = [...effects, ...signalled, ...record.effects];
  return uniqueBy(
    [
      ...direct,
      ...auditEffects(writes, direct),
      ...webhookEffects(tracer.schemas, writes),
      ...cronEffects(followed, [...consumers.values()].flat()),
    ],
    (effect) => JSON.stringify(effect),
  );
}

function bypassOf({ schemas }: Tracer, { isServiceRole, routine }: Write): Target["bypasses_rls"] {
  if (isServiceRole) return "service-role";
  return isDefiner(schemas, routine) ? "security-definer" : undefined;
}

/** One target for all the times that a call is reached. */
function targetOf(tracer: Tracer, write: Write, same: readonly Write[]): Target {
  const { kind, target, file, line, operation, routine } = write;
  const bypasses_rls = same.map((each) => bypassOf(tracer, each)).find(Boolean);
  return {
    kind: isAuditWrite(write) && !routine ? "audit-log-write" : kind,
    target: target ?? "",
    file,
    line,
    in_transaction: same.every(({ transaction }) => transaction !== undefined),
    operation: operation ?? null,
    ...(routine && { routine }),
    ...(bypasses_rls && { bypasses_rls }),
  };
}

export function depthOf({ unresolved, auth }: Pick<WritePath, "unresolved" | "auth">): number {
  const has = (...kinds: string[]): number => Number(unresolved.some(({ kind }) => kinds.includes(kind)));
  // An unfollowed call leaves the targets, their transaction, their count and their effects open.
  return (
    STEPS -
    has("route") -
    has("guard") -
    Number(auth.layer === "unknown") -
    2 * has("handler") -
    4 * has("call", "dynamic", "limit", "handler")
  );
}

export function pathOf(tracer: Tracer, followed: Followed, consumers: Map<string | null, Followed[]>): WritePath {
  const { entry, record, writes, middleware, signature } = followed;
  const check = followed.auth === "unknown" ? signature : (followed.auth ?? signature);
  const policies = writes
    .filter((write) => !bypassOf(tracer, write))
    .flatMap(({ target, operation }) => {
      const [table] = tableNamed(tracer.schemas, target) ?? [];
      return table?.rlsEnabled ? policiesFor(table, operation).map(({ name }) => name) : [];
    });
  const isOuter = entry.verb !== null || /mutation|action|ws-|grpc|realtime/.test(entry.type);
  const auth = {
    layer: check?.label ?? (followed.auth && isOuter ? "unknown" : null),
    evidence: check && `${check.file}:${check.line}`,
    rls_policies: unique(policies),
  };
  const targets = [
    ...groupBy(writes, ({ file, line, kind, target }) => `${file} ${line} ${kind} ${target}`).values(),
  ].flatMap((same) => same.slice(0, 1).map((write) => targetOf(tracer, write, same)));
  const handler = entry.handler ? siteOf(entry.handler) : entry.site;
  const delegates = record.delegates
    .filter(({ file, line }) => file !== handler.file || line !== handler.line)
    .map(({ name }) => name);
  return {
    id: `WP-${sha256(identityOf(tracer, entry)).slice(0, 8)}`,
    package: tracer.program.packageOf(entry.site.file) || ".",
    entry: pathEntryOf(followed),
    middleware,
    validator: record.validator,
    auth,
    handler: { ...handler, delegates_to: unique(delegates) },
    persistence_targets: targets,
    fan_out_count: unique(targets.map(({ target }) => target)).length,
    downstream_effects: effectsOf(tracer, followed, consumers),
    unresolved: record.unresolved,
    depth: depthOf({ unresolved: record.unresolved, auth }),
  };
}
