import { groupBy } from "../core/collections.ts";
import { describeSeverities, placeOf } from "../core/findings.ts";
import { bullets, code, escapeMarkdown, paragraphs, table } from "../core/reporters/markdown.ts";
import { columns, findingLines, style } from "../core/reporters/terminal.ts";
import { oneLine, plural, truncate } from "../core/wording.ts";
import type { McpAuditResult, McpFinding, ServerRow } from "./audit.ts";
import { CLIENT_NAMES, STATUSES } from "./server.ts";

const ROWS_SHOWN = 15;
const FINDINGS_SHOWN = 6;

const megabytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MB`;

function running({
  live_instances: count,
  memory_bytes: bytes,
}: Pick<ServerRow, "live_instances" | "memory_bytes">): string {
  return count ? `${count} running, ${megabytes(bytes ?? 0)}` : "";
}

function headline({ summary, findings }: McpAuditResult): string {
  const statuses = STATUSES.filter((status) => summary.by_status[status] > 0).map(
    (status) => `${summary.by_status[status]} ${status}`,
  );
  const servers =
    summary.servers > 0 ? `${plural(summary.servers, "MCP server")} (${statuses.join(", ")})` : "No MCP servers";
  return [servers, running(summary), describeSeverities(findings)].filter(Boolean).join("; ");
}

export function summaryLines(result: McpAuditResult, report: string): string[] {
  const { servers, findings, notes } = result;
  const rows = servers
    .slice(0, ROWS_SHOWN)
    .map((row) => [
      truncate(oneLine(row.name), 40),
      row.client,
      row.scope,
      (row.status === "active" ? style.green : style.dim)(row.status),
      running(row),
    ]);
  return [
    style.bold(headline(result)),
    ...columns(rows),
    ...(servers.length > ROWS_SHOWN ? [style.dim(`  and ${servers.length - ROWS_SHOWN} more in the report`)] : []),
    ...(findings.length > 0 ? ["", ...findingLines(findings, FINDINGS_SHOWN)] : []),
    "",
    ...notes.map((note) => `${style.dim("Note:")} ${note}`),
    `Report: ${report}`,
  ];
}

export function markdownReport(result: McpAuditResult): string {
  const { servers, findings, notes, summary } = result;
  const clients = [...groupBy(servers, ({ client }) => client)].map(([client, rows]) =>
    paragraphs(
      `## Servers of ${CLIENT_NAMES[client]}`,
      table(["Name", "Scope", "Status", "Processes", "Endpoint", "Where"], rows.map(serverCells)),
    ),
  );
  const report = paragraphs(
    "# MCP server audit",
    `${headline(result)}. ${summary.always_on} always on.`,
    findings.length > 0 && paragraphs("## Findings", ...findings.map(findingPart)),
    ...clients,
    "## Notes",
    bullets(
      [...notes, "Expect one process for each open session. A process does not show whether a server is used."].map(
        escapeMarkdown,
      ),
    ),
  );
  return `${report}\n`;
}

function serverCells(row: ServerRow): string[] {
  const { name, scope, status, reason, always_on, endpoint, transport, live_instances } = row;
  const processes =
    running(row) ||
    (live_instances === 0 ? "none" : transport && transport !== "stdio" ? `remote (${transport})` : "unknown");
  return [
    code(name),
    scope,
    escapeMarkdown(reason ? `${status}: ${reason}` : always_on ? "active, always on" : status),
    processes,
    endpoint && code(endpoint),
    code(placeOf(row)),
  ];
}

function findingPart(finding: McpFinding): string {
  // The commands in a fix stay code, so that they can be copied.
  const fix = finding.fix
    .split(/`(claude [^`]*)`/)
    .map((part, at) => (at % 2 === 1 ? code(part) : escapeMarkdown(part)))
    .join(" ")
    .replace(/` ([.,])/g, "`$1");
  return paragraphs(
    `### ${finding.id} ${finding.rule} (${finding.severity})`,
    `${code(placeOf(finding))}: ${escapeMarkdown(finding.message)}`,
    `**Fix:** ${fix.trim()}`,
  );
}
