import { unique } from "../../core/collections.ts";
import { describeSeverities, placeOf } from "../../core/findings.ts";
import { html, htmlTable } from "../../core/reporters/html.ts";
import { listed, plural } from "../../core/wording.ts";
import { auditMcp } from "../../mcp-audit/audit.ts";
import { CLIENT_NAMES, type Status } from "../../mcp-audit/server.ts";
import type { SurveySection } from "../section.ts";

/** Approval is each user's own, so a report that gets passed around says only what the files decide. */
const STATES: Record<Status, [label: string, colour: string]> = {
  active: ["loads", "good"],
  pending: ["loads once approved", "good"],
  shadowed: ["shadowed", "info"],
  disabled: ["disabled", "info"],
  invalid: ["invalid", "medium"],
  ignored: ["never read", "medium"],
};

export const mcpAuditSection: SurveySection = {
  name: "mcp-audit",
  title: "MCP servers",
  async run({ root }) {
    const { servers, findings } = auditMcp(root, null);
    if (servers.length + findings.length === 0)
      return { status: "not-applicable", summary: "The project's files declare no MCP server" };
    const clients = listed(unique([...servers, ...findings].map(({ client }) => CLIENT_NAMES[client])));
    const rows = servers.map((row) => [
      row.name,
      CLIENT_NAMES[row.client],
      html`<span class="badge ${STATES[row.status][1]}">${STATES[row.status][0]}</span>`,
      html`<code>${row.endpoint}</code>`,
      html`<code>${placeOf(row)}</code>`,
    ]);
    return {
      status: "ran",
      summary: `${plural(servers.length, "server")} in the project's files for ${clients}: ${describeSeverities(findings)}`,
      findings,
      nextSteps: [{ command: "bearings mcp-audit", reason: "Add your own servers, switches and running processes" }],
      html: rows.length > 0 ? htmlTable(["Server", "Client", "State", "Endpoint", "Where"], rows) : undefined,
    };
  },
};
