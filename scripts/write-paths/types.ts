import type { Finding, Severity } from "../core/findings.ts";
import type { Warning } from "../scan/types.ts";

export type EntryType =
  | "http-post"
  | "http-put"
  | "http-patch"
  | "http-delete"
  | "http-write"
  | "trpc-mutation"
  | "grpc-unary-write"
  | "gql-mutation"
  | "next-server-action"
  | "next-form-action"
  | "cli-command"
  | "queue-consumer"
  | "cron-job"
  | "webhook-receiver"
  | "ws-message-write"
  | "realtime-broadcast-write"
  | "edge-function-write";

export const DATABASE_KINDS = [
  "sql-insert",
  "sql-update",
  "sql-delete",
  "sql-upsert",
  "raw-sql",
  "supabase-from-insert",
  "supabase-from-upsert",
  "supabase-from-update",
  "supabase-from-delete",
  "supabase-rpc",
  "prisma-write",
  "drizzle-write",
  "kysely-write",
  "typeorm-write",
  "sequelize-write",
  "mongoose-write",
  "django-orm-write",
  "sqlalchemy-write",
  "active-record-write",
  "eloquent-write",
  "doctrine-write",
  "gorm-write",
  "jpa-write",
] as const;

export type TargetKind =
  | (typeof DATABASE_KINDS)[number]
  | "supabase-storage-write"
  | "cache-write"
  | "redis-write"
  | "queue-publish"
  | "fs-write"
  | "s3-write"
  | "external-api-write"
  | "event-emit"
  | "metric-write"
  | "audit-log-write"
  | "unknown";

export const isDatabaseKind = (kind: string): boolean => (DATABASE_KINDS as readonly string[]).includes(kind);

export type EffectKind =
  | "db-trigger"
  | "realtime-broadcast"
  | "queue-fanout"
  | "event-subscriber"
  | "audit-log"
  | "cache-invalidation"
  | "webhook-dispatch"
  | "cron-followup";

export type Role =
  | "auth"
  | "rate-limit"
  | "cors"
  | "csrf"
  | "logging"
  | "validation"
  | "tenancy"
  | "tracing"
  | "webhook-signature"
  | "other";

export interface PathEntry {
  type: EntryType;
  verb: string | null;
  route: string | null;
  framework: string;
  file: string;
  line: number;
  handler_name: string | null;
}

export interface Middleware {
  name: string;
  role: Role;
  file: string;
  line: number;
}

export interface Validator {
  lib: string;
  schema: string | null;
  file: string;
  line: number;
}

export interface Target {
  kind: TargetKind;
  target: string;
  file: string;
  line: number;
  in_transaction: boolean;
  operation: string | null;
  /** The SQL function that makes the write. */
  routine?: string;
  /** Present if row-level security does not apply to the write. */
  bypasses_rls?: "service-role" | "security-definer";
  /** Present if the model traced it. */
  source?: "model";
}

export interface DownstreamEffect {
  kind: EffectKind;
  name: string;
  target: string | null;
}

export interface Unresolved {
  kind: "call" | "dynamic" | "handler" | "guard" | "route" | "limit";
  /** The call or name, as written. */
  name: string;
  reason: string;
  file: string;
  line: number;
}

export interface WritePath {
  id: string;
  package: string;
  entry: PathEntry;
  middleware: Middleware[];
  validator: Validator | null;
  auth: { layer: string | null; evidence: string | null; rls_policies: string[]; source?: "model" };
  handler: { file: string; line: number; delegates_to: string[] };
  persistence_targets: Target[];
  fan_out_count: number;
  downstream_effects: DownstreamEffect[];
  unresolved: Unresolved[];
  /** How many of the nine steps of a trace were finished. */
  depth: number;
  /** Present if the model has looked it over for risks. */
  judged?: true;
}

export interface UnreachedWrite extends Pick<Target, "kind" | "operation" | "file" | "line"> {
  /** Null if it is chosen at run time. */
  target: string | null;
  function: string | null;
  /** No other code names its function. */
  unused: boolean;
}

export interface DefinerFunction {
  name: string;
  writes: string[];
  /** Its body asks who the caller is. */
  reads_caller: boolean;
  file: string | null;
  line: number | null;
}

export interface Review {
  verdict: "confirmed" | "refuted";
  reason: string;
  file: string;
  line: number;
}

export interface PathFinding extends Finding {
  /** Null for a trigger that no path sets off. */
  path_id: string | null;
  source?: "model";
  review?: Review;
}

export interface Suppressed {
  path_id: string | null;
  /** Null where the whole path is hidden. */
  rule: string | null;
  entry: PathEntry | null;
  pattern: string;
  reason: string;
}

export interface Completeness {
  overall: number;
  coverage: number;
  depth: number;
  tier: "FULLY MAPPED" | "MOSTLY MAPPED" | "PARTIALLY MAPPED" | "INSUFFICIENT";
  /** What lowered the score. */
  gaps: string[];
}

export interface TriggerLink {
  name: string;
  table: string;
  events: string[];
  function: string | null;
  writes: string[];
  file: string | null;
  line: number | null;
}

export interface Stack {
  frameworks: string[];
  persistence: string[];
  schemas: string[];
  /** Languages and frameworks that were found and are not traced. */
  unsupported: string[];
}

export interface PackageTotals {
  package: string;
  paths: number;
  targets: number;
  findings: number;
}

export interface WriteMap {
  stack: Stack;
  paths: WritePath[];
  read_only: { entry: PathEntry }[];
  unreached_writes: UnreachedWrite[];
  /** SECURITY DEFINER functions that write, and that a client can call by RPC. */
  definer_functions: DefinerFunction[];
  findings: PathFinding[];
  suppressed: Suppressed[];
  warnings: Warning[];
  triggers: TriggerLink[];
  /** Migrations that change rows. */
  migration_writes: { file: string; tables: string[] }[];
  packages: PackageTotals[];
  completeness: Completeness;
  totals: {
    entries: number;
    paths: number;
    read_only: number;
    write_calls: number;
    targets: number;
    unresolved: number;
    suppressed: number;
    findings: Record<Severity, number>;
  };
}
