import { sum } from "../core/collections.ts";
import { type Draft, type Finding, numberFindings } from "../core/findings.ts";
import { MCP_LIMITS } from "../core/limits/mcp-audit.ts";
import { plural, truncate } from "../core/wording.ts";
import { claudeCodeServers } from "./claude-code/discover.ts";
import { ConfigFiles } from "./config-files.ts";
import { maskerFor } from "./credentials.ts";
import type { Machine } from "./machine.ts";
import { notesOnMissingFiles } from "./missing-files.ts";
import { otherClientServers } from "./other-clients.ts";
import { dependenciesOf } from "./packages.ts";
import { ProcessIndex } from "./processes/match.ts";
import type { Facts, Hit } from "./rule.ts";
import { RULES } from "./rules/index.ts";
import {
  type Client,
  isAlwaysOn,
  SCOPES,
  type Scope,
  type Server,
  STATUSES,
  type Status,
  type Transport,
} from "./server.ts";

export interface ServerRow {
  name: string;
  client: Client;
  scope: Scope;
  file: string;
  line: number | null;
  transport: Transport | null;
  endpoint: string;
  status: Status;
  reason: string | null;
  always_on: boolean;
  live_instances: number | null;
  memory_bytes: number | null;
}

export interface McpFinding extends Finding {
  server: string | null;
  client: Client;
}

/** Described in schemas/mcp-audit.schema.json. */
export interface McpAuditResult {
  servers: ServerRow[];
  findings: McpFinding[];
  summary: {
    servers: number;
    by_status: Record<Status, number>;
    by_scope: Record<Scope, number>;
    always_on: number;
    live_instances: number | null;
    memory_bytes: number | null;
  };
  notes: string[];
}

/** Reads files and the process table, and nothing else. With no machine it reads the project's own files only. */
export function auditMcp(root: string, machine: Machine | null): McpAuditResult {
  const files = new ConfigFiles(root, machine);
  const servers = [...claudeCodeServers(files), ...otherClientServers(files)];
  const local = servers.filter(({ command }) => command.length > 0);
  const table = local.length > 0 ? machine?.processes() : [];
  const index = table && new ProcessIndex(table);
  const instances: Facts["instances"] = new Map(
    index ? local.map((server) => [server, index.instancesOf(server.command.map(server.expand))]) : [],
  );
  const facts: Facts = { servers, broken: files.broken, machine, dependencies: dependenciesOf(root), instances };

  const rows = servers.map((server) => rowOf(server, facts));
  // Two entries with one command match the same processes, which the totals count once.
  const running = [...instances.values()].flat();
  const countBy = <Key extends string>(keys: readonly Key[], field: "status" | "scope"): Record<Key, number> =>
    Object.fromEntries(keys.map((key) => [key, rows.filter((row) => row[field] === key).length])) as Record<
      Key,
      number
    >;
  return {
    servers: rows,
    findings: numberFindings(
      "MCP",
      RULES.flatMap((rule) => rule.check(facts).map((hit) => draftOf(rule.id, hit))),
    ),
    summary: {
      servers: rows.length,
      by_status: countBy(STATUSES, "status"),
      by_scope: countBy(SCOPES, "scope"),
      always_on: rows.filter((row) => row.always_on).length,
      live_instances: index ? new Set(running.map(([top]) => top)).size : null,
      memory_bytes: index ? sum(new Set(running.flat()), ({ bytes }) => bytes) : null,
    },
    notes: machine ? [...notesOnMissingFiles(servers, root), ...notesOn(servers, Boolean(index))] : [],
  };
}

function endpointOf(server: Server): string {
  return truncate(maskerFor(server)(server.command.join(" ") || server.url), MCP_LIMITS.endpointCharacters);
}

function rowOf(server: Server, { instances }: Facts): ServerRow {
  const { name, client, scope, file, line, transport, status, reason } = server;
  const running = instances.get(server);
  return {
    name,
    client,
    scope,
    file: file.shown,
    line,
    transport,
    endpoint: endpointOf(server),
    status,
    reason,
    always_on: isAlwaysOn(server),
    live_instances: running?.length ?? null,
    memory_bytes: running ? sum(running.flat(), ({ bytes }) => bytes) : null,
  };
}

function draftOf(rule: string, { about, severity, message, fix, evidence, place }: Hit): Draft<McpFinding> {
  const server = "entry" in about ? about : undefined;
  const { file, line } = place ?? { file: "entry" in about ? about.file.shown : about.shown, line: about.line };
  return {
    rule,
    severity,
    file,
    line,
    evidence: evidence ?? (server ? endpointOf(server) : ""),
    message,
    fix,
    server: server?.name ?? null,
    client: about.client,
  };
}

function notesOn(servers: readonly Server[], hasProcesses: boolean): string[] {
  const pending = servers.filter(({ status }) => status === "pending").length;
  return [
    pending > 0 &&
      `${plural(pending, "server")} ${pending === 1 ? "waits" : "wait"} for approval in an interactive session. claude -p starts pending servers without asking, in place of user entries of the same name.`,
    !hasProcesses && "The process list could not be read, so live instances and memory are unknown.",
    "claude.ai connectors and servers given with --mcp-config leave no file, and are not covered.",
    servers.some(({ client }) => client !== "claude-code") &&
      "Other clients are judged from their files. A switch kept in an editor's own database is not seen.",
  ].filter((note) => note !== false);
}
