// Audit records, webhooks and scheduled jobs that follow from a path's writes.

import type { Schema } from "../database/model.ts";
import { tableNamed, triggersOn } from "./database.ts";
import { sendsRequest } from "./definers.ts";
import type { Followed } from "./follow.ts";
import type { Write } from "./trace/record.ts";
import { holds, pathOf, textOf } from "./trace/values.ts";
import { type DownstreamEffect, isDatabaseKind } from "./types.ts";

/** A bare `audits` is left out: in some products an audit is the thing that is sold. */
const AUDIT_TABLE = /audit_?(?:logs?|trails?|events?|entry|entries|records?)$|activity_?logs?$|_audit$|^audit\./i;
const WEBHOOK = /web_?hook|\/\/hooks\./i;

export const isAuditWrite = ({ kind, target, operation }: Write): boolean =>
  isDatabaseKind(kind) &&
  operation !== "update" &&
  operation !== "delete" &&
  operation !== "truncate" &&
  AUDIT_TABLE.test(target ?? "");

export function auditEffects(writes: readonly Write[], others: readonly DownstreamEffect[]): DownstreamEffect[] {
  const later = others.filter(
    ({ kind, target }) => /^(?:db|queue|event)-/.test(kind) && AUDIT_TABLE.test(target ?? ""),
  );
  return [...writes.filter(isAuditWrite).map(({ target }) => ({ name: target ?? "", target })), ...later].map(
    ({ name, target }) => ({ kind: "audit-log", name, target }),
  );
}

export function webhookEffects(schemas: readonly Schema[], writes: readonly Write[]): DownstreamEffect[] {
  return writes.flatMap(({ kind, target, operation, inputs: [url] }): DownstreamEffect[] => {
    if (kind === "external-api-write") {
      const isAddress = url !== undefined && url.kind !== "object";
      const isHook = isAddress && holds(url, (part) => WEBHOOK.test(textOf(part, "") ?? pathOf(part)), 1);
      return isHook || WEBHOOK.test(target ?? "") ? [{ kind: "webhook-dispatch", name: "webhook", target }] : [];
    }
    const [table, schema] = (isDatabaseKind(kind) && tableNamed(schemas, target)) || [];
    if (!table || !schema) return [];
    return triggersOn(table, operation)
      .filter(
        ({ functionName, routine }) =>
          functionName === "supabase_functions.http_request" || (routine && sendsRequest(schema, routine)),
      )
      .map(({ name }) => ({ kind: "webhook-dispatch", name, target: null }));
  });
}

/** Scheduled jobs that later change or remove the rows which the path adds. */
export function cronEffects({ entry, writes }: Followed, jobs: readonly Followed[]): DownstreamEffect[] {
  const added = new Set(
    writes
      .filter(({ kind, operation }) => isDatabaseKind(kind) && (operation === "insert" || operation === "upsert"))
      .map(({ target }) => target),
  );
  return jobs
    .filter((job) => job.entry.isScheduled && job.entry !== entry)
    .flatMap((job) =>
      job.writes
        .filter(({ kind, target, operation }) => isDatabaseKind(kind) && operation !== "insert" && added.has(target))
        .map(({ target }) => ({
          kind: "cron-followup" as const,
          name: job.entry.route ?? job.entry.name ?? "job",
          target,
        })),
    );
}
