import { targetFolder } from "../../core/paths.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Show which MCP servers really start for a project, and what is wrong with their configuration",
  args: TARGET_FOLDER,
  examples: ["bearings mcp-audit", "bearings mcp-audit ../app --format json --fail-on high"],
  failOn: "none",
  writesReports: true,
  async run({ args, out }) {
    const { auditMcp } = await import("../../mcp-audit/audit.ts");
    const { thisMachine } = await import("../../mcp-audit/machine.ts");
    const { markdownReport, summaryLines } = await import("../../mcp-audit/report.ts");
    const root = targetFolder(args[0]);
    const result = auditMcp(root, thisMachine());
    const report = new ReportFolder(root, out).write("mcp-audit.md", markdownReport(result));
    return { result: { ...result, report }, text: () => summaryLines(result, report) };
  },
});
